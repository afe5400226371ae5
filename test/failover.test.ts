import { expect, test } from 'vitest';
import { emulate, seeds } from './support/inline.ts';

const line = { topology: { line: 25 }, duration: '20m' };
const killAt = (seconds) => ({ at: `${seconds}s`, kill: 'root' });

function expectSmooth(summary) {
  expect(summary.globalErrorUs.max).toBeLessThan(25);
  expect(summary.maxTimeStepUs).toBeLessThan(25);
}

test.for([
  ['the line', line, '1', 3],
  ['the line at 20% loss', { ...line, links: { loss: '20%' } }, '1', 7],
  ['a ring', { ...line, topology: { ring: 25 } }, '1', 3],
  ['a grid', { ...line, topology: { grid: '5x5' } }, '1', 3],
  ['a line led from its far end', { ...line, root: 24 }, '23', 3],
] as const)('the nearest survivor takes over on %s', async ([, scenario, newRoot, periods]) => {
  for (const seed of seeds(3)) {
    const { summary } = await emulate({ ...scenario, seed, events: [killAt(600 + 11 * seed)] });
    expect(summary).toMatchObject({ roots: [newRoot], failovers: [{ newRoot }] });
    expect(summary.failovers[0].periods).toBeLessThanOrEqual(periods);
    expectSmooth(summary);
  }
});

test("a ring unites within three periods even when its rivals' floods collide", async () => {
  // With this seed node 1's first round is lost where it meets node 24's.
  const { summary } = await emulate({ ...line, topology: { ring: 25 }, seed: 6, events: [killAt(422.2)] });
  expect(summary.failovers).toMatchObject([{ newRoot: '1' }]);
  expect(summary.failovers[0].periods).toBeLessThanOrEqual(3);
});

test('a neighbour of the root takes over in a 100-node field', async () => {
  const topology = { random: { nodes: 100, side: 100, range: 25 } };
  const { summary, plan } = await emulate({ topology, duration: '15m', events: [killAt(600)] });
  expect(summary.roots).toEqual([String(plan.network.hops.indexOf(1))]);
  expect(summary.failovers[0].periods).toBeLessThanOrEqual(7);
  expectSmooth(summary);
});

test('roots that die one after another are succeeded in order', async () => {
  const { summary } = await emulate({ ...line, events: [400, 600, 800].map(killAt) });
  expect(summary.failovers.map(({ oldRoot, newRoot }) => `${oldRoot}>${newRoot}`)).toEqual(['0>1', '1>2', '2>3']);
  expect(Math.max(...summary.failovers.map(({ periods }) => periods ?? Infinity))).toBeLessThanOrEqual(3);
  expectSmooth(summary);
});

test.for([
  ['after 3 seconds', [killAt(400), { at: '403s', restart: 0 }]],
  ['after 10 minutes', [killAt(400), { at: '1000s', restart: 0 }]],
  ['from a short pause', [{ at: '400s', pause: 'root', for: '20s' }]],
  ['from a long pause', [{ at: '400s', pause: 'root', for: '10m' }]],
])('the old root comes back %s, and time does not jump', async ([, events]) => {
  const { summary } = await emulate({ ...line, events });
  expect(summary.roots).toEqual(['0']);
  expectSmooth(summary);
});

test('the network elects a root when the configured one never starts', async () => {
  const { summary } = await emulate({ ...line, measure: { warmup: '15m' }, events: [{ at: 0, kill: 0 }] });
  expect(summary).toMatchObject({ roots: ['1'], syncedFraction: 1 });
  expect(summary.globalErrorUs.max).toBeLessThan(25);
});

test('without election nobody takes over', async () => {
  const { summary } = await emulate({ ...line, protocol: { election: false }, events: [killAt(600)] });
  expect(summary).toMatchObject({ roots: [], failovers: [{ oldRoot: '0', newRoot: null, periods: null }] });
});

test('a partition has a root on each side, and one root three periods after it heals', async () => {
  const events = [
    { at: '400s', partition: ['12-24'] },
    { at: '900s', heal: 'all' },
  ];
  const { summary, all } = await emulate({ ...line, measure: { warmup: '990s' }, events });
  const rootsAt = (seconds) => all('sample').find(({ atNs }) => atNs === seconds * 1e9)?.roots;
  expect([rootsAt(890), rootsAt(990)]).toEqual([[0, 12], [0]]);
  expect(summary.globalErrorUs.max).toBeLessThanOrEqual(19);
});

test('a step in delay is felt, and absorbed within four periods', async () => {
  const events = [{ at: '600s', links: { delay: '50us' } }];
  const { summary, all } = await emulate({ ...line, measure: { warmup: '720s' }, events });
  expect(
    Math.max(
      ...all('sample')
        .slice(60)
        .map(({ globalErrorNs }) => globalErrorNs!),
    ),
  ).toBeGreaterThan(100_000);
  expect(summary.globalErrorUs.max).toBeLessThanOrEqual(19);
  expect(Math.abs(summary.delayEstimateUs! - 50)).toBeLessThan(1);
});

test('a hot node drifts between rounds', async () => {
  // At 125 °C the frequency is off by 54 ppm or more. A quarter of that in one round is some 200 µs.
  const events = [{ at: '10m', temperature: 125, nodes: [1], over: '2m' }];
  const { summary } = await emulate({ topology: { line: 2 }, duration: '15m', events });
  expect(summary.globalErrorUs.max).toBeGreaterThan(100);
});

test('a paused node is silent and unread, and keeps its timer', async () => {
  const { all } = await emulate({
    topology: { line: 2 },
    duration: '10m',
    events: [{ at: '400s', pause: 1, for: '35s' }],
  });
  const probes = all('probe').slice(30);
  expect(probes.filter(({ readings }) => !readings[1]).map(({ atNs }) => atNs / 1e9)).toEqual([400, 410, 420, 430]);
  const [root, woken] = probes.find(({ atNs }) => atNs === 440e9)!.readings;
  expect(Math.abs(root!.logicalNs - woken!.logicalNs)).toBeLessThan(25_000);
});

test('an event that turns out to be impossible is skipped with a warning', async () => {
  const { summary } = await emulate({ ...line, events: [killAt(600), { at: '700s', restart: 5 }] });
  expect(summary.warnings).toEqual(['Skipped at 700s: cannot restart node "5": it is running.']);
});

test('a partition of the roots is skipped with a warning when every node leads', async () => {
  const { summary } = await emulate({
    topology: { line: 2 },
    duration: '12m',
    links: { loss: '100%' },
    events: [{ at: '10m', partition: 'root' }],
  });
  expect(summary.complete).toBe(true);
  expect(summary.warnings).toContain('Skipped at 10m: a partition must leave a node on the other side.');
});
