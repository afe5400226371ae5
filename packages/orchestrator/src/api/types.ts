// The library's types for watching a run and for studies. docs/library.md documents them.
import type { FuzzResult as FuzzFile } from '../results/fuzz-folder.ts';
import type { Scenario, ScenarioInput } from '../scenario/schema/scenario.ts';
import type { JournalEntry } from '../events/journal.ts';

export type WatchedEvent =
  | JournalEntry
  | ({ timeNs: number } & (
      | { type: 'started' }
      | { type: 'warning'; message: string }
      | { type: 'log'; node: string; text: string }
      | { type: 'record'; node: string; name: string; value: number }
      | {
          type: 'sample';
          globalErrorUs: number | null;
          localErrorUs: number | null;
          live: number;
          synced: number;
          roots: string[];
        }
    ));

export interface RunControl {
  /** Does an event of a scenario, less its `at`, at the first chance. Throws an InputError if it cannot happen. */
  inject: (fault: Omit<NonNullable<ScenarioInput['events']>[number], 'at'>) => void;
}

/** Each means what the flag of that name does. */
interface StudyOptions {
  /** By dotted key. */
  set?: Record<string, unknown>;
  seed?: number;
  jobs?: number;
  queue?: string;
  /** Without it or `resume`, no file is written. */
  out?: string;
  resume?: string;
  /** Ends the study early. The result then has `complete: false`. */
  signal?: AbortSignal;
  /** A few times a second. */
  onProgress?: (done: number, total: number) => void;
  /** Gets what the command writes to standard error. Without it, that goes there too. */
  onMessage?: (message: string) => void;
}

export interface SweepOptions extends StudyOptions {
  /** The values to try, by dotted key. */
  vary?: Record<string, readonly unknown[]>;
  seeds?: number;
}

export interface FuzzOptions extends StudyOptions {
  runs?: number;
}

export interface FuzzResult extends FuzzFile {
  /** By the name of each `file`: the scenario, fit for `run`. */
  scenarios: Record<string, Scenario>;
}
