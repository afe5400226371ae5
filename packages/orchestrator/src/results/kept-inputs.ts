import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describeError } from '@floodlab/node-agent/agent';
import { computesPaths, copyInput, type Inputs, inputsOf } from '../scenario/files/inputs.ts';
import { buildModule, isC } from '../scenario/plan/module.ts';
import type { Scenario } from '../scenario/schema/scenario.ts';
import { writing } from './folder.ts';

/** Copies the scenario's files to inputs/, so that a replay does not depend on what becomes of them. */
export async function keepInputs(folder: string, scenario: Scenario, warn: (message: string) => void): Promise<Inputs> {
  const home = join(folder, 'inputs');
  const kept: Inputs = {};
  for (const [key, path] of Object.entries(inputsOf(scenario))) {
    const copy = statSync(path, { throwIfNoEntry: false })?.isFile() && writing(home, () => copyInput(home, key, path));
    // A protocol in C needs no check, since the compiler has named every file that it read.
    const isChecked = key === 'protocol.module' && !isC(path);
    const reason = !copy ? 'it is not a plain file' : isChecked && (await whyUnusable(resolve(home, copy)));
    if (reason) warn(`A replay will need ${path}, which cannot be kept with the results: ${reason}.`);
    else kept[key] = `inputs/${copy}`;
  }
  return kept;
}

/** Why the copy of a protocol cannot stand in for the original. Undefined if it can. */
export async function whyUnusable(copy: string): Promise<string | undefined> {
  if (computesPaths(copy)) return 'it names files by a computed path, and those are not copied';
  return buildModule(copy).then(
    () => undefined,
    (error: unknown) => describeError(error),
  );
}
