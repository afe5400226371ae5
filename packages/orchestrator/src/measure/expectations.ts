import type { Expect } from '../scenario/scenario.ts';
import { parseDuration, parseProbability } from '../scenario/units.ts';
import type { Expectation, Summary } from './summary.ts';

type Figures = Omit<Summary, 'expectations'>;

interface Rule {
  actual(figures: Figures): number | null;
  limit(written: string): number;
  holds(actual: number, limit: number): boolean;
}

const inMicroseconds = (written: string): number => parseDuration(written) / 1000;
const atMost = (actual: number, limit: number): boolean => actual <= limit;

const RULES: Record<keyof Expect, Rule> = {
  maxGlobalError: { actual: (run) => run.globalErrorUs.max, limit: inMicroseconds, holds: atMost },
  meanGlobalError: { actual: (run) => run.globalErrorUs.mean, limit: inMicroseconds, holds: atMost },
  convergedWithin: { actual: (run) => run.convergedAfterPeriods, limit: Number, holds: atMost },
  failoverWithin: { actual: slowestFailover, limit: Number, holds: atMost },
  roots: { actual: (run) => run.roots.length, limit: Number, holds: (actual, limit) => actual === limit },
  maxTimeStep: { actual: (run) => run.maxTimeStepUs, limit: inMicroseconds, holds: atMost },
  syncedFraction: {
    actual: (run) => run.syncedFraction,
    limit: parseProbability,
    holds: (actual, limit) => actual >= limit,
  },
};

export function judge(figures: Figures): Expectation[] {
  return Object.entries(RULES).flatMap(([name, rule]) => {
    const written = figures.scenario.expect[name as keyof Expect];
    if (written === undefined) return [];
    const [actual, limit] = [rule.actual(figures), rule.limit(String(written))];
    return { name, limit, actual, met: actual !== null && rule.holds(actual, limit) };
  });
}

/** Null if there was none, or if one never ended. */
export function slowestFailover({ failovers }: Pick<Summary, 'failovers'>): number | null {
  const slowest = failovers.reduce((most, { periods }) => Math.max(most, periods ?? Infinity), -Infinity);
  return Number.isFinite(slowest) ? slowest : null;
}
