import { join } from 'node:path';
import { printable } from '../base/words.ts';
import type { Scenario } from '../scenario/schema/scenario.ts';
import { writeJson, writeWhole } from './folder.ts';
import { MIN_JUDGED_FRACTION } from '../figures/expectations.ts';
import { yamlOf } from '../base/text.ts';

export interface FuzzFinding {
  /** An invariant, an expectation, or `crash`. */
  kind: string;
  /** How many runs failed in this way. */
  count: number;
  /** The shrunk scenario, relative to the folder. */
  file: string;
  events: number;
  text: string;
}

/** fuzz.json. docs/results.md defines it. */
export interface FuzzResult {
  format: 1;
  name: string;
  seed: number;
  complete: boolean;
  /** The expectations that every run was held to. */
  checked: string[];
  /** For each of those, and for each invariant: the share of the schedules in which it was judged. */
  judged: Record<string, number>;
  runs: number;
  failed: number;
  findings: FuzzFinding[];
  /** Each with the scenario that gave it. */
  worst: Record<'failoverPeriods' | 'timeStepUs' | 'globalErrorUs', { value: number; file: string } | null>;
}

/** The checks that were judged in too few schedules for the lack of a finding to mean anything. */
export function unjudgedChecks({ judged }: FuzzResult): string[] {
  return Object.keys(judged).filter((name) => judged[name]! < MIN_JUDGED_FRACTION);
}

/** A finding is on disk from the moment that it is made, if there is a folder. */
export class FuzzFolder {
  /** By the name of its file. */
  readonly scenarios: Record<string, Scenario> = {};

  constructor(
    private readonly folder: string | undefined,
    /** The scenario, naming the folder's copies of its files. */
    private readonly withCopies: (scenario: Scenario) => Scenario,
  ) {}

  /** Returns the file's name. */
  save(name: string, scenario: Scenario, comment?: string): string {
    const file = `${name}.yaml`;
    this.scenarios[file] = scenario;
    if (this.folder === undefined) return file;
    const heading = comment === undefined ? '' : `# ${printable(comment).replace(/[\u2028\u2029]/g, ' ')}\n`;
    writeWhole(join(this.folder, file), heading + yamlOf(this.withCopies(scenario)));
    return file;
  }

  finish(result: FuzzResult): void {
    if (this.folder !== undefined) writeJson(join(this.folder, 'fuzz.json'), result);
  }
}
