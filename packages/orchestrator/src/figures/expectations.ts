import * as is from '../base/fields.ts';
import { ALL_FIGURES, type FigureValues, inReleasedOrder } from './figures.ts';
import type { Evidence, Rule, Run } from './kinds/figure.ts';
import { MAX_NODES } from '../base/limits.ts';
import type { Schema } from '../settings/settings.ts';
import { inPeriods, periodsOrDuration } from '../settings/periods.ts';
import { NS_A_DAY, parseDuration, parseProbability } from '../base/units.ts';
import * as z from 'zod';
import { wholePercent } from '../base/format.ts';

/** With evidence for less of the run than this, an expectation is not judged. */
export const MIN_JUDGED_FRACTION = 0.5;

export const VERDICTS = ['met', 'failed', 'not-judged'] as const;

export interface Expectation {
  name: string;
  /** Errors and steps are in µs, waits in periods, and a battery's life in days. */
  limit: number;
  actual: number | null;
  met: boolean;
  verdict: (typeof VERDICTS)[number];
  /** The share of the run after warm-up about which there was evidence. Null in folders of earlier releases. */
  judgedFraction: number | null;
  /** Why it is not met, where `actual` does not show that. */
  reason?: string;
}

/** Programs may count on the order of a summary's expectations, so any other comes after these. */
const RELEASED_ORDER = `maxGlobalError meanGlobalError p99GlobalError maxLocalError maxTrueTimeError convergedWithin failoverWithin
  roots maxTimeStep syncedFraction maxDutyCycle maxNodeDutyCycle invariants`;

/** By their key under `expect`. */
export const RULES: ReadonlyMap<string, Rule<FigureValues>> = new Map(
  inReleasedOrder(
    ALL_FIGURES.flatMap(({ rules = {} }) => Object.entries(rules)),
    ([name]) => name,
    RELEASED_ORDER,
  ),
);

type Written = string | number;

const UNITS: Record<Rule<unknown>['unit'], { schema: z.ZodType; limit(written: Written, period: string): number }> = {
  µs: { schema: is.duration(), limit: (written) => parseDuration(String(written)) / 1000 },
  periods: { schema: periodsOrDuration, limit: inPeriods },
  days: { schema: is.lifetime, limit: (written) => parseDuration(String(written)) / NS_A_DAY },
  share: { schema: is.probability, limit: (written) => parseProbability(String(written)) },
  count: { schema: is.integer(0, MAX_NODES), limit: Number },
  violations: { schema: is.flag, limit: () => 0 },
};

export function limitSchemas(): Record<string, Schema<unknown>> {
  return Object.fromEntries([...RULES].map(([name, { unit }]) => [name, UNITS[unit].schema.optional()]));
}

export function judge(values: FigureValues, run: Run, complete: boolean): Expectation[] {
  const { expect, protocol } = run.plan.scenario;
  return [...RULES].flatMap(([name, rule]) => {
    const written = (expect as Record<string, Written | false>)[name];
    if (written === undefined || written === false) return [];
    const [actual, limit] = [rule.actual(values), UNITS[rule.unit].limit(written, protocol.period)];
    const evidence = rule.evidence(run, values);
    const judgedFraction = Number(evidence.fraction.toFixed(6));
    const judged = (verdict: Expectation['verdict'], reason?: string): Expectation => {
      return { name, limit, actual, met: verdict === 'met', verdict, judgedFraction, ...(reason && { reason }) };
    };
    if (!complete) return judged('not-judged', 'the run was cut short');
    // One reading beyond the limit is enough to fail, however little else was seen.
    const failure = rule.failure?.(values, limit, run);
    if (failure || (actual !== null && !holds(actual, limit, rule.bound))) return judged('failed', failure);
    const doubt =
      doubtOf({ ...evidence, fraction: judgedFraction }, run) ??
      (actual === null ? 'it could not be measured' : undefined);
    return judged(doubt ? 'not-judged' : 'met', doubt);
  });
}

function holds(actual: number, limit: number, bound: Rule<unknown>['bound'] = 'most'): boolean {
  return { most: actual <= limit, least: actual >= limit, exactly: actual === limit }[bound];
}

function doubtOf({ fraction, lack, gap }: Evidence, { coverage }: Run): string | undefined {
  if (gap || fraction >= MIN_JUDGED_FRACTION) return gap;
  if (coverage.triggers === 0) return 'the run ended within its warm-up';
  return `there is evidence for only ${wholePercent(fraction)} of the run, since ${lack}`;
}
