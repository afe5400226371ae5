import { expect, test } from 'vitest';
import { criticalT } from '../student.ts';
import { detectableChange } from './power.ts';

test('with very many seeds it is the sum of the two normal quantiles', () => {
  expect(detectableChange({ standardError: 1, degrees: 1e5 }, 0.05)).toBeCloseTo(1.96 + 0.8416, 2);
  expect(detectableChange({ standardError: 2, degrees: 1e5 }, 0.01)).toBeCloseTo(2 * (2.5758 + 0.8416), 2);
});

// At a tiny level only the ratio of the two standard errors matters. Its square follows F(ν, ν), whose 80% point is
// tan²(0.4π) for ν = 1, and 4 for ν = 2.
test.for([
  [1, Math.tan(0.4 * Math.PI)],
  [2, 2],
])('with %i degrees of freedom and a tiny level, it follows the F distribution', ([degrees, ratio]) => {
  const expected = ratio * criticalT(1e-4, degrees);
  expect(Math.abs(detectableChange({ standardError: 1, degrees }, 1e-4) / expected - 1)).toBeLessThan(0.01);
});
