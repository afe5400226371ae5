// Earlier releases let a sleeping node keep its main crystal, so today's model cannot repeat their sleeping runs.
import type { RunEvent } from '../events/events.ts';
import type { SavedRun } from './saved-run.ts';

export const SLEPT_ON_ONE_CRYSTAL =
  'this run cannot be explained, because its nodes sleep, and it was made by an earlier release in which a sleeping ' +
  'node kept its main crystal. Nodes now sleep on a tuning fork, so no replay gives the same readings. ' +
  'report and compare still open the folder. Run its replay.yaml, and explain that run.';

/** Whether an event of its replay shows it to be such a run. A user's protocol may sleep without `protocol.sleep`. */
export function sleptOnOneCrystal({ summary: { scenario } }: SavedRun, event: RunEvent): boolean {
  if (event.type !== 'probe' || scenario.clock.sleepTimer !== undefined) return false;
  return Boolean(scenario.protocol.sleep) || event.readings.some((reading) => reading && reading.downNs > 0);
}
