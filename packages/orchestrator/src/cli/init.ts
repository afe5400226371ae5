import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { InputError, messageOf } from '../base/errors.ts';
import { PACKAGE_ROOT } from '../base/package-files.ts';
import { printable } from '../base/words.ts';
import { INCLUDE_FOLDER } from '../scenario/plan/compile-c.ts';
import { examples } from './program.ts';

const STARTERS = join(PACKAGE_ROOT, 'examples', 'starter');
const LANGUAGES = ['ts', 'c'] as const;

export function addInit(program: Command): void {
  program
    .command('init')
    .description('write a scenario and a protocol of your own to start from')
    .argument('<dir>', 'the folder to write them in')
    .addOption(new Option('--lang <language>', "the protocol's language").choices(LANGUAGES).default('ts'))
    .addHelpText('after', examples('floodlab init mine', 'floodlab init mine --lang c'))
    .action(init);
}

function init(folder: string, { lang }: { lang: (typeof LANGUAGES)[number] }): void {
  const names = ['scenario.yaml', `protocol.${lang}`];
  const taken = names.map((name) => join(folder, name)).find((path) => existsSync(path));
  if (taken) throw new InputError(`${printable(taken)} exists, and nothing is ever overwritten. Name another folder`);
  try {
    mkdirSync(folder, { recursive: true });
    for (const name of names)
      writeFileSync(join(folder, name), readFileSync(join(STARTERS, lang, name)), { flag: 'wx' });
  } catch (error) {
    throw new InputError(`${printable(folder)} cannot be written to: ${messageOf(error)}`);
  }
  const lines = [
    `${printable(folder)} holds ${names.join(' and ')}. In that folder, run:`,
    '  floodlab run scenario.yaml',
    '  floodlab sweep scenario.yaml --vary protocol.params.gain=0.1,0.3,1',
    ...(lang === 'c' ? [`That needs clang for WebAssembly. floodlab.h is in ${INCLUDE_FOLDER}`] : []),
  ];
  process.stdout.write(`${lines.join('\n')}\n`);
}
