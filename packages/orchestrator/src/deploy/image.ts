import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { describeError } from '@floodlab/node-agent/agent';
import { InputError } from '../base/errors.ts';
import { PACKAGE_ROOT } from '../base/package-files.ts';
import { copyInput } from '../scenario/files/inputs.ts';
import { buildModule, isC } from '../scenario/plan/module.ts';
import type { Scenario } from '../scenario/schema/scenario.ts';
import { choicesOf } from '../settings/protocols.ts';
import type { CBuild } from '../settings/settings.ts';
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
  const { topology, mobility } = scenario;
  if ('file' in topology)
    topology.file = `topology/${copyInput(join(home, 'topology'), 'topology.file', topology.file)}`;
  if (mobility) mobility.file = copyInput(home, 'mobility.file', mobility.file);
  const copies = new Map<string, string>();
  for (const [, choice] of choicesOf(scenario)) {
    if (!choice.module) continue;
    const build = JSON.stringify([choice.module, choice.c]);
    const folder = copies.size === 0 ? 'protocol' : `protocol-${copies.size + 1}`;
    copies.set(build, copies.get(build) ?? (await copyProtocol(home, folder, choice.module, choice.c)));
    choice.module = copies.get(build)!;
    delete choice.c;
  }
  for (const [index, { temperature }] of scenario.events.entries()) {
    if (typeof temperature !== 'object') continue;
    temperature.file = `temperature/${copyInput(join(home, 'temperature'), `events.${index}`, temperature.file)}`;
  }
  const file = `${slugOf(label) || 'scenario'}.yaml`;
  writeFileSync(join(home, file), yamlOf(scenario));
  return `scenario/${file}`;
}

/** Copies the protocol and the files that it names by a relative path. Loading the copy checks that it is whole. */
async function copyProtocol(home: string, folder: string, module: string, c: CBuild | undefined): Promise<string> {
  const copy = `${folder}/${copyInput(join(home, folder), 'protocol.module', module)}`;
  if (isC(module)) {
    // The containers have no clang.
    const compiled = `${folder}/${basename(module, '.c')}.wasm`;
    writeFileSync(join(home, compiled), (await buildModule(module, c)).wasm!);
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
