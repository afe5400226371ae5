// The expected values follow from the rules in docs/protocols.md.
import { expect, test } from 'vitest';
import { PERIOD, testProtocol } from '../../../../../test/support/harness.ts';
import { hasFullSearch, shortSearchMargin } from './searches.ts';

/** The guard of a root's child with a steady clock: one burst of 5 × 12 ms. */
const GUARD = 60_000;
/** 32 hops of a mean wait of 30 ms and a quarter of a burst. */
const LATEST = 32 * 45_000;
const ORIGINAL_TIME = { epoch: 1 };

/** It has followed a root through rounds 1 to 4. Its timer gains `k` ticks on the root's for each of its own. */
function sleeper({ k = 0, packet = {}, ...settings } = {}) {
  const node = testProtocol('rdc-rmts', { sleep: true, ...settings });
  const hear = (round) =>
    node.hear(round, { at: Math.ceil((round * PERIOD) / (1 - k)), k, packet: { ...ORIGINAL_TIME, ...packet } });
  for (const round of [1, 2, 3, 4]) hear(round);
  const listensAt = (ticks) => {
    node.runTo(ticks);
    return node.isListening();
  };
  return { ...node, hear, listensAt };
}

test.for([0, 100e-6, -100e-6])('with a skew of %d, wakes one guard before the round is due in network time', (k) => {
  // 100 ppm moves the round by 3 ms on the node's own timer.
  const wakeAt = (5 * PERIOD) / (1 - k) - GUARD;
  expect([wakeAt - 500, wakeAt + 500].map(sleeper({ k }).listensAt)).toEqual([false, true]);
});

test('gives a missed round up after the time of 32 hops', () => {
  const end = 5 * PERIOD + LATEST;
  expect([end - 500, end + 500].map(sleeper().listensAt)).toEqual([true, false]);
});

test('after a miss, wakes 100 ms and 100 ppm of two periods early, and sleeps once the round has come', () => {
  const { hear, listensAt } = sleeper();
  const wakeAt = 6 * PERIOD - 106_000;
  expect([wakeAt - 500, wakeAt + 500].map(listensAt)).toEqual([false, true]);
  hear(6);
  expect(listensAt(6.1 * PERIOD)).toBe(false);
});

test('after a second miss, listens through the period of the election, and then only every eighth', () => {
  const { listensAt } = sleeper();
  const slots = Array.from({ length: 14 }, (_, index) => 5 + index);
  expect(slots.filter((slot) => listensAt((slot + 0.5) * PERIOD))).toEqual([6, 8, 16]);
});

test.for([
  ['the configured root', 0, 1, [], []],
  ['a successor', 7, 1, [8, 12, 16], []],
  // A full search lasts until a round that began at its end would have come.
  ['the configured root on a later time', 0, 99, [8, 9, 16, 17], [8, 16]],
])('under %s, searches in the right slots', ([, root, epoch, atStart, throughout]) => {
  // A distance of 0 keeps this node from outranking its root.
  const { hear, listensAt } = sleeper({ election: true, packet: { epoch, root, distance: 0, rootDistance: 0 } });
  const found = { atStart: [], throughout: [] };
  for (let slot = 5; slot <= 17; slot++) {
    hear(slot);
    if (listensAt(slot * PERIOD + LATEST - 500)) found.atStart.push(slot);
    if (listensAt((slot + 0.5) * PERIOD)) found.throughout.push(slot);
  }
  expect(found).toEqual({ atStart, throughout });
});

test('short searches widen by powers of two, and full ones back off', () => {
  expect([4, 5, 8, 12, 16, 64].map(shortSearchMargin)).toEqual([1e5, undefined, 2e5, 1e5, 4e5, 16e5]);
  const searchesFrom = (first) => Array.from({ length: 128 }, (_, i) => first + i).filter((s) => hasFullSearch(s, s));
  expect([0, 256, 512, 2048].map((first) => searchesFrom(first).length)).toEqual([16, 8, 4, 1]);
});
