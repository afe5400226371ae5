// Results that commit e0081fe wrote must stay usable. Never write the fixtures again: they stand for users' folders.
//   floodlab run site.yaml --out run     (its scenario is in run/replay.yaml)
//   floodlab run sleeping.yaml --fleet inline --out sleeping
//   floodlab sweep short.yaml --vary protocol.name=rmts,rdc-rmts --seeds 2 --jobs 1 --out sweep
//   floodlab fuzz short.yaml --set protocol.election=false --set expect.maxTimeStep=1us --runs 2 --jobs 1 --out fuzz
// Each report.html is left out, and the original paths in run/summary.json were changed to /home/user/site.
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeReport } from '../packages/orchestrator/src/ui/report/index.ts';
import { floodlab, read } from './support/cli.ts';
import { copyOfFixtures, json, lostFields, succeed } from './support/saved-folders.ts';

/** The headings of the reports that e0081fe drew, and figures from summary.json and sweep.json. */
const SHOWN = {
  run: [
    'Error over time',
    'Error of each node',
    'Recorded',
    'Error by hop',
    'Distribution of the error',
    'MTIE and TDEV',
    'Topology and flood tree',
    'Energy by node',
    'Nodes in sync',
    'Estimated and true delay',
    'Failovers',
    'Faults and root changes',
    'Frames by fate',
    'The host’s load',
    'skew_ppm',
    '1.28 µs',
    '4.17 µs',
  ],
  sweep: [
    'The worst run',
    'Mean global error',
    'Max global error',
    'Mean local error',
    'Synced',
    'Convergence',
    'Traffic',
    'Mean radio power',
    'The figures',
    '1.47 µs',
  ],
};

test.for(['run', 'sweep'] as const)('the report of an old %s is whole, and its expectations stay met', async (name) => {
  const page = read(await writeReport(join(copyOfFixtures('e0081fe'), name)));
  const text = page.replace(/<(script|style)\b.*?<\/\1>|<[^>]*>/gs, ' ').replace(/\s+/g, ' ');
  expect(SHOWN[name].filter((each) => !text.includes(each))).toEqual([]);
  expect(text).not.toMatch(/\b(NaN|undefined)\b/);
  expect(page).toContain('<h2 class="good">');
});

test.for(['replay.yaml', 'summary.json'])(
  'an old %s runs from the copies of its inputs, and writes every file, key and column',
  async (file) => {
    const home = copyOfFixtures('e0081fe');
    await succeed(home, ['run', `run/${file}`, '--fleet', 'inline', '--out', 'again']);
    const scenarioOf = (folder) =>
      JSON.parse(JSON.stringify(json(home, folder, 'summary.json').scenario).replace(/"[^"]*\//g, '"'));
    expect(scenarioOf('again')).toMatchObject(scenarioOf('run'));
    expect(readdirSync(join(home, 'again'))).toEqual(expect.arrayContaining(readdirSync(join(home, 'run'))));
    expect(lostFields(home, 'run', 'again')).toEqual([]);
  },
);

test('an old run is explained, for as long as its replay gives the same readings', async () => {
  const home = copyOfFixtures('e0081fe');
  await succeed(home, ['run', 'run/replay.yaml', '--fleet', 'inline', '--out', 'again']);
  const { exitCode, stdout, stderr } = await floodlab(home, ['explain', 'run']);
  if (read(home, 'again/probes.csv') === read(home, 'run/probes.csv')) {
    // The greatest error in errors.csv.
    expect([exitCode, stdout]).toEqual([0, expect.stringContaining('4.17 µs')]);
  } else {
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining('Run its replay.yaml')]);
  }
});

test('compare sets an old run beside its replay, and finds the same scenario and inputs', async () => {
  const home = copyOfFixtures('e0081fe');
  await succeed(home, ['run', 'run/replay.yaml', '--fleet', 'inline', '--out', 'again']);
  await succeed(home, ['compare', 'run', 'again', '--out', 'both']);
  const { differences, rows } = json(home, 'both/compare.json');
  expect(differences.filter(({ key }) => key !== 'floodlab version')).toEqual([]);
  expect(rows[0].figures.mean_global_us.values[0].mean).toBe(1.283);
});

