// A figure that covers little of a run must not pass it.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { floodlab, read, scratch } from './support/cli.ts';
import { emulate } from './support/inline.ts';

const line = { topology: { line: 10 }, duration: '15m' };
const onlyPairHears = { links: { loss: '100%', overrides: [{ between: [0, 1], loss: '0%' }] } };
const splitWarning = expect.stringContaining('the network was split');

describe('where two of ten nodes hear each other', () => {
  test('a fifth is synced, and no limit that holds for those two is judged', async () => {
    const limits = { maxGlobalError: '1ms', maxLocalError: '1ms', maxTimeStep: '1ms', maxDutyCycle: '100%' };
    const { summary } = await emulate({ ...line, ...onlyPairHears, expect: { ...limits, invariants: true } });
    expect(summary).toMatchObject({ syncedFraction: 0.2, measuredFraction: 0.2, splitFraction: 1 });
    expect(summary.warnings).toContainEqual(splitWarning);
    // Each lone node has started a time of its own, tens of seconds after the root.
    expect(summary.networkErrorUs.min).toBeGreaterThan(10e6);
    const unjudged = { met: false, verdict: 'not-judged', judgedFraction: 0.2, reason: expect.stringContaining('20%') };
    expect(summary.expectations).toMatchObject(Array(5).fill(unjudged));
  });

  test('a limit that those two break has failed', async () => {
    const { summary } = await emulate({ ...line, ...onlyPairHears, expect: { maxGlobalError: '1ns' } });
    expect(summary.expectations).toMatchObject([{ verdict: 'failed', judgedFraction: 0.2 }]);
  });

  test('run and fuzz say so, with status 1', async () => {
    const folder = scratch({
      's.json': JSON.stringify({ ...line, ...onlyPairHears, expect: { maxGlobalError: '1ms' } }),
    });
    const run = await floodlab(folder, ['run', 's.json', '--fleet', 'inline', '--out', 'run']);
    expect([run.exitCode, run.stdout]).toEqual([1, expect.stringMatching(/all parts[^]*NOT JUDGED {2}maxGlobalError/)]);
    expect(read(folder, 'run', 'report.html')).toContain('Not judged');
    const fuzz = await floodlab(folder, ['fuzz', 's.json', '--runs', '3', '--out', 'fuzz', '--junit', 'fuzz.xml']);
    expect([fuzz.exitCode, fuzz.stdout]).toEqual([1, expect.stringContaining('0% of the schedules: NOT JUDGED')]);
    expect(JSON.parse(read(folder, 'fuzz', 'fuzz.json'))).toMatchObject({ failed: 0, judged: { maxGlobalError: 0 } });
    expect(read(folder, 'fuzz.xml')).toContain('not judged');
  });
});

// Of the 61 triggers from 5 to 15 minutes, 31 come before 605 s, and 30 before 595 s.
test.for([
  ['605s', 'met', 31 / 61],
  ['595s', 'not-judged', 30 / 61],
])('with every node dead from %s on, an error is %s', async ([at, verdict, share]) => {
  const { summary } = await emulate({ ...line, events: [{ at, kill: 'all' }], expect: { maxGlobalError: '1ms' } });
  expect(summary.expectations).toMatchObject([{ verdict, judgedFraction: expect.closeTo(share, 5) }]);
});

test.for([
  [{ kill: 5 }, false],
  [{ pause: 5, for: '1h' }, false],
  [{ partition: '5-9' }, false],
  [{ links: { between: [4, 5], loss: '100%' } }, true],
])('%j splits the network, with a warning: %s', async ([fault, warns]) => {
  const { summary } = await emulate({ ...line, events: [{ at: '605s', ...fault }] });
  expect(summary.splitFraction).toBe(30 / 61);
  expect(summary.warnings).toEqual(warns ? [splitWarning] : []);
});

