import { expect, test } from 'vitest';
import { estimate, rangeOf, predictionInterval } from './statistics.ts';
import { studentT95 } from './student.ts';

test.for([
  [1, 12.706],
  [2, 4.303],
  [3, 3.182],
  [4, 2.776],
  [9, 2.262],
  [19, 2.093],
  [120, 1.98],
  [99_999, 1.96],
])("Student's t for %i degrees of freedom is the tables' %d", ([degrees, t]) => {
  expect(studentT95(degrees)).toBeCloseTo(t, 3);
});

test('an interval is t times the standard error, and needs two values', () => {
  // 2.776 × √(2.5 / 5)
  expect(estimate([1, 2, 3, 4, 5])).toEqual({ mean: 3, ci95: 1.963 });
  // 12.706 × 0.0001
  expect(estimate([0.0052, 0.0054])).toEqual({ mean: 0.0053, ci95: 0.001271 });
  expect(estimate([7])).toEqual({ mean: 7, ci95: null });
  expect(estimate([])).toEqual({ mean: null, ci95: null });
});

test('a run that did not converge counts as the longest', () => {
  expect(rangeOf([10, 2, 4, 3])).toEqual({ min: 2, median: 3.5, max: 10 });
  expect(rangeOf([null, 2, 4])).toEqual({ min: 2, median: 4, max: null });
  expect(rangeOf([null, 2])).toEqual({ min: 2, median: null, max: null });
  expect(rangeOf([])).toEqual({ min: null, median: null, max: null });
});

test('one more value is predicted by Student’s t', () => {
  // 2 ± 4.303 × 1 × √(4/3).
  expect(predictionInterval([1, 2, 3])).toEqual([expect.closeTo(-2.968, 2), expect.closeTo(6.968, 2)]);
});
