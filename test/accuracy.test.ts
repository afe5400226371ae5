// The limits are the paper's: Table III gives RDC-RMTS a mean of 8 µs and a maximum of 19 µs.
import { expect, test } from 'vitest';
import { emulate, seeds } from './support/inline.ts';

const line = { topology: { line: 25 } };

test.for(seeds(10))("the paper's line stays within the paper's figures with seed %i", async (seed) => {
  const { summary } = await emulate({ ...line, seed });
  expect(summary.globalErrorUs.mean).toBeLessThanOrEqual(8);
  expect(summary.globalErrorUs.max).toBeLessThanOrEqual(19);
  expect(summary.convergedAfterPeriods).toBeLessThanOrEqual(3);
  // 25 timers with 1 µs ticks cannot agree much better than to a tick.
  expect(summary.globalErrorUs.mean).toBeGreaterThan(1);
});

test.for([20, 5000])('a delay of %i µs is measured and cancelled', async (us) => {
  const { summary } = await emulate({ ...line, links: { delay: `${us}us` } });
  expect(summary.globalErrorUs.mean).toBeLessThanOrEqual(8);
  expect(Math.abs(summary.delayEstimateUs! - us)).toBeLessThan(1);
});

test('half the difference between two directions stays, since no protocol can see it', async () => {
  const overrides = [
    { from: 0, to: 1, delay: '100us' },
    { from: 1, to: 0, delay: '20us' },
  ];
  const { summary } = await emulate({ topology: { line: 2 }, links: { overrides } });
  expect(summary.globalErrorUs.mean).toBeCloseTo(40, 0);
});

test('a node that nobody hears synchronises without an uplink, and is one delay behind', async () => {
  const { summary } = await emulate({
    topology: { line: 2 },
    links: { delay: '20us', overrides: [{ from: 1, loss: 1 }] },
  });
  expect(summary.syncedFraction).toBe(1);
  expect(Math.abs(summary.globalErrorUs.mean! - 20)).toBeLessThan(1);
});

test.for([
  ['1% spikes', { ...line, links: { spike: { probability: '1%' } } }, 'received'],
  ['20% loss', { ...line, links: { loss: '20%' } }, 'lost'],
  ['the grid', { topology: { grid: '5x5' } }, 'collided'],
] as const)('the mean stays under 10 µs with %s', async ([, scenario, fate]) => {
  for (const seed of seeds(3)) {
    const { summary } = await emulate({ ...scenario, seed });
    expect(summary.globalErrorUs.mean).toBeLessThanOrEqual(10);
    expect(summary.syncedFraction).toBeGreaterThan(0.99);
    expect(summary.frames[fate]).toBeGreaterThan(1000);
  }
});

test('parents change from round to round on the grid', async () => {
  const { all } = await emulate({ topology: { grid: '3x3' }, duration: '10m' });
  const parents = all('probe')
    .slice(20)
    .map(({ readings }) => readings[8]!.parent);
  expect(new Set(parents)).toEqual(new Set([5, 7]));
});

test('every frame is received, lost or collided at each neighbour', async () => {
  const { summary } = await emulate({
    topology: { ring: 6 },
    clock: { boot: 0 },
    links: { loss: '30%' },
    duration: '10m',
  });
  const { sent, received, lost, collided } = summary.frames;
  expect(received + lost + collided).toBe(2 * sent);
});
