import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { floodlab, read, scratch } from './support/cli.ts';

const LOG = 'when,barn,yard\n05/07/23 23:58,20,50\n05/08/23 00:03,45,14\n';
const SCENARIO = `
topology: { line: 3 }
duration: 7m
events:
  - { at: 0s, nodes: 1, temperature: { file: log.csv, columns: { time: when, celsius: barn }, dates: mdy } }
  - { at: 0s, nodes: 2, temperature: { file: log.csv, columns: { time: when, fahrenheit: yard }, dates: mdy } }`;
const site = (): string => scratch({ 's.yaml': SCENARIO, 'log.csv': LOG });

async function check(folder: string, ...args: string[]) {
  return JSON.parse((await floodlab(folder, ['check', ...args, '--json'])).stdout);
}

test('check shows what each event takes from one file, and a trace from the start is no early fault', async () => {
  const folder = site();
  const both = { file: expect.stringMatching(/log\.csv$/), nodes: 1, readings: 2, spanS: 300 };
  expect(await check(folder, 's.yaml')).toMatchObject({
    traces: [
      { ...both, minCelsius: 20, maxCelsius: 45 },
      { ...both, minCelsius: -10, maxCelsius: 10 },
    ],
    warnings: [],
  });
  expect((await floodlab(folder, ['check', 's.yaml'])).stdout).toContain(
    'log.csv: 2 readings over 5m, -10 to 10 °C, for 1 node, from columns: { time: when, fahrenheit: yard }',
  );
});

test('columns and dates give the run of plain files, and replay from a moved folder', async () => {
  const folder = site();
  const run = (source: string, out: string, cwd = folder) =>
    floodlab(cwd, ['run', source, '--fleet', 'inline', '--out', out]);
  expect((await run('s.yaml', 'a')).stderr).toContain('log.csv: 2 readings over 5m, 20 to 45 °C');
  rmSync(join(folder, 'log.csv'));
  renameSync(join(folder, 'a'), join(folder, 'moved'));
  await run('moved/replay.yaml', 'b');
  const plain = scratch({
    's.yaml': 'topology: { line: 3 }\nduration: 7m\nevents: [{ at: 0s, temperature: { file: p.csv } }]',
    'p.csv': 'time,celsius,node\n0,20,1\n300,45,1\n0,10,2\n300,-10,2\n',
  });
  await run('s.yaml', 'c', plain);
  for (const out of ['moved', 'b']) expect(read(folder, out, 'probes.csv')).toBe(read(plain, 'c', 'probes.csv'));
});

test.for([
  'events.0.temperature.file=here.csv',
  'events.0.temperature={ file: here.csv }',
  'events.0={ at: 0s, temperature: { file: here.csv } }',
  'events=[{ at: 0s, temperature: { file: here.csv } }]',
])('the path in --set %s is from the present folder', async (setting) => {
  const here = scratch({ 'here.csv': 'time,celsius\n0,33\n' });
  const there = scratch({ 's.yaml': 'topology: { line: 2 }\nevents: [{ at: 0s, temperature: { file: no.csv } }]' });
  expect((await check(here, join(there, 's.yaml'), '--set', setting)).traces).toMatchObject([{ maxCelsius: 33 }]);
});

test.for([
  ['time,celsius\n3600,20\n3660,21\n', '', 't.csv does not overlap the run: its first reading falls at 1h'],
  ['time,celsius,node\n0,20,0\n7200,21,1\n', '', 'does not overlap the run for node "1"'],
  ['time,celsius,at\n0,20,barn\n', ', columns: { node: at }', 'all nodes of the event follow them'],
])('warns of %j', async ([text, more, warning]) => {
  const scenario = `topology: { line: 2 }\nduration: 1h\nevents: [{ at: 0s, temperature: { file: t.csv${more} } }]`;
  const folder = scratch({ 't.csv': text, 's.yaml': scenario });
  expect((await check(folder, 's.yaml')).warnings).toEqual([expect.stringContaining(warning)]);
});
