import { max, mean, min, sampleStandardDeviation } from 'simple-statistics';
import type { Estimate, OverSeeds } from '../results/studies.ts';
import { rounded, significant } from '../base/numbers.ts';
import { studentT95 } from './student.ts';
import type { Measure } from '../figures/kinds/figure.ts';
import type { ConvergenceRow } from '../results/study-schemas.ts';

export function estimate(values: number[], round = significant): Estimate {
  const count = values.length;
  return {
    mean: count > 0 ? round(mean(values)) : null,
    ci95: count > 1 ? round((studentT95(count - 1) * sampleStandardDeviation(values)) / Math.sqrt(count)) : null,
  };
}

/** Where one more value would lie 19 times in 20, if they are normal. It needs two or more. */
export function predictionInterval(values: number[]): [low: number, high: number] {
  const count = values.length;
  const halfWidth = studentT95(count - 1) * sampleStandardDeviation(values) * Math.sqrt(1 + 1 / count);
  return [mean(values) - halfWidth, mean(values) + halfWidth];
}

/** Null means that the run ended first, both among the values and in the result. */
export function rangeOf(values: (number | null)[]): ConvergenceRow['ours'] {
  const sorted = values.filter((value) => value !== null).sort((a, b) => a - b);
  const middle = (values.length - 1) / 2;
  const [below, above] = [sorted[Math.floor(middle)], sorted[Math.ceil(middle)]];
  return {
    min: sorted[0] ?? null,
    median: below === undefined || above === undefined ? null : rounded((below + above) / 2),
    max: sorted[values.length - 1] ?? null,
  };
}

/** All null if any run lacks the figure: that run went badly, so leaving it out would bias the result. */
export function overSeeds({ unit, moreIsBetter }: Measure, bySeed: OverSeeds['bySeed']): OverSeeds {
  const all = Object.values(bySeed);
  const values = all.every((value) => value !== null) ? all : [];
  if (values.length === 0) return { mean: null, ci95: null, worst: null, bySeed };
  const worst = moreIsBetter ? min(values) : max(values);
  // Three decimals would round a share of 99.96% up to all.
  return { ...estimate(values, unit === 'share' ? (value) => value : significant), worst, bySeed };
}
