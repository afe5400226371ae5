import type { Summary } from '../../results/summary.ts';
import { type Measured, measureRun } from '../../figures/measures.ts';
import { rounded } from '../../base/numbers.ts';
import type { Expectation } from '../../figures/expectations.ts';

const NS_PER_HOUR = 3600e9;

type Kept =
  | 'globalErrorUs'
  | 'exactGlobalErrorUs'
  | 'localErrorUs'
  | 'errorByHopUs'
  | 'syncedFraction'
  | 'measuredFraction'
  | 'splitFraction'
  | 'convergedAfterPeriods'
  | 'warnings'
  | 'maxTimeStepUs'
  | 'failovers'
  | 'violations'
  | 'judgedByInvariant'
  | 'expectations';

/** What a study keeps of one run. */
export interface Figures extends Pick<Summary, Kept> {
  broadcastsPerNodeHour: number;
  measured: Measured;
  /** The names of the expectations that failed or were not judged. */
  unmet: string[];
}

export type RunOutcome = { figures: Figures; error?: undefined } | { figures?: undefined; error: string };

/** Whether a run falls short only for lack of evidence. */
export function isUnjudged(expectations: Expectation[]): boolean {
  const verdicts = expectations.map(({ verdict }) => verdict);
  return verdicts.includes('not-judged') && !verdicts.includes('failed');
}

export function figuresOf(summary: Summary, durationNs: number): Figures {
  const { globalErrorUs, localErrorUs, errorByHopUs, syncedFraction, convergedAfterPeriods, warnings } = summary;
  return {
    globalErrorUs,
    exactGlobalErrorUs: summary.exactGlobalErrorUs,
    localErrorUs,
    errorByHopUs,
    syncedFraction,
    measuredFraction: summary.measuredFraction,
    splitFraction: summary.splitFraction,
    convergedAfterPeriods,
    warnings,
    maxTimeStepUs: summary.maxTimeStepUs,
    failovers: summary.failovers,
    violations: summary.violations,
    judgedByInvariant: summary.judgedByInvariant,
    expectations: summary.expectations,
    broadcastsPerNodeHour: rounded((summary.frames.sent * NS_PER_HOUR) / (summary.nodes * durationNs)),
    measured: measureRun(summary),
    unmet: summary.expectations.filter(({ met }) => !met).map(({ name }) => name),
  };
}
