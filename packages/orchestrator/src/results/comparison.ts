// compare.json. docs/results.md defines it. Every list has one item for each folder, in the order given.
import type { OverSeeds, SweepRow } from './studies.ts';

/** A folder's figure against that of the first folder. */
export interface Change {
  /** Of the means. */
  difference: number | null;
  /**
   * `better` and `worse` are significant differences. `lost` and `gained`: runs on one side went too badly to have
   * the figure. `unknown`: there is nothing to test, as with single runs. `less-measured`: an error is smaller, but
   * stands on fewer readings.
   */
  verdict: 'same' | 'within-scatter' | 'better' | 'worse' | 'lost' | 'gained' | 'less-measured' | 'unknown';
  test: 'paired' | 'welch' | null;
  /** Two-sided, and adjusted by Holm's method for all tests of the comparison. */
  p: number | null;
  /** Only `within-scatter`: the least true difference that this many seeds would find in 80% of tries. */
  detectable?: number;
}

export interface ComparedFigure {
  values: (OverSeeds | null)[];
  /** The first is null. */
  changes: (Change | null)[];
}

export interface ComparedRow {
  /** One for each of the comparison's `keys`. */
  values: string[];
  /** Null where a folder lacks this combination. */
  outcomes: (Pick<SweepRow, 'runs' | 'met' | 'measuredFraction'> | null)[];
  /** What is worse than in the first folder, apart from the figures, in words. */
  setbacks: string[][];
  /** By column of sweep.csv. */
  figures: Record<string, ComparedFigure>;
}

export interface Difference {
  key: string;
  /** Null where it is not set. */
  values: (string | null)[];
  /** The indexes in `rows` that it holds for. Absent if it holds for all. */
  rows?: number[];
}

export interface Comparison {
  format: 1;
  version: string;
  kind: 'runs' | 'sweeps';
  folders: string[];
  differences: Difference[];
  keys: string[];
  rows: ComparedRow[];
  /** Some figure is worse or lost, or some row has a setback. */
  worse: boolean;
  /** What limits the comparison, in sentences. */
  notes: string[];
}
