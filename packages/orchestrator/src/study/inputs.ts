import { mkdtempSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative, sep } from 'node:path';
import { RunError } from '../base/errors.ts';
import { printable } from '../base/words.ts';
import { writing } from '../results/folder.ts';
import { whyUnusable } from '../results/kept-inputs.ts';
import { inputsOf, isModuleKey, withInputs } from '../scenario/files/inputs.ts';
import { buildsOf } from '../scenario/plan/module.ts';
import type { Scenario } from '../scenario/schema/scenario.ts';
import { InputFolder, type PackedInput, packInput } from './executor/input-files.ts';
import { digestOf, digestOfPacked } from './flat-scenario.ts';

/** A study's input files as they were at its start. Runs read copies, so the user can go on editing the originals. */
export class StudyInputs {
  /** By the user's path. Undefined for what is not a plain file. */
  private readonly contents = new Map<string, { key: string; packed: PackedInput; digest: string } | undefined>();
  /** By the user's path. A protocol that cannot run from a copy has none. */
  private readonly copies = new Map<string, string>();
  /** By the user's path: in how many ways it had been built when it was read. */
  private readonly builds = new Map<string, number | undefined>();
  private home = '';
  private temporary: InputFolder | undefined;

  /** The first call for a path reads the file, and so fixes what the study will use. */
  readonly digest = (key: string, path: string): string | undefined => {
    // A later row of a sweep may compile the same module with other sources.
    const builds = this.home ? this.builds.get(path) : buildsOf(path).length;
    if (!this.contents.has(path) || builds !== this.builds.get(path)) {
      this.builds.set(path, builds);
      const packed = packInput(key, path);
      this.contents.set(path, packed && { key, packed, digest: digestOfPacked(packed) });
    }
    return this.contents.get(path)?.digest;
  };

  /** The copies stay in the study's folder. Without one, they last until `close`. */
  async writeCopies(folder: string | undefined, warn: (message: string) => void): Promise<void> {
    this.home = realpathSync(folder ?? mkdtempSync(join(tmpdir(), 'floodlab-')));
    const files = new InputFolder(folder === undefined ? this.home : join(this.home, 'inputs'));
    if (folder === undefined) this.temporary = files;
    for (const [path, input] of this.contents) {
      if (!input) continue;
      const copy = writing(this.home, () => files.write(input.packed));
      // This also builds the protocol, so that the threads inherit the build.
      const reason = isModuleKey(input.key) && (await whyUnusable(copy, path));
      if (reason) warn(printable(`${path} runs from its own folder, so do not edit or move it: ${reason}.`));
      else this.copies.set(path, copy);
    }
  }

  /** The scenario, naming the copies. */
  withCopies(scenario: Scenario, pathOf = (copy: string) => copy): Scenario {
    const copied = Object.entries(inputsOf(scenario)).filter(([, path]) => this.copies.has(path));
    return withInputs(scenario, Object.fromEntries(copied.map(([key, path]) => [key, pathOf(this.copies.get(path)!)])));
  }

  /** The same with relative paths, for a scenario file in the study's folder. */
  withRelativeCopies(scenario: Scenario): Scenario {
    return this.withCopies(scenario, (copy) => relative(this.home, copy).replaceAll(sep, '/'));
  }

  /** Throws if an input that has no copy was edited, so that two experiments are never mixed. */
  checkUnedited(scenario: Scenario): void {
    for (const [key, path] of Object.entries(inputsOf(scenario))) {
      if (!this.copies.has(path) && digestOf(key, path) !== this.digest(key, path))
        throw new RunError(`${printable(path)}, or a file that it imports, was edited during the runs`);
    }
  }

  close(): void {
    this.temporary?.remove();
  }
}
