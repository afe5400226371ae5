// Faults that once broke a promise of docs/protocols.md. ELECTION_SEEDS tries each on more seeds.
import { expect, test } from 'vitest';
import { emulate, seeds } from './support/inline.ts';

const SEEDS = seeds(Number(process.env.ELECTION_SEEDS ?? 2));
const measure = { every: '2s' };
const rebootedThenAlone = (node, killAt, healAt) => [
  { at: killAt, kill: node },
  { at: '10m', restart: node },
  { at: '630s', partition: node },
  { at: healAt, heal: 'all' },
];

async function onEachSeed(scenario, check) {
  for (const seed of SEEDS) {
    const run = await emulate({ ...scenario, seed });
    expect(run.summary.violations, `seed ${seed}`).toEqual([]);
    check(run);
  }
}

/** The largest second difference of the nodes' times after the warm-up, in µs. */
function largestStep({ all }, nodes) {
  const probes = all('probe').filter(({ atNs }) => atNs > 300e9);
  const steps = nodes.flatMap((node) => {
    const times = probes.map(({ readings }) => readings[node].logicalNs);
    return times.slice(2).map((time, n) => Math.abs(time - 2 * times[n + 1] + times[n]));
  });
  return steps.reduce((a, b) => Math.max(a, b)) / 1000;
}

test('a root that never measured its rate does not move the network when it returns', async () => {
  const scenario = { topology: { line: 10 }, duration: '25m', measure, events: rebootedThenAlone(0, 0, '20m') };
  await onEachSeed(scenario, (run) => {
    expect(largestStep(run, [1, 2, 3, 4, 5, 6, 7, 8, 9])).toBeLessThan(25);
    expect(run.summary.roots).toEqual(['0']);
  });
});

test('a leaf that has run ahead for hours is not taken for the older time', async () => {
  const scenario = { topology: { line: 4 }, duration: '8.5h', events: rebootedThenAlone(3, '6m', '8.2h') };
  await onEachSeed(scenario, (run) => expect(largestStep(run, [0, 1, 2])).toBeLessThan(25));
});

test('a node that has led on its bare crystal is not synced until it has a rate', async () => {
  const scenario = { topology: { line: 3 }, duration: '25m', measure, events: rebootedThenAlone(2, '6m', '20m') };
  await onEachSeed(scenario, ({ all }) => {
    const following = all('probe').filter(({ readings }) => readings[2]?.synced && readings[2].root === 0);
    expect(following.at(-1).atNs).toBe(1500e9);
    for (const { readings } of following)
      expect(Math.abs(readings[2].logicalNs - readings[0].logicalNs)).toBeLessThan(25e3);
  });
});

test('a restarted root whose question goes unheard is not synced to its cold timer', async () => {
  const events = [
    { at: '600s', kill: 0 },
    { at: '601s', pause: 1, for: '10s' },
    { at: '602s', restart: 0 },
  ];
  await onEachSeed({ topology: { line: 3 }, duration: '15m', measure, events }, ({ summary }) => {
    expect(summary.globalErrorUs.max).toBeLessThan(25);
    expect(summary.roots).toEqual(['0']);
  });
});

test('a deaf root serves from its first power-on, but after a restart the others keep their time', async () => {
  const deaf = { topology: { line: 3 }, duration: '20m', links: { overrides: [{ from: 1, to: 0, loss: '100%' }] } };
  const events = [
    { at: '10m', kill: 0 },
    { at: '601s', restart: 0 },
  ];
  await onEachSeed({ ...deaf, events }, (run) => {
    const stateAt = (seconds) => run.all('probe')[seconds / 10 - 1].readings.map(({ root, synced }) => synced && root);
    expect([stateAt(590), stateAt(1200)]).toEqual([
      [0, 0, 0],
      [false, 1, 1],
    ]);
    expect(largestStep(run, [1, 2])).toBeLessThan(25);
  });
});

test('a restarted root may take over the time of a restarted node that cannot hear it', async () => {
  const events = [
    { at: '6m', links: { from: 2, to: 1, loss: '100%' } },
    { at: '6m', links: { from: 0, to: 1, loss: '100%' } },
    { at: '7m', kill: [0, 1] },
    { at: '9m', restart: 1 },
    { at: '11m', restart: 0 },
  ];
  await onEachSeed({ topology: { line: 5 }, duration: '20m', events }, ({ summary }) =>
    expect(summary.roots).toContain('0'),
  );
});

test('a network that restarts as a whole is synced again', async () => {
  const events = [
    { at: '6m', kill: 'all' },
    { at: '7m', restart: 'all' },
  ];
  await onEachSeed({ topology: { line: 4 }, duration: '11m', events }, ({ all }) =>
    expect(all('sample').at(-1)).toMatchObject({ synced: 4, roots: [0] }),
  );
});

test('a node that has been alone since its first power-on yields to a younger network', async () => {
  const events = [
    { at: 0, partition: 3 },
    { at: 0, kill: ['0-2'] },
    { at: '3m', restart: 'all' },
    { at: '10m', heal: 'all' },
  ];
  await onEachSeed({ topology: { line: 4 }, duration: '15m', events }, (run) =>
    expect(largestStep(run, [0, 1, 2])).toBeLessThan(25),
  );
});

test.for([
  [5, 3],
  [2, 5],
])('equal rivals that cannot hear each other unite, with bursts of %i, in %i periods', async ([burst, periods]) => {
  const scenario = { topology: { ring: 4 }, duration: '12m', protocol: { burst }, events: [{ at: '6m', kill: 0 }] };
  for (const seed of seeds(15 * SEEDS.length)) {
    const [failover] = (await emulate({ ...scenario, seed })).summary.failovers;
    expect(failover.outcome).toBe('elected');
    expect(failover.periods, `seed ${seed}`).toBeLessThanOrEqual(periods);
  }
});

test('late packets in thinned bursts leave no peak', async () => {
  const links = { loss: '30%', spike: { probability: '2%' } };
  await onEachSeed({ topology: { line: 10 }, links }, ({ summary }) =>
    expect(summary.globalErrorUs.max).toBeLessThan(25),
  );
});

test.for(['50us', '0us'])('rdc-kalman rides out a step of delay from 20us to %s', async (delay) => {
  const scenario = { topology: { line: 10 }, duration: '15m', protocol: { name: 'rdc-kalman' }, measure };
  await onEachSeed(
    { ...scenario, links: { delay: '20us' }, events: [{ at: '10m', links: { delay } }] },
    ({ summary }) => expect(summary.globalErrorUs.max).toBeLessThan(10),
  );
});

test('and follows a step of temperature as quickly as RDC-RMTS', async () => {
  const heated = {
    topology: { line: 3 },
    duration: '15m',
    measure,
    events: [{ at: '10m', temperature: 50, nodes: 1 }],
  };
  const peakOf = async (name) => (await emulate({ ...heated, protocol: { name } })).summary.globalErrorUs.max;
  const plain = await peakOf('rdc-rmts');
  expect(plain).toBeGreaterThan(25);
  expect(await peakOf('rdc-kalman')).toBeLessThan(1.3 * plain);
});
