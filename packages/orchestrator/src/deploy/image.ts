import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { describeError } from '@floodlab/node-agent/agent';
import { InputError } from '../base/errors.ts';
import { PACKAGE_ROOT } from '../base/package-files.ts';
import { copyInput } from '../scenario/files/inputs.ts';
import { buildModule, isC } from '../scenario/plan/module.ts';
import type { Scenario } from '../scenario/schema/scenario.ts';
import { slugOf } from './service-names.ts';
import { yamlOf } from '../base/text.ts';

/** Parts of the package that no run reads. */
const LEFT_OUT = ['dist/types', 'docs', 'examples'].map((path) => join(PACKAGE_ROOT, path));

/** Fills `folder` with floodlab, the scenario and every file that it names. Returns the scenario's path in there. */
export async function writeImage(folder: string, given: Scenario, label: string): Promise<string> {
  const { files }: { files: string[] } = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8'));
  const filter = (path: string): boolean => !LEFT_OUT.includes(path);
  for (const name of ['package.json', 'LICENSE', ...files]) {
    cpSync(join(PACKAGE_ROOT, name), join(folder, name), { recursive: true, filter });
  }
  const home = join(folder, 'scenario');
  mkdirSync(home);
  const scenario = structuredClone(given);
  const { topology, mobility, protocol } = scenario;
  if ('file' in topology)
    topology.file = `topology/${copyInput(join(home, 'topology'), 'topology.file', topology.file)}`;
  if (mobility) mobility.file = copyInput(home, 'mobility.file', mobility.file);
  if (protocol.module) protocol.module = await copyProtocol(home, protocol.module);
  for (const [index, { temperature }] of scenario.events.entries()) {
    if (typeof temperature !== 'object') continue;
    temperature.file = `temperature/${copyInput(join(home, 'temperature'), `events.${index}`, temperature.file)}`;
  }
  const file = `${slugOf(label) || 'scenario'}.yaml`;
  writeFileSync(join(home, file), yamlOf(scenario));
  return `scenario/${file}`;
}

/** Copies the protocol and the files that it names by a relative path. Loading the copy checks that it is whole. */
async function copyProtocol(home: string, module: string): Promise<string> {
  const copy = `protocol/${copyInput(join(home, 'protocol'), 'protocol.module', module)}`;
  if (isC(module)) {
    // The containers have no clang.
    const compiled = `protocol/${basename(module, '.c')}.wasm`;
    writeFileSync(join(home, compiled), (await buildModule(module)).wasm!);
    return compiled;
  }
  await buildModule(join(home, copy)).catch((error: unknown) => {
    const reason = describeError(error).replaceAll(dirname(join(home, copy)), () => dirname(module));
    throw new InputError(
      `${module} cannot run in a container, which has only the files that it imports by a relative path: ${reason}. ` +
        'Bundle it into one .mjs file',
    );
  });
  return copy;
}
