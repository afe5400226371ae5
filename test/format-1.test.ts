// Results that version 0.1.0 wrote must stay usable. Never write the fixtures again: they stand for users' folders.
//   floodlab run restart.yaml --out run     (its scenario is in run/replay.yaml)
//   floodlab sweep short.yaml --vary protocol.name=rmts,rdc-rmts --seeds 2 --out sweep
import { expect, test } from 'vitest';
import { read } from './support/cli.ts';
import { copyOfFixtures, json, lostFields, succeed } from './support/saved-folders.ts';

test.for([
  // The mean global error in summary.json, and that of the first row in sweep.json.
  ['run', '0.734'],
  ['sweep', '0.78'],
])('report opens an old %s folder, and shows its figures', async ([folder, figure]) => {
  const home = copyOfFixtures('format-1');
  await succeed(home, ['report', folder]);
  const text = read(home, folder, 'report.html').replace(/<[^>]*>/g, ' ');
  expect(text).toContain('rdc-rmts');
  expect(text).toContain(figure);
});

test.for(['replay.yaml', 'summary.json'])('an old %s runs with the same scenario', async (file) => {
  const home = copyOfFixtures('format-1');
  await succeed(home, ['run', `run/${file}`, '--fleet', 'inline', '--out', 'again']);
  expect(json(home, 'again/summary.json').scenario).toMatchObject(json(home, 'run/summary.json').scenario);
});

test('a run still writes every key and column', async () => {
  const home = copyOfFixtures('format-1');
  await succeed(home, ['run', 'run/replay.yaml', '--out', 'again']);
  expect(lostFields(home, 'run', 'again')).toEqual([]);
});

test('a sweep still writes every key and column', async () => {
  const home = copyOfFixtures('format-1');
  const options = ['--vary', 'protocol.name=rmts,rdc-rmts', '--seeds', '2', '--jobs', '1'];
  await succeed(home, ['sweep', 'short.yaml', ...options, '--out', 'again']);
  expect(lostFields(home, 'sweep', 'again')).toEqual([]);
});

test('compare sets an old run beside its replay, and finds the same scenario', async () => {
  const home = copyOfFixtures('format-1');
  await succeed(home, ['run', 'run/replay.yaml', '--fleet', 'inline', '--out', 'again']);
  await succeed(home, ['compare', 'run', 'again', '--out', 'both']);
  const { differences, rows } = json(home, 'both/compare.json');
  expect(differences.filter(({ key }) => key !== 'floodlab version')).toEqual([]);
  expect(rows[0].figures.mean_global_us.values[0].mean).toBe(0.734);
});

test('compare pairs the seeds of an old sweep with those of a new one', async () => {
  const home = copyOfFixtures('format-1');
  await succeed(home, ['sweep', 'short.yaml', '--vary', 'protocol.name=rdc-rmts,rmts', '--seeds', '2', '--out', 'new']);
  await succeed(home, ['compare', 'sweep', 'new', '--out', 'both']);
  const { notes, rows } = json(home, 'both/compare.json');
  expect(notes).toEqual([
    expect.stringContaining('sweep did not record its scenario'),
    expect.stringContaining('how much was measured'),
  ]);
  const { values, changes } = rows[0].figures.mean_global_us;
  // From runs.csv.
  expect([values[0].bySeed, changes[1].test]).toEqual([{ 1: 0.709, 2: 0.851 }, 'paired']);
});
