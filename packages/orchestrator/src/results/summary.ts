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

/** What no log can tell. */
export const UNTOLD = {
  exactGlobalErrorUs: null,
  splitFraction: null,
  trueTimeErrorUs: null,
  convergedAfterPeriods: null,
  delayEstimateUs: null,
  orphanedFraction: null,
  failovers: null,
  maxTimeStepUs: null,
  frames: null,
  energy: null,
  violations: null,
  judgedByInvariant: null,
  host: null,
};

/** What a log tells only with a topology, or with a column for it. */
type Optional = 'localErrorUs' | 'errorByHopUs' | 'roots';

/** The summary.json of `analyse`. */
export type LogSummary = Omit<Summary, keyof typeof UNTOLD | Optional | 'scenario'> &
  typeof UNTOLD & { [Key in Optional]: Summary[Key] | null } & {
    log: { file: string; triggers: number; readings: number };
    /** Only the keys that bear on the figures. */
    scenario: Pick<Scenario, 'duration' | 'expect'> &
      Partial<Pick<Scenario, 'topology' | 'root'>> & {
        protocol: Pick<Scenario['protocol'], 'period'>;
        measure: Pick<Scenario['measure'], 'every' | 'warmup'>;
      };
  };

/** A log's has no `host`. */
export type SavedSummary = Summary | LogSummary;
