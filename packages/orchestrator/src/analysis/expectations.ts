import { inPeriods } from '../scenario/schema/periods.ts';
import type { Expect } from '../scenario/schema/scenario.ts';
import { parseDuration, parseProbability } from '../base/units.ts';
import { type Expectation, MIN_JUDGED_FRACTION, type Summary } from '../events/summary.ts';

type Figures = Omit<Summary, 'expectations'>;

/** What the run showed, beside its figures. */
export interface Observed {
  /** Shares of the run after warm-up: with any live node, of live nodes that were synced, and that were compared. */
  share(of: 'live' | 'synced' | 'compared'): number;
  /** Why the errors and steps say nothing about some node. */
  gap: string | undefined;
  /** Why the count of roots does not show that every node has one. */
  unserved: string | undefined;
}

interface Evidence {
  /** The share of the run that it covers. */
  fraction: number;
  /** What was lacking in the rest. */
  lack?: string;
  /** Why it proves nothing, whatever its share. */
  gap?: string | undefined;
}

interface Rule {
  actual(figures: Figures): number | null;
  limit(written: string | number, period: string): number;
  holds(actual: number, limit: number): boolean;
  evidence(observed: Observed, figures: Figures): Evidence;
  /** Why it has failed, where its figure does not show that. */
  failure?(figures: Figures, limit: number, observed: Observed): string | undefined;
}

const atMost = (actual: number, limit: number): boolean => actual <= limit;
const asShare = (written: string | number): number => parseProbability(String(written));

function ofCompared(observed: Observed): Evidence {
  return { fraction: observed.share('compared'), lack: 'nodes were alone or not synced', gap: observed.gap };
}

function ofSynced(observed: Observed): Evidence {
  return { ...ofCompared(observed), fraction: observed.share('synced') };
}

function errorRule(actual: Rule['actual'], evidence = ofCompared): Rule {
  return { actual, limit: (written) => parseDuration(String(written)) / 1000, holds: atMost, evidence };
}

/** A radio that is never on saves the most, so only the time in which nodes were synced is evidence. */
function dutyRule(actual: Rule['actual']): Rule {
  return { actual, limit: asShare, holds: atMost, evidence: ofSynced };
}

const RULES: Record<keyof Expect, Rule> = {
  maxGlobalError: errorRule((run) => run.globalErrorUs.max),
  meanGlobalError: errorRule((run) => run.globalErrorUs.mean),
  p99GlobalError: errorRule((run) => run.globalErrorUs.p99),
  maxLocalError: errorRule((run) => run.localErrorUs.max),
  maxTrueTimeError: errorRule((run) => run.trueTimeErrorUs?.max ?? null, ofSynced),
  convergedWithin: {
    actual: (run) => run.convergedAfterPeriods,
    limit: inPeriods,
    holds: atMost,
    evidence: ({ gap }) => ({ fraction: 1, gap }),
    failure: (run) => (run.convergedAfterPeriods === null ? 'the network never converged' : undefined),
  },
  failoverWithin: {
    actual: slowestFailover,
    limit: inPeriods,
    holds: atMost,
    evidence: (_, run) => ({ fraction: run.failovers.length > 0 ? 1 : 0, gap: noFailover(run) }),
    failure: (run, limit) => (isRootless(run) || longestWait(run) > limit ? noFailover(run) : undefined),
  },
  roots: {
    actual: (run) => run.roots.length,
    limit: Number,
    holds: (actual, limit) => actual === limit,
    evidence: () => ({ fraction: 1 }),
    failure: (run, _, { unserved }) => (run.roots.length > 0 ? unserved : undefined),
  },
  maxTimeStep: errorRule((run) => run.maxTimeStepUs, ofSynced),
  syncedFraction: {
    actual: (run) => run.syncedFraction,
    limit: asShare,
    holds: (actual, limit) => actual >= limit,
    evidence: (observed) => ({ fraction: observed.share('live'), lack: 'no node was running' }),
  },
  maxDutyCycle: dutyRule((run) => run.energy?.dutyCycle ?? null),
  maxNodeDutyCycle: dutyRule((run) => run.energy?.maxDutyCycle ?? null),
  invariants: {
    actual: (run) => run.violations.length,
    limit: () => 0,
    holds: atMost,
    evidence: (_, run) => ({
      fraction: Math.min(...Object.values(run.judgedByInvariant ?? { none: 0 })),
      lack: 'nodes were alone, or had yet to agree on a root and a time',
    }),
  },
};

export function judge(figures: Figures, observed: Observed): Expectation[] {
  return Object.entries(RULES).flatMap(([name, rule]) => {
    const written = figures.scenario.expect[name as keyof Expect];
    if (written === undefined || written === false) return [];
    const [actual, limit] = [
      rule.actual(figures),
      rule.limit(written === true ? 0 : written, figures.scenario.protocol.period),
    ];
    const found = rule.evidence(observed, figures);
    const evidence = { ...found, fraction: Number(found.fraction.toFixed(6)) };
    const judged = (verdict: Expectation['verdict'], reason?: string): Expectation => ({
      name,
      limit,
      actual,
      met: verdict === 'met',
      verdict,
      judgedFraction: evidence.fraction,
      ...(reason && { reason }),
    });
    if (!figures.complete) return judged('not-judged', 'the run was cut short');
    // One reading beyond the limit is enough to fail, however little else was seen.
    const failure = rule.failure?.(figures, limit, observed);
    if (failure || (actual !== null && !rule.holds(actual, limit))) return judged('failed', failure);
    const doubt = doubtOf(evidence, figures) ?? (actual === null ? 'it could not be measured' : undefined);
    return judged(doubt ? 'not-judged' : 'met', doubt);
  });
}

function doubtOf({ fraction, lack, gap }: Evidence, { measuredS, scenario }: Figures): string | undefined {
  if (gap || fraction >= MIN_JUDGED_FRACTION) return gap;
  if (measuredS * 1e9 < parseDuration(scenario.measure.warmup)) return 'the run ended within its warm-up';
  return `there is evidence for only ${Math.floor(100 * fraction)}% of the run, since ${lack}`;
}

/**
 * The longest that any part waited for a root, also where the wait ended in another way than an election.
 * Null if nobody was elected, or a part still waits.
 */
export function slowestFailover(run: Pick<Summary, 'failovers'>): number | null {
  return noFailover(run) ? null : longestWait(run);
}

function longestWait({ failovers }: Pick<Summary, 'failovers'>): number {
  return failovers.reduce((most, { waitedPeriods }) => Math.max(most, waitedPeriods), 0);
}

function isRootless({ failovers }: Pick<Summary, 'failovers'>): boolean {
  return failovers.some(({ outcome }) => outcome === 'open');
}

function noFailover({ failovers }: Pick<Summary, 'failovers'>): string | undefined {
  if (isRootless({ failovers })) return 'a part was still without a root at the end';
  return failovers.some(({ outcome }) => outcome === 'elected') ? undefined : 'no node took over from a root';
}
