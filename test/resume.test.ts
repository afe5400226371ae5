import { appendFileSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventually, floodlab, read, scratch } from './support/cli.ts';
import { finishedRuns, STUDIES, STUDY_FILES, tablesOf } from './support/queue.ts';

test.for([
  ['sweep', 'SIGKILL', 6],
  ['fuzz', 'SIGINT', 4],
] as const)('a %s that got %s goes on to the same tables', async ([kind, signal, runs]) => {
  const folder = scratch(STUDY_FILES);
  // Long enough that the signal comes before the end.
  const args = [...STUDIES[kind], '--set', 'measure.every=1s', '--jobs', '1'];
  const whole = floodlab(folder, [...args, '--out', 'whole']);
  const first = floodlab(folder, [...args, '--out', 'out']);
  await eventually(() => finishedRuns(folder, 'out') >= runs);
  first.kill('SIGSTOP');
  const second = await floodlab(folder, [kind, '--resume', 'out']);
  expect(second).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(`in use by process ${first.pid}`) });
  first.kill(signal);
  first.kill('SIGCONT');
  await first;
  const kept = finishedRuns(folder, 'out');
  // One figure is damaged, and the last line is cut.
  const log = read(folder, 'out/outcomes.jsonl');
  writeFileSync(join(folder, 'out/outcomes.jsonl'), log.replace('"mean":', '"mean":1') + log.slice(0, 100));

  const resumed = await floodlab(folder, [...args, '--resume', 'out']);
  expect(resumed.stderr).toContain(`resuming after ${kept - 1} finished runs`);
  expect(resumed.exitCode).toBe((await whole).exitCode);
  expect(tablesOf(folder, 'out')).toEqual(tablesOf(folder, 'whole'));
  expect(kept).toBeLessThan(finishedRuns(folder, 'whole'));
  // No run but the damaged one was done twice.
  expect(finishedRuns(folder, 'out')).toBeLessThanOrEqual(finishedRuns(folder, 'whole') + 1);
});

test('a changed study is refused by name, and its folder is left as it was', async () => {
  const folder = scratch(STUDY_FILES);
  const args = ['sweep', 's.yaml', '--seeds', '1', '--vary', 'links.loss=0%,5%'];
  await floodlab(folder, [...args, '--out', 'out'], { reject: true });
  const before = tablesOf(folder, 'out');
  const refused = async (words, reason) =>
    expect(await floodlab(folder, [...words, '--resume', 'out'])).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining(reason),
    });
  await Promise.all([
    refused([...args, '--seeds', '2'], '--seeds: was 1, is 2'),
    refused([...args, '--set', 'duration=2h'], 'duration: was 1h, is 2h'),
    refused(args.with(-1, 'links.loss=0%,6%'), '--vary: was links.loss=0%,5%, is links.loss=0%,6%'),
    refused(['fuzz'], 'out is from floodlab sweep'),
    refused([...args, '--out', 'elsewhere'], 'leave out --out'),
  ]);
  appendFileSync(join(folder, 'heat.csv'), '05/08/23 00:10,30\n');
  await refused(['sweep'], 'events.0.temperature.file contents: was');
  writeFileSync(join(folder, 'out/resume.json'), '{"format":1}');
  await refused(args, 'resume.json cannot be read');
  expect(tablesOf(folder, 'out')).toEqual(before);
  expect(existsSync(join(folder, 'elsewhere'))).toBe(false);
});
