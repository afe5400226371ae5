// How a run ends when something is done to it or to its agents.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { eventually, floodlab, journal, read, scratch } from './support/cli.ts';

const ENDLESS = ['--set', 'topology.line=4', '--set', 'duration=30d'];
/** Agents with this many neighbours sleep between grants. */
const CROWD = ['--set', 'topology={ random: { nodes: 7, side: 10, range: 30 } }'];

function start(args, files = {}) {
  const folder = scratch(files);
  const run = floodlab(folder, ['run', '--out', 'out', ...args]);
  const spawned = () => journal(folder, 'out').filter(({ type }) => type === 'spawn');
  const rows = () =>
    existsSync(join(folder, 'out/probes.csv')) ? read(folder, 'out/probes.csv').split('\n').length : 0;
  return {
    folder,
    run,
    spawned,
    pidOf: (node) => spawned().findLast((entry) => entry.node === node).pid,
    underWay: (least = 200) => eventually(() => rows() > least),
    summary: () => JSON.parse(read(folder, 'out/summary.json')),
  };
}

/** The first letter of ps's state, or '' once the process is gone. */
async function stateOf(pid) {
  const { stdout } = await execa('ps', ['-o', 'stat=', '-p', String(pid)], { reject: false });
  return stdout.trim().slice(0, 1).replace('Z', '');
}

function allGone(spawned) {
  expect(spawned.length).toBeGreaterThan(0);
  return eventually(async () =>
    (await Promise.all(spawned.map(({ pid }) => stateOf(pid)))).every((state) => state === ''),
  );
}

test.for(['process', 'inline'])('Ctrl-C keeps the results so far, with the %s fleet', async (fleet) => {
  const { folder, run, underWay, summary, spawned } = start([...ENDLESS, '--fleet', fleet]);
  await underWay();
  run.kill('SIGINT');
  expect(await run).toMatchObject({ exitCode: 130, stdout: expect.stringContaining('cut short') });
  expect(summary()).toMatchObject({ complete: false, globalErrorUs: { mean: expect.any(Number) } });
  expect(read(folder, 'out/probes.csv').trimEnd().split('\n').at(-1)).toMatch(
    new RegExp(`^${summary().measuredS * 1e9},3,`),
  );
  for (const { pid } of spawned()) expect(await stateOf(pid)).toBe('');
});

test.for(['SIGINT', 'SIGKILL'] as const)('%s during start-up leaves no agent', async (signal) => {
  const { run, spawned } = start(['--set', 'duration=30d']);
  await eventually(() => spawned().length > 0);
  run.kill(signal);
  await run;
  await allGone(spawned());
});

test('SIGKILL leaves no agent, not even a stopped or sleeping one, and keeps the rows', async () => {
  const { folder, run, underWay, spawned, pidOf } = start([...ENDLESS, ...CROWD]);
  await underWay();
  process.kill(pidOf('2'), 'SIGSTOP');
  run.kill('SIGKILL');
  await allGone(spawned());
  expect(read(folder, 'out/probes.csv').split('\n').length).toBeGreaterThan(200);
});

test.for([
  ['SIGSEGV', 'node "2" crashed: its process ended with SIGSEGV'],
  ['SIGSTOP', 'node "2" hung'],
])('an agent hit by %s ends the run with its name', async ([signal, message]) => {
  const { run, underWay, spawned, pidOf, summary } = start(ENDLESS);
  await underWay();
  process.kill(pidOf('2'), signal);
  expect(await run).toMatchObject({ exitCode: 3, stderr: expect.stringContaining(message) });
  expect(summary().complete).toBe(false);
  await allGone(spawned());
});

test.for(['process', 'inline'])('a protocol that throws is named with its line, with the %s fleet', async (fleet) => {
  const code = `export default (firmware, parts) => parts.rapidFlooding({
    correct() { throw new Error('no such rate'); } });`;
  const { run } = start([...ENDLESS, '--fleet', fleet, '--set', 'protocol.module=bad.mjs'], { 'bad.mjs': code });
  const stderr = expect.stringMatching(/^error: node "1" crashed: no such rate \(.*bad\.mjs:2\)$/);
  expect(await run).toMatchObject({ exitCode: 3, stderr });
});

test.for([[[]], [['--speed', '100']], [CROWD]])(
  "a user's kill -9 is a fault, and the run goes on: %j",
  async ([mode]) => {
    const { folder, run, underWay, pidOf, summary } = start([...ENDLESS, ...mode]);
    await underWay(mode === CROWD ? 200 : 100);
    process.kill(pidOf('0'), 'SIGKILL');
    await eventually(() =>
      journal(folder, 'out').some(({ type, node, root }) => type === 'root' && node === '3' && root === '1'),
    );
    run.kill('SIGINT');
    await run;
    expect(journal(folder, 'out')).toContainEqual(
      expect.objectContaining({ fault: 'kill', nodes: ['0'], origin: 'outside' }),
    );
    expect(summary()).toMatchObject({
      // In the crowd, any of the root's neighbours may stand first, and node 1 then takes over from it.
      failovers: [{ oldRoot: '0', outcome: 'elected' }],
      scenario: { events: [{ kill: '0' }] },
    });
  },
);

test('in real time a pause is a real SIGSTOP', async () => {
  const { run, underWay, pidOf } = start([
    ...ENDLESS,
    '--speed',
    '100',
    '--set',
    'events=[{ at: 1m, pause: 1, for: 10m }]',
  ]);
  await underWay(2);
  await eventually(async () => (await stateOf(pidOf('1'))) === 'T');
  await eventually(async () => ['S', 'R'].includes(await stateOf(pidOf('1'))));
  run.kill('SIGINT');
  expect((await run).exitCode).toBe(130);
});

test('in real time a stopped process is recorded as a pause, and a scripted pause only once', async () => {
  const { folder, run, underWay, pidOf } = start([
    ...ENDLESS,
    '--speed',
    '100',
    '--set',
    'events=[{ at: 1m, pause: 1, for: 4m }]',
  ]);
  const faults = () =>
    journal(folder, 'out').flatMap(({ fault, nodes, origin }) => (fault ? `${fault} ${nodes} ${origin}` : []));
  await underWay(2);
  await eventually(() => faults().length === 2);
  process.kill(pidOf('2'), 'SIGSTOP');
  await eventually(() => faults().length === 3);
  process.kill(pidOf('2'), 'SIGCONT');
  await eventually(() => faults().length === 4);
  run.kill('SIGINT');
  expect((await run).exitCode).toBe(130);
  expect(faults()).toEqual(['pause 1 scenario', 'resume 1 scenario', 'pause 2 outside', 'resume 2 outside']);
});
