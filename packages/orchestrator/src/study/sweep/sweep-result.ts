import { mean } from 'simple-statistics';
import { commandLine } from '../../base/command.ts';
import { VERSION } from '../../base/package-files.ts';
import type { RowExpectation, FlatScenario, SweepResult, SweepRow } from '../../results/studies.ts';
import { answerOf } from '../../results/sweep-answer.ts';
import type { SeededRun, Series } from '../series.ts';
import { overSeeds, predictionInterval } from '../statistics.ts';
import type { Sweep } from './sweep.ts';
import type { Measure } from '../../figures/kinds/figure.ts';
import { type Expectation, RULES } from '../../figures/expectations.ts';
import { isUnjudged } from '../executor/executor.ts';

/** A program's own object has no `source`, and no command can repeat its runs. */
export function sweepResult(
  sweep: Sweep,
  { source, ...about }: Pick<SweepResult, 'set' | 'complete'> & { source: string | undefined },
): SweepResult {
  const all = [...sweep.rows.keys()];
  const common = sweep.rows.get(all[0]!)!.settings;
  const rows = [...sweep.rows].map(([series, { values, settings }]) => ({
    values,
    ...outcomeOf(series, sweep.measures),
    command:
      source === undefined
        ? null
        : runCommand(source, [...about.set, ...values.map((value, index) => `${sweep.keys[index]}=${value}`)]),
    settings: changesFrom(common, settings),
  }));
  const worst = worstRun(all);
  const asked = { source: source ?? 'scenario', ...about, keys: sweep.keys, seeds: [...all[0]!.seeds], rows };
  return {
    format: 1,
    version: VERSION,
    ...asked,
    answer: answerOf(asked),
    settings: common,
    worst:
      worst && source !== undefined ? { ...worst, command: `${rows[worst.row]!.command} --seed ${worst.seed}` } : null,
    failures: all.flatMap(({ failures }) => failures),
    warnings: [...sweep.warnings],
  };
}

function outcomeOf(series: Series, measures: Measure[]): Omit<SweepRow, 'values' | 'command' | 'settings'> {
  const { runs, finished } = series;
  const bySeed = <T>(pick: (run: SeededRun) => T | undefined): Record<number, T> =>
    Object.fromEntries(runs.flatMap((run) => (pick(run) === undefined ? [] : [[run.seed, pick(run) as T]])));
  const figures = measures.map((measure) => {
    const values = bySeed((run) => run.figures?.measured[measure.column]);
    return [measure.column, overSeeds(measure, values)];
  });
  const unmet = finished.filter((run) => run.unmet.length > 0).length;
  const unjudged = finished.filter((run) => isUnjudged(run.expectations)).length;
  const rootless = finished.filter((run) => run.measured.failover_periods === null).length;
  const judged = Object.values(series.scenario.expect).some((limit) => limit !== undefined && limit !== false);
  return {
    runs: { ...series.tally(), unmet, unjudged, rootless },
    met: judged ? unmet === 0 && finished.length === series.seeds.length : null,
    measuredFraction: meanShare(finished.map((run) => run.measuredFraction)),
    splitFraction: meanShare(finished.map((run) => run.splitFraction)),
    ...series.headline(),
    maxGlobalErrorUs: series.most((run) => run.globalErrorUs.max),
    convergedAfterPeriods: series.mean((run) => run.convergedAfterPeriods),
    figures: Object.fromEntries(figures),
    expectations: expectationsOf(runs),
    errors: bySeed((run) => run.error),
  };
}

/** A run with no trigger after its warm-up has no share, and counts as 0. */
function meanShare(shares: (number | null)[]): number | null {
  return shares.length > 0 ? mean(shares.map((share) => share ?? 0)) : null;
}

function expectationsOf(runs: SeededRun[]): RowExpectation[] {
  const judged = runs.flatMap(({ seed, figures }) => figures?.expectations.map((each) => ({ ...each, seed })) ?? []);
  const limits = new Map(judged.map(({ name, limit }) => [name, limit]));
  return [...limits].map(([name, limit]) => ({
    name,
    limit,
    ...marginOf(judged.filter((each) => each.name === name)),
    missed: judged
      .filter((each) => each.name === name && !each.met)
      .sort((a, b) => shortfall(b) - shortfall(a))
      .map(({ seed, actual, reason, verdict, judgedFraction }) => ({ seed, actual, reason, verdict, judgedFraction })),
  }));
}

/** Of one expectation over a row's runs. */
function marginOf(runs: Expectation[]): Pick<RowExpectation, 'worst' | 'narrow'> {
  const { name, limit } = runs[0]!;
  const values = runs.map(({ actual }) => actual);
  if (!values.every((value) => value !== null)) return { worst: null, narrow: false };
  const { bound = 'most' } = RULES.get(name)!;
  const excess = (value: number): number =>
    ({ most: value - limit, least: limit - value, exactly: Math.abs(value - limit) })[bound];
  const worst = values.reduce((a, b) => (excess(b) > excess(a) ? b : a));
  const mayMiss =
    values.length === 1 || (new Set(values).size > 1 && predictionInterval(values).some((end) => excess(end) > 0));
  return { worst, narrow: mayMiss && runs.every(({ met }) => met) };
}

/**
 * How far an expectation was missed, as a share of its limit. A failure with no figure, or with a reason of its
 * own, ranks worst. An expectation that was not judged ranks below every failure.
 */
function shortfall({ actual, limit, reason, verdict }: Expectation): number {
  if (verdict === 'not-judged') return -1;
  return actual === null || reason ? Number.MAX_VALUE : Math.abs(actual - limit) / (limit || 1);
}

/** Of two runs, the worse is the one with the greater number at the first index where the lists differ. */
function badness({ figures }: SeededRun): number[] {
  if (!figures) return [1];
  const missed = figures.expectations.filter(({ met }) => !met);
  const failed = missed.filter(({ verdict }) => verdict === 'failed');
  const lacking = Object.values(figures.measured).filter((value) => value === null);
  return [
    0,
    failed.length,
    missed.length,
    Math.max(0, ...missed.map(shortfall)),
    lacking.length,
    figures.globalErrorUs.max ?? 0,
  ];
}

function worstRun(all: Series[]): { row: number; seed: number } | undefined {
  const runs = all.flatMap((series, row) => series.runs.map((run) => ({ row, seed: run.seed, rank: badness(run) })));
  const [worst] = runs.sort((a, b) => b.rank.map((value, index) => value - (a.rank[index] ?? 0)).find(Boolean) ?? 0);
  return worst && { row: worst.row, seed: worst.seed };
}

export function changesFrom(common: FlatScenario, own: FlatScenario): SweepRow['settings'] {
  const keys = Object.keys({ ...common, ...own }).filter((key) => common[key] !== own[key]);
  return Object.fromEntries(keys.map((key) => [key, own[key] ?? null]));
}

/** For a POSIX shell. */
function runCommand(source: string, set: string[]): string {
  const scenario = source.startsWith('-') ? `./${source}` : source;
  const words = ['floodlab', 'run', scenario, '--fleet', 'inline', ...set.flatMap((each) => ['--set', each])];
  return commandLine(words);
}
