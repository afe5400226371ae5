// How long a battery lasts at the current that a run measured, and when a run says too little about that.
import { DAYS_A_YEAR, parseMilliampHours, parseProbability } from '../../base/units.ts';
import { nodesCalled } from '../../base/words.ts';
import type { Battery } from '../../settings/settings.ts';
import { type Evidence, type Run, whileSynced } from './figure.ts';

/** A sleeping node draws its power in bursts. Over this many periods, one round more or less is a tenth of the figure. */
const LEAST_PERIODS = 10;

/** Self-discharge is a steady current, which takes its share of the full capacity each year. Infinite if nothing drains it. */
export function lifeDaysAt(milliamps: number, { capacity, selfDischarge }: Battery): number {
  return 1 / ((24 * milliamps) / parseMilliampHours(capacity) + parseProbability(selfDischarge) / DAYS_A_YEAR);
}

/** The most current with which the battery lasts this long. Below 0 if self-discharge alone is too much. */
export function milliampsFor(days: number, { capacity, selfDischarge }: Battery): number {
  return (parseMilliampHours(capacity) / 24) * (1 / days - parseProbability(selfDischarge) / DAYS_A_YEAR);
}

/** Why some battery may be empty sooner than the run shows. `times` are by address. */
export function doubtAboutLife({ plan }: Run, times: { spanNs: number; onNs: number }[]): string | undefined {
  const { batteryNodes, network, periodNs } = plan;
  const unmeasured = batteryNodes.filter((node) => times[node]!.spanNs === 0);
  if (unmeasured.length > 0)
    return `the power of ${nodesCalled(unmeasured, network.names)} was not measured after the warm-up`;
  const brief = batteryNodes.filter((node) => {
    const { spanNs, onNs } = times[node]!;
    return onNs < spanNs && spanNs < LEAST_PERIODS * periodNs;
  });
  if (brief.length === 0) return undefined;
  return `the power of ${nodesCalled(brief, network.names)} was measured for less than ${LEAST_PERIODS} periods`;
}

/** Nodes on mains must not stand in for those on a battery, and a dead node's battery is no evidence. */
export function whileBatteriesServe(run: Run, doubt: string | undefined): Evidence {
  const { fraction, gap } = whileSynced(run);
  return {
    fraction: Math.min(fraction, run.coverage.syncedShareOf(run.plan.batteryNodes)),
    lack: 'nodes were down, alone or not synced',
    gap: run.coverage.triggers > 0 ? (gap ?? doubt) : undefined,
  };
}
