// What is made of each node's error to its root. docs/results.md defines both.

/** A row of stability.csv. */
export interface StabilityRow {
  tauS: number;
  mtieUs: number | null;
  tdevUs: number | null;
}

/** node-errors.json. The first trigger is at `everyS`. */
export interface NodeErrorsFile {
  everyS: number;
  triggersPerValue: number;
  nodes: { name: string; errorsUs: (number | null)[] }[];
}
