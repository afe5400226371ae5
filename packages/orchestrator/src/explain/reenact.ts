// Runs a real-time run's scenario, with its faults as they happened, in virtual time. Nothing is written to disk.
import { InputError, messageOf } from '../base/errors.ts';
import type { RunEvent } from '../events/events.ts';
import { runPlan, type RunResult } from '../run/run.ts';
import { SLEPT_ON_ONE_CRYSTAL, sleptOnOneCrystal } from './one-crystal.ts';
import { CRASH_PERIODS } from './replay.ts';
import { type ErrorAt, lastTriggerNs, type SavedRun } from './saved-run.ts';

/** Goes as far as the real run did. Throws if it breaks where the real run did not. */
export async function reenact(real: SavedRun): Promise<SavedRun> {
  const { plan } = real;
  const durationNs = real.summary.complete ? plan.durationNs : real.endNs;
  const perform = (unmeasured: boolean, observe: (event: RunEvent) => void): Promise<RunResult> =>
    runPlan({ ...plan, durationNs }, { unmeasured, prepare: (session) => session.attach({ observe }) });

  const errors: ErrorAt[] = [];
  let isOutdated = false;
  const { summary, error } = await perform(false, (event) => {
    isOutdated ||= sleptOnOneCrystal(real, event);
    if (event.type === 'sample' && event.globalErrorNs !== null)
      errors.push({ atNs: event.atNs, errorNs: event.globalErrorNs });
  });
  if (isOutdated) throw new InputError(SLEPT_ON_ONE_CRYSTAL);
  const endNs = summary ? lastTriggerNs(summary, plan) : 0;
  const isSameEnd = !real.summary.complete && real.endNs - endNs <= plan.everyNs + CRASH_PERIODS * plan.periodNs;
  if (!summary || (error && !isSameEnd)) {
    throw new InputError(
      `this real-time run cannot be explained, because its re-enactment broke where the run did not: ${messageOf(error)}`,
    );
  }
  return {
    summary: { ...summary, complete: real.summary.complete },
    plan,
    endNs,
    isReenactment: true,
    globalErrors: async (offer) => errors.forEach(({ atNs, errorNs }) => offer(atNs, errorNs)),
    // A large run has too many readings to keep, so they are made again.
    async readings(take) {
      await perform(true, (event) => {
        if (event.type !== 'probe') return;
        for (const [node, reading] of event.readings.entries()) {
          if (!reading) continue;
          const root = reading.root in plan.network.names ? reading.root : undefined;
          take({ atNs: event.atNs, node, root, synced: reading.synced, logicalNs: reading.logicalNs });
        }
      });
    },
  };
}
