import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describeError } from '@floodlab/node-agent/agent';
import { copyInput, type Inputs, inputsOf } from '../scenario/files/inputs.ts';
import { buildModule, isC } from '../scenario/plan/module.ts';
import type { Scenario } from '../scenario/schema/scenario.ts';
import { writing } from './folder.ts';

/** Copies the scenario's files to inputs/, so that a replay does not depend on what becomes of them. */
export async function keepInputs(folder: string, scenario: Scenario, warn: (message: string) => void): Promise<Inputs> {
  const home = join(folder, 'inputs');
  const kept: Inputs = {};
  for (const [key, path] of Object.entries(inputsOf(scenario))) {
    const copy = statSync(path, { throwIfNoEntry: false })?.isFile() && writing(home, () => copyInput(home, key, path));
    const fault = !copy ? 'it is not a plain file' : needsTrial(key, path) && (await faultOf(resolve(home, copy)));
    if (fault) warn(`A replay will need ${path}, which cannot be kept with the results: ${fault}.`);
    else kept[key] = `inputs/${copy}`;
  }
  return kept;
}

/** For C, the compiler has named every file that it read. */
function needsTrial(key: string, path: string): boolean {
  return key === 'protocol.module' && !isC(path);
}

/** Why the protocol cannot be built, if it cannot. */
export function faultOf(module: string): Promise<string | undefined> {
  return buildModule(module).then(
    () => undefined,
    (error: unknown) => describeError(error),
  );
}
