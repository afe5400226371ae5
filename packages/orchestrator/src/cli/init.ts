import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { InputError, messageOf } from '../base/errors.ts';
import { PACKAGE_ROOT } from '../base/package-files.ts';
import { printable } from '../base/words.ts';
import { INCLUDE_FOLDER } from '../scenario/plan/compile-c.ts';
import { examples } from './program.ts';
import { SCHEMA_FILE, schemaText } from './schema.ts';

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
  const starter = (name: string): string => readFileSync(join(STARTERS, lang, name), 'utf8');
  // The schema is copied, since a path into the installed package would not hold on another machine.
  const files = {
    'scenario.yaml': `# yaml-language-server: $schema=${SCHEMA_FILE}\n${starter('scenario.yaml')}`,
    [`protocol.${lang}`]: starter(`protocol.${lang}`),
    [SCHEMA_FILE]: schemaText(),
  };
  const names = Object.keys(files);
  const taken = names.map((name) => join(folder, name)).find((path) => existsSync(path));
  if (taken) throw new InputError(`${printable(taken)} exists, and nothing is ever overwritten. Name another folder`);
  try {
    mkdirSync(folder, { recursive: true });
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text, { flag: 'wx' });
  } catch (error) {
    throw new InputError(`${printable(folder)} cannot be written to: ${messageOf(error)}`);
  }
  const lines = [
    `${printable(folder)} holds ${names[0]}, ${names[1]} and, for your editor, ${SCHEMA_FILE}. In that folder, run:`,
    '  floodlab run scenario.yaml',
    '  floodlab sweep scenario.yaml --vary protocol.params.gain=0.1,0.3,1',
    ...(lang === 'c' ? [`That needs clang for WebAssembly. floodlab.h is in ${INCLUDE_FOLDER}`] : []),
  ];
  process.stdout.write(`${lines.join('\n')}\n`);
}
