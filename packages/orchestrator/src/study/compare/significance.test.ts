import { expect, test } from 'vitest';
import { twoSidedP } from '../student.ts';
import { holm, pairedTest, welchTest } from './significance.ts';

const pairedP = (a, b) => pairedTest(a, b).p;
const welchP = (a, b) => welchTest(a, b).p;

// The hours of sleep in Student's paper of 1908. The expected values are those that R's t.test prints for them.
const first = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0, 2];
const second = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4];

test("both tests give the published p for Student's data", () => {
  expect(pairedP(first, second)).toBeCloseTo(0.002833, 6);
  expect(welchP(first, second)).toBeCloseTo(0.07939, 5);
});

test.for([0, 0.1, 1, 30, 1e4])('p at t = %d follows the closed forms for one and two degrees of freedom', (t) => {
  expect(twoSidedP(t, 1)).toBeCloseTo(1 - (2 * Math.atan(t)) / Math.PI, 9);
  expect(twoSidedP(t, 2)).toBeCloseTo(1 - t / Math.sqrt(2 + t * t), 9);
});

test('values with no scatter differ for sure, or not at all', () => {
  expect([pairedP([1, 2], [2, 3]), welchP([1, 1], [2, 2])]).toEqual([0, 0]);
  expect([pairedP([1, 2], [1, 2]), welchP([0.1, 0.1], [0.1, 0.1, 0.1])]).toEqual([1, 1]);
});

test("Holm's method multiplies by the tests that are left, and keeps the order", () => {
  // 0.005 × 4, 0.01 × 3, 0.03 × 2, and 0.04 × 1 raised to the 0.06 before it.
  expect(holm([0.01, 0.04, 0.03, 0.005])).toEqual([0.03, 0.06, 0.06, 0.02]);
  expect(holm([0.9, 0.8])).toEqual([1, 1]);
});
