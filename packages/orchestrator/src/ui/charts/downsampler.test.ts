import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Downsampler } from './downsampler.ts';

function thin(values, buckets) {
  const downsampler = new Downsampler(buckets);
  for (const [x, y] of values.entries()) downsampler.add(x, y);
  return downsampler.points();
}

test('leaves a short series as it is', () => {
  expect(thin([3, null, 1, 1], 4)).toEqual([
    [0, 3],
    [1, null],
    [2, 1],
    [3, 1],
  ]);
});

test('keeps the highest and lowest value of each stretch, and its gap, in order', () => {
  expect(thin([5, 9, 1, 4, 2, null, 7, 3], 2)).toEqual([
    [1, 9],
    [2, 1],
    [4, 2],
    [5, null],
    [6, 7],
  ]);
});

test('draws no value lower than it was: one at least as high is kept within a stretch of it', () => {
  const series = fc.array(fc.option(fc.nat(1000)), { minLength: 1, maxLength: 300, size: 'max' });
  const property = fc.property(series, (values) => {
    const points = thin(values, 10);
    const stretch = Math.max(1, values.length / 5);
    expect(points.length).toBeLessThanOrEqual(30);
    expect(points.every(([x, y], index) => values[x] === y && x > (points[index - 1]?.[0] ?? -1))).toBe(true);
    const kept = (y, x) => points.some(([near, high]) => Math.abs(near - x) < stretch && high !== null && high >= y);
    expect(values.every((y, x) => y === null || kept(y, x))).toBe(true);
  });
  fc.assert(property, { seed: 1 });
});
