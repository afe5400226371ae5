// The copies of a study's input files, which its runs read in place of the user's own.
import { mkdtempSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative, sep } from 'node:path';
import { RunError } from '../base/errors.ts';
import { printable } from '../base/words.ts';
import { writing } from '../results/folder.ts';
import { whyUnusable } from '../results/kept-inputs.ts';
import { type Inputs, inputsOf, withInputs } from '../scenario/files/inputs.ts';
import type { Scenario } from '../scenario/schema/scenario.ts';
import { InputFolder } from './executor/input-files.ts';
import { digestOf } from './settings.ts';
import type { Snapshot } from './snapshot.ts';

export class InputCopies {
  /** By the user's path. An input that cannot be used as a copy has none. */
  private readonly paths = new Map<string, string>();
  private readonly files: InputFolder;
  private readonly home: string;

  /** They stay in the study's folder. Without one, they last until `close`. */
  constructor(
    private readonly snapshot: Snapshot,
    private readonly folder: string | undefined,
  ) {
    this.home = realpathSync(folder ?? mkdtempSync(join(tmpdir(), 'floodlab-')));
    this.files = new InputFolder(folder === undefined ? this.home : join(this.home, 'inputs'));
  }

  async write(warn: (message: string) => void): Promise<void> {
    for (const [key, path] of this.snapshot.inputs) {
      const copy = writing(this.home, () => this.files.write(this.snapshot.take(key, path)!.packed));
      // Built here, so that the threads inherit the build.
      const reason = key === 'protocol.module' && (await whyUnusable(copy));
      if (reason) warn(printable(`${path} runs from its own folder, so do not edit or move it: ${reason}.`));
      else this.paths.set(path, copy);
    }
  }

  /** The scenario, naming the copies. */
  of(scenario: Scenario): Scenario {
    return withInputs(scenario, this.copiesFor(scenario));
  }

  /** The same, for a scenario file in the study's folder. */
  inFolder(scenario: Scenario): Scenario {
    const copies = Object.entries(this.copiesFor(scenario));
    const paths = copies.map(([key, copy]) => [key, relative(this.home, copy).replaceAll(sep, '/')]);
    return withInputs(scenario, Object.fromEntries(paths));
  }

  /** Throws if an input that has no copy was edited, so that two experiments are never mixed. */
  checkUnedited(scenario: Scenario): void {
    for (const [key, path] of Object.entries(inputsOf(scenario))) {
      if (!this.paths.has(path) && digestOf(key, path) !== this.snapshot.digest(key, path))
        throw new RunError(`${printable(path)}, or a file that it imports, was edited while the study ran`);
    }
  }

  close(): void {
    if (this.folder === undefined) this.files.remove();
  }

  private copiesFor(scenario: Scenario): Inputs {
    const inputs = Object.entries(inputsOf(scenario)).filter(([, path]) => this.paths.has(path));
    return Object.fromEntries(inputs.map(([key, path]) => [key, this.paths.get(path)!]));
  }
}
