// The expected values follow from the rules in docs/energy.md.
import { expect, test } from 'vitest';
import { PERIOD, testProtocol } from '../../../../../test/support/harness.ts';

/** The guard of a root's child with a steady clock: one burst of 5 × 12 ms. */
const GUARD = 60_000;

/** It has followed the root through rounds 1 to 4. Its timer gains `k` ticks on the root's for each of its own. */
function sleeper(k = 0) {
  const node = testProtocol('rdc-rmts', { sleep: true });
  for (const round of [1, 2, 3, 4]) node.hear(round, { at: Math.round((round * PERIOD) / (1 - k)), k });
  const listensAt = (ticks) => {
    node.runTo(ticks);
    return node.isListening();
  };
  return { ...node, listensAt };
}

test.for([
  [GUARD - 1000, false],
  [GUARD + 1000, true],
])('after a round that came %i ticks late, stays on for the period: %s', ([lateBy, staysOn]) => {
  const { hear, listensAt } = sleeper();
  hear(5, { at: 5 * PERIOD + lateBy });
  expect(listensAt(5.5 * PERIOD)).toBe(staysOn);
  hear(6, { at: 6 * PERIOD + lateBy });
  expect(listensAt(6.5 * PERIOD)).toBe(false);
});

test.for([0, 100e-6, -100e-6])('with a skew of %d, wakes one guard before the round is due in network time', (k) => {
  // 100 ppm moves the round by 3 ms on the node's own timer.
  const wakeAt = (5 * PERIOD) / (1 - k) - GUARD;
  expect([wakeAt - 500, wakeAt + 500].map(sleeper(k).listensAt)).toEqual([false, true]);
});
