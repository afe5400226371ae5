// The expected values follow from the rules in docs/energy.md.
import { expect, test } from 'vitest';
import { PERIOD, testProtocol } from '../../../../../test/support/harness.ts';

/** The guard of a root's child with a steady clock: one burst of 5 × 12 ms. */
const GUARD = 60_000;

/** It has followed `root` through rounds 1 to 4, which all came on time. */
function sleeper(packet = {}) {
  const node = testProtocol('rdc-rmts', { sleep: true });
  for (const round of [1, 2, 3, 4]) node.hear(round, { packet });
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
