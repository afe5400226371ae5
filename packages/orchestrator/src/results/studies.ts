// sweep.json and reproduce.json. docs/studies.md and docs/paper.md define the figures.
// Null stands for "could not be measured".
import type { Scenario } from '../scenario/schema/scenario.ts';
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
  /** Of the first row. Null from release 0.1.0. */
  settings: FlatScenario | null;
  /** `row` is an index into `rows`. */
  worst: { row: number; seed: number; command: string } | null;
  failures: BrokenRun[];
  warnings: string[];
}

/** Table III's errors, and the local error and error by hop of the same runs. `paper` is null for rdc-kalman. */
export interface AccuracyRow {
  protocol: string;
  runs: Tally;
  /** The largest global error at a trigger: its least, mean and greatest value. */
  globalErrorUs: {
    paper: { min: number; mean: number; max: number } | null;
    ours: { min: number | null; mean: Estimate; max: number | null };
  };
  /** The least, median and greatest of the seeds' mean global errors. Null from release 0.1.0. */
  seedMeansUs: ConvergenceRow['ours'] | null;
  /** With a stamped trigger: the seeds' mean global errors without that trigger's own noise. */
  exactGlobalErrorUs: (Estimate & { median: number | null }) | null;
  /** The mean of the largest error between neighbours. The paper's text gives an interval for four protocols. */
  localErrorUs: { paper: { low: number; high: number } | null; ours: Estimate };
  /** The index is the hop. The paper only plots this. */
  errorByHopUs: (number | null)[];
  syncedFraction: number | null;
  broadcastsPerNodeHour: Estimate;
}

/** Table III's periods to converge. */
export interface ConvergenceRow {
  protocol: string;
  runs: Tally;
  /** A `max` of null stands for "more than `min`". */
  paper: { min: number; max: number | null } | null;
  /** A run that did not converge counts as longer than any that did, so it makes `max` null, and may the others. */
  ours: { min: number | null; median: number | null; max: number | null };
  /** How many periods each run lasted. */
  watchedPeriods: number;
}

/** Error against the period. The paper only plots this. */
export interface PeriodRow {
  protocol: string;
  periodS: number;
  runs: Tally;
  meanGlobalErrorUs: Estimate;
  meanLocalErrorUs: Estimate;
  syncedFraction: number | null;
  broadcastsPerNodeHour: Estimate;
}

/** One column of Table IV: how often a flood's longest path has so many hops. */
export interface PathColumn {
  flooding: 'slow' | 'rapid';
  loss: number;
  /** Floods that missed a node. Their longest path is counted all the same. */
  incomplete: number;
  /** By rising `hops`. `paper` is null where the table has no row, and an upper bound where `paperIsBound`. */
  shares: { hops: number; ours: number; paper: number | null; paperIsBound: boolean }[];
}

export interface PathTable {
  nodes: number;
  sideM: number;
  rangeM: number;
  /** The seed of the field, and the most hops from its root to any node. */
  seed: number;
  depth: number;
  /** The depth of the same field with the 80 m range that the paper states. */
  depthAtPaperRange: number;
  floods: number;
  columns: PathColumn[];
}

/** The paper's experiments on one setting of the model. */
export interface ModelResult {
  /** As the accuracy runs use it. Protocol and seed vary. */
  scenario: Scenario;
  accuracy: AccuracyRow[];
  convergence: ConvergenceRow[];
  periods: PeriodRow[];
}

export interface CalibratedResult extends ModelResult {
  /** The protocols whose mean errors the setting was chosen by. Every other figure follows from it. */
  fitted: { global: string[]; local: string[] };
}

/** Its own rows are those of the ideal model. */
export interface ReproduceResult extends ModelResult {
  format: 1;
  version: string;
  quick: boolean;
  /** False if it was interrupted. */
  complete: boolean;
  /** On `paper-testbed`. Null from release 0.1.0. */
  calibrated: CalibratedResult | null;
  /** Null if it was interrupted before this. */
  paths: PathTable | null;
  /** Sentences on method and on what differs from the paper, to be shown with the tables. */
  notes: string[];
  failures: BrokenRun[];
}
