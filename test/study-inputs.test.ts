import { appendFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { eventually, floodlab, read, scratch } from './support/cli.ts';
import { project } from './support/modules.ts';
import { finishedRuns, redis, tablesOf, watched, worker } from './support/queue.ts';

const { sweep } = await import(resolve('dist/index.js'));

const PROTOCOL = read('examples/own-protocol.mjs').replace('settings.priorDelay', 'DELAY');
const FILES = {
  's.yaml': `
topology: { file: line.csv }
duration: 20m
protocol: { module: p.mjs, election: false }
events: [{ at: 6m, temperature: { file: heat.csv }, nodes: b }]`,
  'line.csv': 'from,to\na,b\nb,c\n',
  'heat.csv': 'time,celsius\n0,20\n600,25\n',
  'p.mjs': `import { DELAY } from './delay.mjs';\n${PROTOCOL}`,
  'delay.mjs': 'export const DELAY = 3;',
};
const EDITED = {
  's.yaml': 'topology: { line: 9 }',
  'line.csv': 'from,to\na,b\nb,c\nc,d\n',
  'heat.csv': 'time,celsius\n0,20\n60,80\n',
  'delay.mjs': 'export const DELAY = 100;',
};
const SWEEP = ['sweep', 's.yaml', '--seeds', '8'];

function write(folder, files) {
  for (const [name, text] of Object.entries<string>(files)) writeFileSync(join(folder, name), text);
}

/** The second row repeats the first, so a warning comes between the study's start and its first run. */
function sweepThat(path, atStart) {
  const onMessage = (message) => message.includes('the same scenario') && atStart();
  return sweep(path, { vary: { 'links.loss': ['0%', '0.0%'] }, seeds: 1, jobs: 1, onMessage });
}

test("a program's sweep, with no folder, does not see its files go", async () => {
  const folder = scratch(FILES);
  const path = join(folder, 's.yaml');
  const untouched = await sweepThat(path, () => {});
  expect(await sweepThat(path, () => rmSync(folder, { recursive: true }))).toEqual(untouched);
  expect(() => readdirSync(folder)).toThrow('ENOENT');
  expect(untouched.failures).toEqual([]);
});

test.for([
  { args: SWEEP, name: 'sweep.json' },
  { args: ['fuzz', 's.yaml', '--runs', '8'], name: 'fuzz.json' },
])('edits that are undone before a $args.0 is resumed leave no trace', async ({ args, name }) => {
  const [folder, other] = [scratch(FILES), scratch(FILES)];
  const whole = floodlab(other, [...args, '--jobs', '1', '--out', 'out']);
  const first = floodlab(folder, [...args, '--jobs', '1', '--out', 'out']);
  await eventually(() => finishedRuns(folder, 'out') > 0);
  write(folder, EDITED);
  const before = finishedRuns(folder, 'out');
  await eventually(() => finishedRuns(folder, 'out') >= before + 2 || first.exitCode !== null);
  first.kill('SIGINT');
  await first;
  write(folder, FILES);
  const resumed = await floodlab(folder, [args[0], '--resume', 'out']);
  expect(resumed.exitCode, resumed.stderr).toBe((await whole).exitCode);
  expect(read(folder, 'out', name)).toBe(read(other, 'out', name));
});

test('edits while a study waits for a worker do not reach it', async (context) => {
  const [server, folder] = [await redis(context), scratch(FILES)];
  const args = [...SWEEP, '--seeds', '2'];
  await floodlab(folder, [...args, '--out', 'local']);
  const study = watched(folder, [...args, '--queue', server.url, '--out', 'out']);
  await study.says('no worker');
  write(folder, EDITED);
  await worker(server.url, ['--allow-code']);
  await study.child;
  expect(tablesOf(folder, 'out')).toEqual(tablesOf(folder, 'local'));
});

test('a protocol that needs a package runs in its place, and an edit then ends the study', async () => {
  const home = project('p.mjs', {
    'p.mjs': `import { DELAY } from 'delay';\n${PROTOCOL}`,
    'node_modules/delay/index.js': 'exports.DELAY = 3;',
  });
  const path = join(home, 's.json');
  const { rows } = await sweepThat(path, () => {});
  expect(rows[0].runs).toMatchObject({ finished: 1, failed: 0 });
  await expect(sweepThat(path, () => appendFileSync(join(home, 'p.mjs'), '\n'))).rejects.toThrow('was edited');
});

test.for([
  ["readFileSync(new URL('./' + 'delay.json', import.meta.url))", true],
  ["readFileSync(new URL('./delay' + '.json', import.meta.url))", true],
  ["readFileSync(import.meta.dirname + '/delay.json')", true],
  ["readFileSync(new URL('./delay.json', import.meta.url))", false],
] as const)('a protocol whose factory calls %s finds its file', async ([call, isInPlace]) => {
  const home = project('p.mjs', {
    'p.mjs': `import { readFileSync } from 'node:fs';
      import inner from './inner.mjs';
      export default (...parts) => (${call}, inner(...parts));`,
    'inner.mjs': read('examples/own-protocol.mjs'),
    'delay.json': '3',
  });
  const messages: string[] = [];
  const { rows } = await sweep(join(home, 's.json'), { seeds: 1, onMessage: (text) => messages.push(text) });
  expect(rows[0].runs).toMatchObject({ finished: 1, failed: 0 });
  expect(messages.join().includes('p.mjs runs from its own folder')).toBe(isInPlace);
});
