// sweep.json. docs/results.md defines its keys. Null stands for "could not be measured".
import type { Expectation } from '../figures/expectations.ts';

/** A mean over seeds. It is null if any finished run lacks the figure, since leaving that run out would bias it. */
export interface Estimate {
  mean: number | null;
  /** Half the width of the 95% interval, by Student's t. Null below two runs. */
  ci95: number | null;
}

/** What became of the runs behind a row. `planned` less `finished` and `failed` were cut off by an interruption. */
export interface Tally {
  planned: number;
  finished: number;
  failed: number;
  /** Of the finished ones. */
  unconverged: number;
}

/** One of the figures in measures.ts, over a row's seeds. */
export interface OverSeeds extends Estimate {
  /** Null if any finished run lacks the figure. */
  worst: number | null;
  /** The finished runs that had something to measure. Release 0.1.0 kept these only in runs.csv. */
  bySeed: Record<number, number | null>;
}

/** One expectation of a row's scenario. */
export interface RowExpectation extends Pick<Expectation, 'name' | 'limit'> {
  /** The worst figure of the finished runs. Null if any lacks it, and from earlier releases. */
  worst: number | null;
  /** Every run met it, but their spread says that another seed could well miss it, or there was only one. */
  narrow: boolean;
  /** The runs that failed it, the worst first, and then those in which it was not judged. */
  missed: (Pick<Expectation, 'actual' | 'reason' | 'verdict' | 'judgedFraction'> & { seed: number })[];
}

/** A scenario as text by dotted key, with a digest of each input file. */
export type FlatScenario = Record<string, string>;

export interface SweepRow {
  /** One for each of the sweep's `keys`, as written. */
  values: string[];
  /**
   * Of the finished runs, `unmet` did not meet every expectation, and `rootless` lost a root and got no new one.
   * `unjudged` are those of the `unmet` that failed none, but had one that was not judged.
   */
  runs: Tally & { unmet: number; unjudged: number; rootless: number };
  /** Whether every planned run finished and met every expectation. Null if there is none to meet. */
  met: boolean | null;
  /** Means over the finished runs. Null if none finished, and from earlier releases. */
  measuredFraction: number | null;
  splitFraction: number | null;
  /** By column of sweep.csv. */
  figures: Record<string, OverSeeds>;
  expectations: RowExpectation[];
  /** Why a run broke, by its seed. */
  errors: Record<number, string>;
  /** With a `--seed` added, it repeats a run of this row. */
  command: string | null;
  /** Where they differ from the sweep's. Null takes a key away. */
  settings: Record<string, string | null>;
  // The rest repeats some of `figures`, for programs that were written for release 0.1.0.
  meanGlobalErrorUs: Estimate;
  /** The worst of any run. */
  maxGlobalErrorUs: number | null;
  meanLocalErrorUs: Estimate;
  /** The least of any run. */
  syncedFraction: number | null;
  convergedAfterPeriods: Estimate;
  broadcastsPerNodeHour: Estimate;
}

export interface BrokenRun {
  /** Names the run, such as `protocol.name=ftsp, seed 3`. */
  run: string;
  error: string;
}

/** The columns by which one row can be cheaper than another. */
export type Cost = 'life_days' | 'max_radio_mw' | 'broadcasts_per_node_hour';

/** Numbers are indexes into `rows`. */
export interface SweepAnswer {
  /** The rows in which every planned run finished and met every expectation. */
  passed: number[];
  /** The cheapest of those, and after it any within 1% of its cost. All of them if `by` is null. */
  cheapest: number[];
  /** Null if no cost tells the rows that passed apart. */
  by: Cost | null;
  /** The narrow passes, the cheapest first, each with a command that runs more seeds of it. */
  narrow: { row: number; expectations: string[]; command: string | null }[];
}

export interface SweepResult {
  format: 1;
  version: string;
  /** The scenario as it was named on the command line, and each `--set`. */
  source: string;
  set: string[];
  /** False if it was interrupted. */
  complete: boolean;
  keys: string[];
  seeds: number[];
  /** Every combination of values, the last key changing fastest. */
  rows: SweepRow[];
  /** Null if no row has an expectation. */
  answer: SweepAnswer | null;
  /** Of the first row. Null from release 0.1.0. */
  settings: FlatScenario | null;
  /** `row` is an index into `rows`. */
  worst: { row: number; seed: number; command: string } | null;
  failures: BrokenRun[];
  warnings: string[];
}
