// For each expectation: a broken run that must not pass it, and a healthy one that must not fail it.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scratch } from './support/cli.ts';
import { emulate } from './support/inline.ts';

const line = { topology: { line: 4 }, duration: '20m' };
const fixedRoot = { ...line, protocol: { election: false } };

async function judged(scenario, expected) {
  const { summary } = await emulate({ ...scenario, expect: expected });
  return { ...summary, ...summary.expectations[0] };
}

function withModule(code) {
  const module = join(
    scratch({ 'p.mjs': `export default (fw) => ({ receive() {}, hop: 0, root: 0, ${code} });` }),
    'p.mjs',
  );
  return { ...line, clock: { skew: 0, wander: 0, boot: 0 }, protocol: { module } };
}

describe('failoverWithin', () => {
  const within = (scenario, events) => judged({ ...scenario, events }, { failoverWithin: 3 });

  test('is not met by a root that merely comes back', async () => {
    const run = await within(fixedRoot, [{ at: '10m', pause: 0, for: '45s' }]);
    expect(run).toMatchObject({ met: false, failovers: [{ outcome: 'returned', periods: 1.5 }] });
  });

  test('is not failed by orphans that die', async () => {
    const run = await within({ ...line, root: 2 }, [
      { at: '600s', kill: 2 },
      { at: '615s', kill: 3 },
    ]);
    expect(run.met).toBe(true);
    expect(run.failovers).toContainEqual(
      expect.objectContaining({ outcome: 'died', periods: null, waitedPeriods: 0.5 }),
    );
  });

  test('leaves out the time for which all orphans were paused', async () => {
    const run = await within(line, [
      { at: '400s', kill: 0 },
      { at: '403s', pause: '1-3', for: '10m' },
    ]);
    // The pause alone is 20 periods.
    expect(run.failovers).toMatchObject([{ outcome: 'elected', periods: expect.toSatisfy((periods) => periods < 10) }]);
  });
});

describe('convergedWithin', () => {
  test.for([
    ['no frame arrives', { links: { loss: '100%' } }],
    ['one node hears nothing', { links: { overrides: [{ to: 3, loss: '100%' }] } }],
    ['ideal clocks agree with no frame heard', { links: { loss: '99.999%' }, clock: { skew: 0, boot: 0 } }],
  ])('is not met when %s', async ([, more]) => {
    expect(await judged({ ...line, ...more }, { convergedWithin: 30 })).toMatchObject({ met: false, actual: null });
  });

  test.for([{ heal: 'all' }, { temperature: 26 }, { kill: 3 }])('is met despite an early %j', async (fault) => {
    expect((await judged({ ...line, events: [{ at: '20s', ...fault }] }, { convergedWithin: 7 })).met).toBe(true);
  });
});

describe('roots', () => {
  test('is not met while live nodes cannot hear the root that they name', async () => {
    const run = await judged({ ...fixedRoot, events: [{ at: '10m', kill: 1 }] }, { roots: 1 });
    expect(run).toMatchObject({ met: false, actual: 1, reason: 'there is no reachable root for nodes "2", "3"' });
    // From 5 minutes on, 30 triggers read four nodes, and 61 read three, of which two are orphans.
    expect(run.orphanedFraction).toBe((61 * 2) / (30 * 4 + 61 * 3));
  });

  test('is met with a node that is dead or paused at the end', async () => {
    const events = [
      { at: '10m', kill: 3 },
      { at: '11m', pause: 2, for: '1h' },
    ];
    expect((await judged({ ...line, events }, { roots: 1 })).met).toBe(true);
  });
});

describe('maxTimeStep', () => {
  test.for([600, 601, 607, 613, 619, 625])(
    'sees the step after a pause of %i s, and not the drift in it',
    async (seconds) => {
      const pause = { at: '400s', pause: 3, for: `${seconds}s` };
      const cool = await judged({ ...line, events: [pause] }, { maxTimeStep: '100us' });
      // At 100 °C a crystal is off by 5.8 ppm or more, which makes 3.4 ms.
      const hot = await judged(
        { ...line, events: [pause, { at: '401s', temperature: 100, nodes: 3 }] },
        { maxTimeStep: '3ms' },
      );
      expect([cool.met, hot.met]).toEqual([true, false]);
    },
  );

  test('counts in the warm-up, where a fault gets a warning', async () => {
    const events = [
      { at: '100s', kill: 0 },
      { at: '110s', restart: 0 },
    ];
    const run = await judged({ ...fixedRoot, clock: { boot: 0 }, events }, { maxTimeStep: '1s' });
    expect(run.actual).toBeCloseTo(110e6, -5);
    expect(run.warnings).toEqual([expect.stringContaining('The fault at 100s falls within the warm-up')]);
  });
});

describe('the errors', () => {
  test.for([
    ['synced: fw.address < 2, time: (t) => t', 'nodes "2", "3" gave no synced reading'],
    ['synced: true, time: () => 0', 'stands still'],
  ])('of 0 do not pass a protocol with %s', async ([code, reason]) => {
    const run = await judged(withModule(code), { maxGlobalError: '1us' });
    expect(run).toMatchObject({ met: false, actual: 0, reason: expect.stringContaining(reason) });
  });

  test('are not taken between roots that cannot agree', async () => {
    const file = join(scratch({ 't.dot': 'digraph { r -> m; s -> m; s -> a; s -> b }' }), 't.dot');
    for (const seed of [1, 2, 3, 4]) {
      expect((await judged({ topology: { file }, seed }, { maxGlobalError: '50us' })).actual).toBeLessThan(50);
    }
  });
});

test('the warm-up grows to 4 periods, unless it is set or the run is short', async () => {
  const warmupOf = async (more) =>
    (await emulate({ ...line, protocol: { period: '10m' }, ...more })).plan.warmupNs / 60e9;
  const long = { duration: '80m' };
  expect([await warmupOf(long), await warmupOf({ duration: '79m' })]).toEqual([40, 5]);
  expect(await warmupOf({ ...long, measure: { warmup: '5m' } })).toBe(5);
});

test('rival roots over a weak link get a figure and a warning, and those after a heal only the figure', async () => {
  const weak = await emulate({ ...line, duration: '1h', links: { overrides: [{ between: [1, 2], loss: '95%' }] } });
  expect(weak.summary.rivalRootsFraction).toBeGreaterThan(0.1);
  expect(weak.summary.warnings).toEqual([expect.stringContaining('rival roots')]);
  const events = [
    { at: '6m', partition: '2-3' },
    { at: '10m', heal: 'all' },
  ];
  expect((await emulate({ ...line, events })).summary).toMatchObject({
    warnings: [],
    rivalRootsFraction: expect.toSatisfy(Boolean),
  });
});

test('"root" kills the main root alone, where a rival leads for a moment', async () => {
  const events = [
    { at: '6m', partition: '2-3' },
    { at: '10m', heal: 'all' },
    { at: '10m', kill: 'root' },
  ];
  const { all, summary } = await emulate({ ...line, events });
  expect(all('fault').at(-1)?.fault).toEqual({ kind: 'kill', nodes: [0] });
  expect(summary.failovers.at(-1)).toMatchObject({ oldRoot: '0', outcome: 'elected' });
});

test('a node called "root" is still meant by that word, with a warning', async () => {
  const topology = { edges: [['a', 'root']] };
  const { all, summary } = await emulate({ ...line, topology, events: [{ at: '10m', kill: 'root' }] });
  expect(all('fault')).toMatchObject([{ fault: { nodes: [1] } }]);
  expect(summary.warnings).toEqual([expect.stringContaining('"root" means the node of that name')]);
});
