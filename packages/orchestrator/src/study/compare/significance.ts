import { mean, sampleVariance } from 'simple-statistics';
import { twoSidedP } from '../student.ts';

export interface TTest {
  /** Two-sided. */
  p: number;
  /** Of the difference of the means. */
  standardError: number;
  degrees: number;
}

/** It needs two pairs. */
export function pairedTest(a: number[], b: number[]): TTest {
  const differences = b.map((value, index) => value - a[index]!);
  return testOf(mean(differences), sampleVariance(differences) / a.length, a.length - 1);
}

/** It needs two values on each side. */
export function welchTest(a: number[], b: number[]): TTest {
  const [ofA, ofB] = [sampleVariance(a) / a.length, sampleVariance(b) / b.length];
  const degrees = (ofA + ofB) ** 2 / (ofA ** 2 / (a.length - 1) + ofB ** 2 / (b.length - 1));
  return testOf(mean(b) - mean(a), ofA + ofB, degrees);
}

/** Holm's adjustment: the chance that any of the results is below α by luck alone is at most α. */
export function holm(ps: number[]): number[] {
  const adjusted = [...ps];
  let least = 0;
  for (const [rank, index] of [...ps.keys()].sort((a, b) => ps[a]! - ps[b]!).entries()) {
    least = Math.max(least, Math.min(1, (ps.length - rank) * ps[index]!));
    adjusted[index] = least;
  }
  return adjusted;
}

function testOf(difference: number, variance: number, degrees: number): TTest {
  const standardError = Math.sqrt(variance);
  // The means of equal values can differ in their last bits, if their counts do.
  if (Math.abs(difference) < 1e-9) return { p: 1, standardError, degrees };
  return { p: variance === 0 ? 0 : twoSidedP(difference / standardError, degrees), standardError, degrees };
}
