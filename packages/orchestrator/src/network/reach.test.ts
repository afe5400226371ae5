import { expect, test } from 'vitest';
import type { Network } from './network.ts';
import { bySuccession } from './reach.ts';

test('succession goes by hops from the configured root, then by address, also out of its reach', () => {
  const hops = [2, 1, 0, 1, Infinity, 2, Infinity];
  expect([6, 5, 4, 3, 2, 1, 0].sort(bySuccession({ hops } as Network))).toEqual([2, 1, 3, 0, 5, 4, 6]);
});
