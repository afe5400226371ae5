import { expect, test } from 'vitest';
import { steady, testProtocol } from '../../../../../test/support/harness.ts';

/** How far the clock has moved a period after these bursts, which follow four whole ones with a delay of 20. */
function movedBy(bursts) {
  const { hear, runTo, error, now } = testProtocol('rdc-rmts');
  for (const [n, delays] of [steady(20), steady(20), steady(20), steady(20), ...bursts].entries())
    hear(n + 1, { delays });
  runTo(now() + 30e6);
  return Math.round(error() + 20) + 0;
}

// What is believed counts once as an offset, and once more as a rate.
test.for([
  ['a lone late packet is not believed', [[520]], 0],
  ['nor two that disagree', [[520, 820]], 0],
  ['two that agree are', [[520, 520]], -1000],
  ['a whole burst is', [steady(520)], -1000],
  ['a lone early packet is', [[10]], 20],
  ['a second lone packet in a row is', [[520], [520]], -1000],
])('%s', ([, bursts, moved]) => expect(movedBy(bursts)).toBe(moved));

test('a sleeping node believes a lone packet from a neighbour that it has long not heard', () => {
  const { hear, runTo, error, now } = testProtocol('rdc-rmts', { sleep: true });
  for (const round of [1, 2, 3, 4]) hear(round);
  hear(24, { delays: [80] });
  runTo(now() + 100_000);
  expect(error()).toBeCloseTo(-80, 0);
});
