// Runs and sweeps as test cases. What was not judged is an error and never a skip, which CI servers take for green.
import { messageOf } from '../../base/errors.ts';
import type { JunitCase, JunitSuite } from '../../results/junit.ts';
import { MEASURES, type Measured, measureRun } from '../../figures/measures.ts';
import type { SweepResult, SweepRow } from '../../results/studies.ts';
import type { Summary } from '../../results/summary.ts';
import { violationLines } from './expectation-text.ts';
import { rowName } from './sweep-answer-text.ts';
import { missText, verdictText } from './sweep-text.ts';
import { clockTime, figure, percent } from '../../base/format.ts';

/** A case for the run itself, and one for each expectation. */
export function runSuite(name: string, folder: string, summary: Summary | undefined, error: unknown): JunitSuite {
  const where = `Results are in ${folder}`;
  const cut = summary?.complete ? undefined : `cut short at ${clockTime(summary?.measuredS ?? 0)}`;
  const ran = {
    name: 'runs to its end',
    error: error ? messageOf(error) : cut,
    details: summary && [...figureLines(measureRun(summary)), where],
  };
  const judged = summary?.expectations.map((each): JunitCase => {
    if (cut) return { name: each.name, error: `not judged: ${cut}` };
    const text = verdictText(each, summary.scenario);
    const violations = each.name === 'invariants' ? violationLines(summary.violations) : [];
    const details = [text, ...violations, where];
    if (each.verdict === 'not-judged') return { name: each.name, error: text, details };
    return { name: each.name, failure: each.met ? undefined : text, details };
  });
  return { name, cases: [ran, ...(judged ?? [])] };
}

/** A suite for each row, and a case for each seed. */
export function sweepSuites(sweep: SweepResult, name: string): JunitSuite[] {
  return sweep.rows.map((row) => ({
    name: sweep.keys.length > 0 ? `${name}: ${rowName(sweep.keys, row.values)}` : name,
    cases: seedCases(sweep, row),
  }));
}

function seedCases(sweep: SweepResult, row: SweepRow): JunitCase[] {
  const misses = new Map<number, { text: string; failed: boolean }[]>();
  for (const expectation of row.expectations) {
    for (const miss of expectation.missed) {
      const entry = { text: missText(sweep, row, expectation, miss), failed: miss.verdict === 'failed' };
      misses.set(miss.seed, [...(misses.get(miss.seed) ?? []), entry]);
    }
  }
  return sweep.seeds.map((seed) => {
    const finished = Object.values(row.figures).some(({ bySeed }) => seed in bySeed);
    const error = finished ? undefined : (row.errors[seed] ?? 'not run: the sweep was cut short');
    const missed = misses.get(seed)?.map(({ text }) => text);
    const hasFailed = misses.get(seed)?.some(({ failed }) => failed);
    const figures = Object.entries(row.figures).map(([column, { bySeed }]) => [column, bySeed[seed]]);
    const details = [
      ...(missed ?? []),
      ...figureLines(Object.fromEntries(figures)),
      `To repeat it: ${row.command} --seed ${seed}`,
    ];
    const [name, reason] = [`seed ${seed}`, missed?.join('; ')];
    return hasFailed ? { name, failure: reason, details } : { name, error: error ?? reason, details };
  });
}

function figureLines(measured: Partial<Measured>): string[] {
  return MEASURES.flatMap(({ column, heading, unit }) => {
    const value = measured[column];
    return value === undefined ? [] : `${heading}: ${unit === 'share' ? percent(value) : figure(value, unit)}`;
  });
}
