import { expect, test } from 'vitest';
import { flood } from './paths.ts';

// 0-1-4 is the short way round, and 0-2-3-4 the long one. Node 5 hangs on 4.
const RING = [[1, 2], [0, 4], [0, 3], [2, 4], [1, 3, 5], [4]];
const never = () => false;

test('a node takes the copy that comes first, not the one of fewest hops', () => {
  expect(flood(RING, () => 1, never)).toEqual({ longest: 3, reached: 6 });
  expect(flood(RING, (node) => (node === 1 ? 3 : 1), never)).toEqual({ longest: 4, reached: 6 });
});

test('a lost copy sends the flood the other way round, or stops it', () => {
  let copies = 0;
  const firstOnly = () => copies++ === 0;
  const always = () => true;
  expect(flood(RING, () => 1, firstOnly)).toEqual({ longest: 4, reached: 6 });
  expect(flood(RING, () => 1, always)).toEqual({ longest: 0, reached: 1 });
});
