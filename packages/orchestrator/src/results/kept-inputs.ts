import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describeError } from '@floodlab/node-agent/agent';
import { computesPaths, copyInput, type Inputs, inputsOf, isModuleKey } from '../scenario/files/inputs.ts';
import { buildModule, buildsOf, isC } from '../scenario/plan/module.ts';
import { choicesOf, movedTo } from '../settings/protocols.ts';
import type { Scenario } from '../scenario/schema/scenario.ts';
import { writing } from './folder.ts';

/** Copies the scenario's files to inputs/, so that a replay does not depend on what becomes of them. */
export async function keepInputs(folder: string, scenario: Scenario, warn: (message: string) => void): Promise<Inputs> {
  const home = join(folder, 'inputs');
  const kept: Inputs = {};
  /** A rolling upgrade names one module in many events. */
  const modules = new Map<string, string>();
  for (const [key, path] of Object.entries(inputsOf(scenario))) {
    const earlier = isModuleKey(key) ? modules.get(path) : undefined;
    if (earlier !== undefined) {
      if (kept[earlier]) kept[key] = kept[earlier];
      continue;
    }
    if (isModuleKey(key)) modules.set(path, key);
    const copy =
      statSync(path, { throwIfNoEntry: false })?.isFile() &&
      writing(home, () => copyInput(home, key, path, ownBuildsOf(path, scenario)));
    // A protocol in C needs no check, since the compiler has named every file that it read.
    const isChecked = isModuleKey(key) && !isC(path);
    const reason = !copy ? 'it is not a plain file' : isChecked && (await whyUnusable(resolve(home, copy), path));
    if (reason) warn(`A replay will need ${path}, which cannot be kept with the results: ${reason}.`);
    else kept[key] = `inputs/${copy}`;
  }
  return kept;
}

/** An earlier run in this process may have built the same module from other files. */
function ownBuildsOf(module: string, scenario: Scenario): ReturnType<typeof buildsOf> {
  const own = choicesOf(scenario).flatMap(([, choice]) => (choice.module === module ? [JSON.stringify(choice.c)] : []));
  return buildsOf(module).filter(({ c }) => own.includes(JSON.stringify(c)));
}

/** Why the copy of a protocol cannot stand in for the original. Undefined if it can. */
export async function whyUnusable(copy: string, module: string): Promise<string | undefined> {
  if (computesPaths(copy)) return 'it names files by a computed path, and those are not copied';
  const builds = buildsOf(module);
  try {
    for (const { c } of builds.length > 0 ? builds : [{ c: undefined }])
      await buildModule(copy, movedTo({ module, c }, copy).c);
    return undefined;
  } catch (error) {
    return describeError(error);
  }
}
