import { expect, test } from 'vitest';
import { layOut } from './layout.ts';

const unplaced = (count) => Array.from({ length: count }, () => ({}));
const linked = (count, otherOf) => Array.from({ length: count - 1 }, (_, index) => [index + 1, otherOf(index + 1)]);

test.each([
  ['one node', 1, []],
  ['nodes with no link', 5, []],
  ['a line', 25, linked(25, (node) => node - 1)],
  ['a ring', 12, [...linked(12, (node) => node - 1), [0, 11]]],
  ['a star', 40, linked(40, () => 0)],
  [
    'a mesh and an island',
    30,
    [...linked(25, (node) => node - 1), ...linked(25, (node) => Math.max(0, node - 5)), [27, 28]],
  ],
  ['a line of 10,000', 10_000, linked(10_000, (node) => node - 1)],
  ['a tree of 10,000', 10_000, linked(10_000, (node) => Math.floor((node - 1) / 3))],
])('gives each node of %s a spot of its own inside the drawing', (_, count, links) => {
  const { positions, height, radius } = layOut(unplaced(count), links, 1000, 600);
  expect(new Set(positions.map(({ x, y }) => `${x} ${y}`)).size).toBe(count);
  expect(positions.every(({ x, y }) => x >= radius && x <= 1000 - radius && y >= radius && y <= height - radius)).toBe(
    true,
  );
  expect(height).toBeLessThanOrEqual(601);
});

test('keeps given positions to scale, with y upwards', () => {
  const {
    positions: [origin, east, north],
    toScale,
  } = layOut(
    [
      { x: 0, y: 0 },
      { x: 40, y: 0 },
      { x: 0, y: 10 },
    ],
    [],
    1000,
    600,
  );
  expect(toScale).toBe(true);
  expect((east.x - origin.x) / (origin.y - north.y)).toBeCloseTo(4);
});
