import type { Expectation } from '../figures/expectations.ts';
import type { FigureValues } from '../figures/figures.ts';
import type { RunFacts } from '../events/events.ts';
import type { Scenario } from '../scenario/schema/scenario.ts';

/** summary.json. docs/results.md defines its keys. Null stands for "could not be measured". */
export interface Summary extends FigureValues, RunFacts {
  format: 1;
  version: string;
  name: string;
  scenario: Scenario;
  /** For each key of the scenario that names a file: its copy, relative to the run folder. */
  inputs: Record<string, string>;
  /** The true time of the last trigger that was measured. */
  measuredS: number;
  nodes: number;
  expectations: Expectation[];
}
