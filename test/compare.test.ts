import { cpSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cardOf, openReport } from './support/browser.ts';
import { floodlab, read, scratch } from './support/cli.ts';

const RMTS = { 's.yaml': 'topology: { line: 4 }\nduration: 10m\nprotocol: { name: rmts }' };
const LONGER = ['--set', 'links.delay=13.3us'];

async function compared(folder, ...sides) {
  const { exitCode, stdout, stderr } = await floodlab(folder, ['compare', ...sides, '--out', 'out']);
  expect(exitCode, stderr).toBe(0);
  expect(stdout.split('\n').filter(({ length }) => length > 80)).toEqual([]);
  return { ...JSON.parse(read(folder, 'out/compare.json')), text: stdout.replaceAll(/\s+/g, ' ') };
}

test('sweeps: a longer delay is worse beyond the scatter, and changes no traffic', async (context) => {
  const folder = scratch(RMTS);
  const sweep = ['sweep', 's.yaml', '--seeds', '4', '--vary', 'links.loss=0%,1%', '--out'];
  await floodlab(folder, [...sweep, 'a']);
  await floodlab(folder, [...sweep, 'b', ...LONGER]);
  const { differences, rows, text } = await compared(folder, 'a', 'b');
  expect(differences).toEqual([{ key: 'links.delay', values: ['3.3us', '13.3us'] }]);
  const { mean_global_us: error, broadcasts_per_node_hour: traffic } = rows[0].figures;
  // Three hops of 10 µs.
  expect(error.changes[1]).toMatchObject({ verdict: 'worse', test: 'paired', difference: expect.closeTo(30, -0.5) });
  expect(traffic.changes[1].verdict).toBe('same');
  expect(text).toMatch(/Mean global error [^W]* WORSE/);
  const page = await openReport(context, folder, 'out');
  expect(await page.locator('.verdict.bad').textContent()).toMatch(/links.loss=1%, B: Mean global error \+.*WORSE/);
  expect(await cardOf(page, 'Mean global error').locator('.legend li').allTextContents()).toEqual(['A', 'B']);
});

test('runs: it lays the plots over each other, and cannot tell what is chance', async (context) => {
  const folder = scratch(RMTS);
  const run = ['run', 's.yaml', '--fleet', 'inline', '--out'];
  await floodlab(folder, [...run, 'a']);
  await floodlab(folder, [...run, '<img src=x>', ...LONGER]);
  const { rows, text } = await compared(folder, 'a', '<img src=x>');
  expect(rows[0].figures.mean_global_us.changes[1]).toMatchObject({ verdict: 'unknown', p: null });
  expect(text).toContain('Single runs cannot tell');
  const legend = cardOf(await openReport(context, folder, 'out'), 'Global error over time').locator('.legend li');
  expect(await legend.allTextContents()).toEqual(expect.arrayContaining(['A: a', 'B: <img src=x>']));
});

test.for([
  ['run', '--fleet', 'inline'],
  ['sweep', '--seeds', '1'],
])('%s: a changed import of a protocol shows, and a moved file does not', async (command) => {
  const folder = scratch();
  const files = {
    's.yaml': 'topology: { file: net.csv }\nduration: 6m\nprotocol: { module: p.mjs }\nchaos: { every: 1m }',
    'net.csv': 'from,to\na,b\nb,c\n',
    'p.mjs': `import './helper.mjs';\n${read('examples/own-protocol.mjs')}`,
  };
  for (const name of ['a', 'b']) {
    const home = scratch({ ...files, 'helper.mjs': `// ${name}` });
    await floodlab(home, [...command, 's.yaml', '--out', join(folder, name)]);
  }
  expect((await compared(folder, 'a', 'b')).differences.map(({ key }) => key)).toEqual(['protocol.module contents']);
});

test('refuses what it cannot compare, and leaves nothing behind', async () => {
  const folder = scratch();
  cpSync('test/fixtures/format-1', folder, { recursive: true });
  const refuses = async (args, message) => {
    const { exitCode, stderr } = await floodlab(folder, ['compare', ...args.split(' ')]);
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining(message)]);
  };
  await refuses('run', 'takes 2 to 8 folders');
  await refuses('run sweep', 'run is a run and sweep is a sweep');
  await refuses('run gone', 'there is no folder gone');
  await refuses('run run --out sweep', 'already holds results');
  const runs = read(folder, 'sweep/runs.csv');
  for (const [from, to, message] of [
    ['0.709', '0.7', 'comes to 0.77'],
    [/rmts,2.*\n/, '', 'it has 1 finished runs of "rmts"'],
    [/,/g, ';', 'has no column protocol.name'],
  ]) {
    writeFileSync(join(folder, 'sweep/runs.csv'), runs.replace(from, to));
    await refuses('sweep sweep', message);
  }
  expect(existsSync(join(folder, 'runs'))).toBe(false);
});

test('a network that goes deaf is worse, and none of its errors is better', async () => {
  const folder = scratch({ 's.yaml': 'topology: { line: 6 }\nduration: 12m' });
  const deaf = 'events=[{at: 4m, links: {loss: 100%}}, {at: 4m, links: {loss: 0%, between: [0, 1]}}]';
  await floodlab(folder, ['sweep', 's.yaml', '--out', 'a']);
  await floodlab(folder, ['sweep', 's.yaml', '--out', 'b', '--set', deaf]);
  const { rows, text } = await compared(folder, 'a', 'b');
  expect(rows[0].figures.mean_global_us.changes[1].verdict).toBe('less-measured');
  expect(rows[0].figures.synced_fraction.changes[1].verdict).toBe('worse');
  // Two nodes of six still hear each other.
  expect(text).toContain('33.33% of readings measured, against 100% in A');
  expect(text).not.toMatch(/error [^A-Z]*BETTER/);
  const gate = async (...sides) => (await floodlab(folder, ['compare', ...sides, '--fail-on-worse'])).exitCode;
  expect([await gate('a', 'b'), await gate('a', 'a')]).toEqual([1, 0]);
});

test('dead nodes do not make an error better, and do not pass the gate', async () => {
  const folder = scratch({ 's.yaml': 'topology: { line: 6 }\nduration: 12m' });
  await floodlab(folder, ['sweep', 's.yaml', '--out', 'a']);
  await floodlab(folder, ['sweep', 's.yaml', '--out', 'b', '--set', 'events=[{at: 4m, kill: 2-5}]']);
  const { exitCode, stdout } = await floodlab(folder, ['compare', 'a', 'b', '--fail-on-worse', '--json']);
  const [{ figures, outcomes }] = JSON.parse(stdout).rows;
  expect([exitCode, figures.mean_global_us.changes[1].verdict]).toEqual([1, 'less-measured']);
  expect(outcomes[1].measuredFraction).toBeCloseTo(2 / 6, 6);
});
