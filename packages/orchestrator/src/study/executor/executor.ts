import type { Scenario } from '../../scenario/schema/scenario.ts';
import type { RunOutcome } from './figures.ts';

/** Where the runs of a study happen. Each is inline and in virtual time, so its outcome is the same anywhere. */
export interface Executor {
  /** How many runs are worth having under way at once. It can change. */
  readonly width: number;
  /** The sum of the shares that are done of the runs under way. */
  readonly underWay: number;
  /** A run that breaks has an outcome too. Undefined if the executor was closed first. */
  run(scenario: Scenario): Promise<RunOutcome | undefined>;
  /** Drops the runs that are under way. */
  close(): Promise<void>;
}
