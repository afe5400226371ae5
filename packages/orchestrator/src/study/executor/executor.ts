import type { Summary } from '../../results/summary.ts';
import { type Measured, measureRun } from '../../figures/measures.ts';
import { rounded } from '../../base/numbers.ts';
import type { Expectation } from '../../figures/expectations.ts';
import type { Scenario } from '../../scenario/schema/scenario.ts';

/** Where the runs of a study happen. Each is inline and in virtual time, so its outcome is the same anywhere. */
export interface Executor {
  /** How many runs to have under way at once. A queue's width changes as workers come and go. */
  readonly width: number;
  /** The progress of the runs under way: two that are half done count as 1. */
  readonly underWay: number;
  /** A run that breaks has an outcome too. Undefined if the executor was closed first. */
  run(scenario: Scenario): Promise<RunOutcome | undefined>;
  /** Drops the runs that are under way. */
  close(): Promise<void>;
}

const NS_PER_HOUR = 3600e9;
const KEPT_KEYS = [
  'globalErrorUs',
  'exactGlobalErrorUs',
  'localErrorUs',
  'errorByHopUs',
  'syncedFraction',
  'measuredFraction',
  'splitFraction',
  'convergedAfterPeriods',
  'warnings',
  'maxTimeStepUs',
  'failovers',
  'violations',
  'judgedByInvariant',
  'expectations',
] as const;
type Kept = Pick<Summary, (typeof KEPT_KEYS)[number]>;

/** What a study keeps of one run. */
export interface RunFigures extends Kept {
  broadcastsPerNodeHour: number;
  measured: Measured;
  /** The names of the expectations that failed or were not judged. */
  unmet: string[];
}

export type RunOutcome = { figures: RunFigures; error?: undefined } | { figures?: undefined; error: string };

/** Whether a run failed no expectation, but had one that could not be judged. */
export function isUnjudged(expectations: Expectation[]): boolean {
  const verdicts = expectations.map(({ verdict }) => verdict);
  return verdicts.includes('not-judged') && !verdicts.includes('failed');
}

export function figuresOf(summary: Summary, durationNs: number): RunFigures {
  return {
    ...(Object.fromEntries(KEPT_KEYS.map((key) => [key, summary[key]])) as Kept),
    broadcastsPerNodeHour: rounded((summary.frames.sent * NS_PER_HOUR) / (summary.nodes * durationNs)),
    measured: measureRun(summary),
    unmet: summary.expectations.filter(({ met }) => !met).map(({ name }) => name),
  };
}
