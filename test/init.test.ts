import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { floodlab, read, scratch } from './support/cli.ts';
import { needsClang } from './support/toolchain.ts';

test.for(['ts', 'c'])('what init writes in %s runs, and its parameter can be swept', async (lang, context) => {
  if (lang === 'c') needsClang(context);
  const home = scratch();
  await floodlab(home, ['init', 'new/mine', '--lang', lang], { reject: true });
  const run = await floodlab(home, ['run', 'new/mine/scenario.yaml', '--fleet', 'inline', '--out', 'run']);
  expect(run).toMatchObject({ exitCode: 0, stderr: '' });
  expect(read(home, 'run/records.csv')).toContain(',skew_ppm,');
  const vary = ['--vary', 'protocol.params.gain=0.1,1', '--seeds', '1', '--json'];
  const { stdout } = await floodlab(home, ['sweep', 'new/mine/scenario.yaml', ...vary], { reject: true });
  const [smooth, raw] = JSON.parse(String(stdout)).rows.map((row) => row.meanGlobalErrorUs.mean);
  expect(smooth).not.toBe(raw);
});

test('init points the editor at the schema that the package ships', async () => {
  const home = scratch();
  await floodlab(home, ['init', '.'], { reject: true });
  const [, file] = /^# yaml-language-server: \$schema=(.*)/.exec(read(home, 'scenario.yaml'))!;
  expect(read(home, file)).toBe(read('dist/scenario.schema.json'));
  expect(JSON.parse(read(home, file)).properties).toHaveProperty('topology');
});

test('init overwrites nothing', async () => {
  const home = scratch({ 'protocol.ts': 'mine' });
  expect((await floodlab(home, ['init', '.'])).exitCode).toBe(2);
  expect([readdirSync(home), read(home, 'protocol.ts')]).toEqual([['protocol.ts'], 'mine']);
});