test.for(['virtual', 'real'])('an old sleeping run in %s time is not explained, and is told why', async (time) => {
  const home = copyOfFixtures('e0081fe');
  const summary = json(home, 'sleeping/summary.json');
  writeFileSync(join(home, 'sleeping/summary.json'), JSON.stringify({ ...summary, host: { ...summary.host, time } }));
  const { exitCode, stderr } = await floodlab(home, ['explain', 'sleeping']);
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining('a sleeping node kept its main crystal')]);
});

test('report and compare open an old sleeping run, and compare names its one crystal as a difference', async () => {
  const home = copyOfFixtures('e0081fe');
  await succeed(home, ['report', 'sleeping']);
  expect(read(home, 'sleeping/report.html')).toContain('1.54 µs');
  await succeed(home, ['run', 'sleeping/replay.yaml', '--fleet', 'inline', '--out', 'again']);
  await floodlab(home, ['compare', 'sleeping', 'again', '--out', 'both']);
  const { differences, rows } = json(home, 'both/compare.json');
  expect(differences).toContainEqual({ key: 'clock.sleepTimer', values: ['main', null] });
  expect(rows[0].figures.mean_global_us.values[0].mean).toBeCloseTo(0.79, 2);
});

test('a sweep still writes every key and column, and compare pairs its seeds with the old ones', async () => {
  const home = copyOfFixtures('e0081fe');
  const options = ['--vary', 'protocol.name=rmts,rdc-rmts', '--seeds', '2', '--jobs', '1'];
  await succeed(home, ['sweep', 'short.yaml', ...options, '--out', 'again']);
  expect(lostFields(home, 'sweep', 'again')).toEqual([]);
  await succeed(home, ['compare', 'sweep', 'again', '--out', 'both']);
  const { differences, rows } = json(home, 'both/compare.json');
  expect(differences.filter(({ key }) => key !== 'floodlab version')).toEqual([]);
  const { values, changes } = rows[0].figures.mean_global_us;
  // From runs.csv.
  expect([values[0].bySeed, changes[1].test]).toEqual([{ 1: 0.626, 2: 0.776 }, 'paired']);
});

test('fuzz still writes every key', async () => {
  const home = copyOfFixtures('e0081fe');
  const options = ['--set', 'protocol.election=false', '--set', 'expect.maxTimeStep=1us', '--runs', '2', '--jobs', '1'];
  const { exitCode, stderr } = await floodlab(home, ['fuzz', 'short.yaml', ...options, '--out', 'again']);
  expect(exitCode, stderr).toBe(1);
  expect(lostFields(home, 'fuzz', 'again').filter((field) => field.startsWith('fuzz.json'))).toEqual([]);
});

test('an old finding of fuzz still fails the same expectation', async () => {
  const args = ['run', 'fuzz/maxTimeStep.yaml', '--fleet', 'inline', '--json'];
  const { exitCode, stdout } = await floodlab(copyOfFixtures('e0081fe'), args);
  expect(exitCode).toBe(1);
  const { met, actual } = JSON.parse(stdout).expectations.find(({ name }) => name === 'maxTimeStep');
  expect([met, actual > 1]).toEqual([false, true]);
});

test.for(['sweep', 'fuzz'])(
  'an old %s is not mixed with runs of another build, and is left as it was',
  async (name) => {
    const home = copyOfFixtures('e0081fe');
    const contents = () => readdirSync(join(home, name)).map((file) => [file, read(home, name, file)]);
    const before = contents();
    const { exitCode, stderr } = await floodlab(home, [name, '--resume', name]);
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining("floodlab's version: was 0.1.0+f57036e736e0")]);
    expect(contents()).toEqual(before);
  },
);
