// Student's t distribution, which simple-statistics lacks.
import { gammaln } from 'simple-statistics';

const MAX_TERMS = 10_000;

/** The chance of a t at least this far from 0. `degrees` need not be whole. */
export function twoSidedP(t: number, degrees: number): number {
  return incompleteBeta(degrees / (degrees + t * t), degrees / 2, 0.5);
}

/** The t within whose ± lie 95% of the distribution. */
export function studentT95(degrees: number): number {
  return criticalT(0.05, degrees);
}

/** The t whose two-sided p is `alpha`. */
export function criticalT(alpha: number, degrees: number): number {
  return leastWhere((t) => twoSidedP(t, degrees) <= alpha, 1e-12);
}

/** The least positive number from which on `holds` is true, by bisection, to within this share of it. */
export function leastWhere(holds: (value: number) => boolean, precision: number): number {
  let [low, high] = [0, 1];
  while (!holds(high)) [low, high] = [high, 2 * high];
  while (high - low > precision * high) {
    const middle = (low + high) / 2;
    if (holds(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/** The regularised incomplete beta function: its continued fraction, evaluated by Lentz's method. */
function incompleteBeta(x: number, a: number, b: number): number {
  if (x <= 0) return 0;
  // The fraction converges quickly only below this point.
  if (x > (a + 1) / (a + b + 2)) return 1 - incompleteBeta(1 - x, b, a);
  let [fraction, upper, lower] = [1, 1, 0];
  for (let term = 1; term <= MAX_TERMS; term++) {
    const m = Math.floor(term / 2);
    const numerator = (x * (term % 2 === 0 ? m * (b - m) : -(a + m) * (a + b + m))) / ((a + term - 1) * (a + term));
    lower = 1 / (1 + numerator * lower);
    upper = 1 + numerator / upper;
    fraction *= upper * lower;
    if (Math.abs(upper * lower - 1) < 1e-14) break;
  }
  const logBeta = gammaln(a) + gammaln(b) - gammaln(a + b);
  return Math.exp(a * Math.log(x) + b * Math.log1p(-x) - logBeta) / (a * fraction);
}