test('nodes that walk out of range are no longer synced, whatever else has died', async () => {
  const file = join(scratch({ 'site.csv': 'node,x,y\n0,0,0\n1,10,0\n2,20,0\n3,30,0\n4,40,0' }), 'site.csv');
  const walks = [2, 3].map((node) => ({ at: '4m', move: node, to: [5000 * node, 0] }));
  const { summary } = await emulate({
    ...line,
    topology: { file },
    radio: { model: 'physical', pathLoss: { at1m: '40dB', exponent: 3.5 } },
    events: [...walks, { at: '4m', kill: 4 }],
  });
  expect(summary).toMatchObject({ syncedFraction: 0.5, measuredFraction: 0.4 });
  expect(summary.warnings).toContainEqual(expect.stringContaining('cut off nodes "2", "3".'));
  expect(summary.networkErrorUs.max).toBeGreaterThan(summary.globalErrorUs.max);
});

test('maxTrueTimeError sees a delay that no node can know of, and needs an external clock', async () => {
  const scenario = { ...line, links: { delay: '20us' }, expect: { maxTrueTimeError: '150us' } };
  const verdictOf = async (name) =>
    (await emulate({ ...scenario, protocol: { name, externalClock: true } })).summary.expectations[0].verdict;
  // RMTS allows 3 µs for each of nine hops, and so ends 9 × 17 = 153 µs behind.
  expect([await verdictOf('rmts'), await verdictOf('rdc-rmts')]).toEqual(['failed', 'met']);
  await expect(emulate(scenario)).rejects.toThrow('expect.maxTrueTimeError');
});

test('rival roots on links that lose nothing are not blamed on a link', async () => {
  const { summary } = await emulate({ topology: { line: 25 }, protocol: { name: 'fcsa' } });
  expect(summary.warnings).toEqual([expect.stringContaining('No link had lost a round')]);
});

test.for(['floodpisync', 'fcsa'])('%s may settle during its warm-up', async (name) => {
  const scenario = { topology: { line: 6 }, duration: '30m', seed: 1328384257, measure: { warmup: '20m' } };
  const { summary } = await emulate({ ...scenario, protocol: { name }, expect: { invariants: true } });
  expect(summary.expectations).toMatchObject([{ verdict: 'met' }]);
});

test('fuzz keeps a temperature trace for as long as the scenario lasts, and says which events it drops', async () => {
  const events = [
    { at: '0s', temperature: { file: 'heat.csv' }, nodes: [2] },
    { at: '6m', kill: 1 },
  ];
  const scenario = { topology: { ring: 4 }, duration: '1h', events, expect: { maxGlobalError: '100us' } };
  const folder = scratch({ 's.json': JSON.stringify(scenario), 'heat.csv': 'time,celsius\n3400,25\n3410,100\n' });
  const { exitCode, stdout, stderr } = await floodlab(folder, [
    'fuzz',
    's.json',
    '--runs',
    '3',
    '--out',
    'f',
    '--json',
  ]);
  expect([exitCode, stderr]).toEqual([1, expect.stringContaining("take the place of the scenario's 1 fault")]);
  expect(JSON.parse(stdout).findings).toMatchObject([{ kind: 'maxGlobalError', events: 1 }]);
  expect((await floodlab(folder, ['run', 'f/maxGlobalError.yaml', '--fleet', 'inline'])).exitCode).toBe(1);
});

test('with a short period, a root with an external clock still leads on true time alone', async () => {
  const { summary } = await emulate({
    topology: { line: 3 },
    duration: '8m',
    clock: { overrides: [{ node: 0, boot: '6.9s' }] },
    protocol: { externalClock: true, period: '7s' },
    expect: { maxTimeStep: '100us' },
  });
  expect(summary.expectations).toMatchObject([{ verdict: 'met' }]);
});

test.for(['50s', '60s', '70s'])('a root that dies at %s, before anybody has its rate, is given up', async (at) => {
  const scenario = { topology: { grid: '3x3' }, protocol: { name: 'floodpisync' }, links: { loss: '10%' } };
  for (const seed of [1, 2, 3, 4]) {
    const { summary } = await emulate({ ...scenario, seed, duration: '20m', events: [{ at, kill: 0 }] });
    expect([summary.roots.length, summary.violations]).toEqual([1, []]);
  }
});
