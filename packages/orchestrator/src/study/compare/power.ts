// How large a change a t-test would find.
import { criticalT, leastWhere, twoSidedP } from '../student.ts';
import type { TTest } from './significance.ts';

const POWER = 0.8;
const STEPS = 400;
/** The integral covers this many standard deviations of the angle, to each side. */
const REACH = 7;

/** In standard errors, by level and degrees of freedom. The paired tests of a comparison share one entry. */
const shifts = new Map<string, number>();

/**
 * The least true difference that the test finds in 80% of tries at the level `alpha`. It allows for the standard error
 * being an estimate. The usual formula takes it as known, and with 5 seeds its answer is found in only two tries of three.
 */
export function detectableChange({ standardError, degrees }: Omit<TTest, 'p'>, alpha: number): number {
  if (standardError === 0) return 0;
  const name = `${alpha} ${degrees}`;
  let shift = shifts.get(name);
  if (shift === undefined) {
    const power = powerCurve(criticalT(alpha, degrees), degrees);
    shift = leastWhere((each) => power(each) >= POWER, 1e-4);
    shifts.set(name, shift);
  }
  return shift * standardError;
}

/**
 * The chance that Z + shift × S₁ > critical × S₂. Z is normal. S₁ and S₂ are the standard errors of this sample and of
 * a new one, as ratios to the true one. With (S₁, S₂) = R (cos θ, sin θ), the density of θ goes as sin(2θ)^(ν−1), and
 * √2 Z / R follows Student's t with 2ν degrees of freedom. That leaves one integral, over θ.
 */
function powerCurve(critical: number, degrees: number): (shift: number) => number {
  const reach = Math.min(Math.PI / 4, REACH / (2 * Math.sqrt(degrees)));
  const points = Array.from({ length: STEPS }, (_, step) => {
    const angle = Math.PI / 4 + reach * ((2 * step + 1) / STEPS - 1);
    return { cos: Math.cos(angle), sin: Math.sin(angle), weight: Math.sin(2 * angle) ** (degrees - 1) };
  });
  const total = points.reduce((sum, { weight }) => sum + weight, 0);
  return (shift) =>
    points.reduce(
      (sum, { cos, sin, weight }) => sum + weight * upperTail(Math.SQRT2 * (critical * sin - shift * cos), 2 * degrees),
      0,
    ) / total;
}

function upperTail(t: number, degrees: number): number {
  const tail = twoSidedP(t, degrees) / 2;
  return t > 0 ? tail : 1 - tail;
}
