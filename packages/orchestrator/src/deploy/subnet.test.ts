import { expect, test } from 'vitest';
import { subnetsFor } from './subnet.ts';

test('leaves a small cluster to Docker', () => {
  expect(subnetsFor(200)).toBeUndefined();
});

test('gives a larger one a private, aligned subnet with room for a machine for each container', () => {
  for (let containers = 201; containers <= 1001; containers++) {
    const [a, b, c, d, prefix] = subnetsFor(containers)![1].split(/[./]/).map(Number);
    const size = 2 ** (32 - prefix!);
    expect(size - 3).toBeGreaterThanOrEqual(2 * containers);
    expect([a, b! >> 7, (c! * 256 + d!) % size]).toEqual([10, 1, 0]);
  }
});

test('gives control and air subnets of their own', () => {
  expect(new Set(subnetsFor(300)).size).toBe(2);
});
