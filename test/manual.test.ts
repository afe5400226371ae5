// The manual stays true: its links lead somewhere, its tables follow the schema, and its commands print what it shows.
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { PAGE, withKeyTables } from '../scripts/key-tables.mjs';
import { CLI, scratch } from './support/cli.ts';

const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];
const BLOCK = /^```(\w+)(?: (\S+))?\n([^]*?)^```/gm;
const textOf = (page) => readFileSync(page, 'utf8');

function anchorsOf(page) {
  const headings =
    textOf(page)
      .replace(BLOCK, '')
      .match(/(?<=^#+ ).*/gm) ?? [];
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d -]/gu, '')
      .replaceAll(' ', '-'),
  );
}

test.for(PAGES)('every link of %s leads to a file and a heading', (page) => {
  const links = [
    ...textOf(page)
      .replace(BLOCK, '')
      .matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]*))?\)/g),
  ];
  const broken = links.filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(target) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test('every page that the code names exists', () => {
  const files = [
    'packages/node-agent/src',
    'packages/orchestrator/src',
    'examples',
    'topologies',
    'include',
    'proto',
  ].flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' }).flatMap((name) =>
      /\.\w+$/.test(name) ? join(folder, name) : [],
    ),
  );
  const named = new Set(files.flatMap((file) => textOf(file).match(/docs\/[\w-]+\.md/g) ?? []));
  expect(named.size).toBeGreaterThan(5);
  expect([...named].filter((page) => !existsSync(page))).toEqual([]);
});

test('the tables of keys are those of the schema; if not, run npm run docs', () => {
  expect(textOf(PAGE)).toContain('| `links.delay` | `3.3us` |');
  expect(textOf(PAGE)).toBe(withKeyTables(textOf(PAGE)));
});

// A block with a name after its language is saved as that file. In a block of `console`, each command is run, and must
// print the lines below it, where `...` stands for any lines. Commands that take long stand in blocks of `sh`.
test.for(PAGES.filter((page) => textOf(page).includes('```console')))(
  'the commands of %s print what it shows',
  async (page) => {
    const cwd = scratch();
    symlinkSync(resolve('examples'), join(cwd, 'examples'));
    for (const [, language, file, body] of textOf(page).matchAll(BLOCK)) {
      if (file) writeFileSync(join(cwd, file), body);
      if (language !== 'console') continue;
      for (const step of body.replaceAll('\\\n', '').split(/^\$ /m).slice(1)) {
        const [command, ...shown] = step.trimEnd().split('\n');
        const script = `floodlab() { "$NODE" "$CLI" "$@"; }; ${command}`;
        const { stdout, stderr, exitCode } = await execa('sh', ['-c', script], {
          cwd,
          reject: false,
          env: { NODE: process.execPath, CLI },
        });
        const isRefusal = shown[0]?.startsWith('error:');
        expect(isRefusal ? [2] : [0, 1], `${command}\n${stderr}`).toContain(exitCode);
        let rest = `\n${isRefusal ? stderr : stdout}\n`;
        for (const lines of shown
          .join('\n')
          .split(/\n?^\.\.\.$\n?/m)
          .filter(Boolean)) {
          expect(rest, command).toContain(`\n${lines}\n`);
          rest = rest.slice(rest.indexOf(`\n${lines}\n`) + lines.length);
        }
      }
    }
  },
);
