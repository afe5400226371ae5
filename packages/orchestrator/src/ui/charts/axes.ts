import { median } from 'simple-statistics';
import { compact } from '../../base/format.ts';

export interface Axis {
  /** With its unit. */
  title: string;
  min: number;
  max: number;
  log?: boolean;
  /** Between ticks. On a log axis it counts decades. */
  step?: number;
  label?: (value: number) => string;
  /** The clock that it shows, in seconds. Plots against the same clock zoom together. */
  clock?: string;
  /** It need not start at 0. */
  floating?: boolean;
}

const MAX_LOG_STEPS = 8;

/** Name, length in seconds, the longest span that it serves, and its steps. */
const TIME_UNITS: [string, number, number, number[]][] = [
  ['s', 1, 180, [1, 2, 5, 10, 15, 30]],
  ['min', 60, 180, [1, 2, 5, 10, 15, 30]],
  ['h', 3600, 72, [1, 2, 3, 6, 12]],
  ['d', 86_400, Infinity, [1, 2, 5]],
];

/** For values in seconds. */
export function timeAxis(title: string, endS: number, ticks = 10): Axis {
  const max = Math.max(endS, 1);
  const [unit, unitS, , steps] = TIME_UNITS.find(([, length, most]) => max / length <= most)!;
  const step = unitS * (steps.find((each) => max / unitS / each <= ticks) ?? steps.at(-1)!);
  return {
    title: `${title} (${unit})`,
    min: 0,
    max,
    step,
    label: (seconds) => compact(seconds / unitS),
    clock: title,
  };
}

/** Starts at 0, since a cut axis makes small differences look large. */
export function linearAxis(title: string, values: number[], { ticks = 5, whole = false } = {}): Axis {
  const [least, most] = extent([0, ...values]);
  const fitting = roundStep(most - least || 1, ticks);
  const step = whole ? Math.max(1, fitting) : fitting;
  const min = Math.floor(least / step) * step;
  return { title, min, max: Math.max(Math.ceil(most / step) * step, min + step), step };
}

/** Fits closely around the values, for a quantity whose 0 may mean nothing. */
export function floatingAxis(title: string, values: number[]): Axis {
  const [least, most] = extent(values);
  if (!(most - least > 1e-9 * Math.abs(most))) return { ...linearAxis(title, values), floating: true };
  const step = roundStep(most - least, 4);
  return { title, min: Math.floor(least / step) * step, max: Math.ceil(most / step) * step, step, floating: true };
}

/** The least of 1, 2 and 5 times a power of ten that covers the span in so many steps. */
export function roundStep(span: number, steps: number): number {
  const power = 10 ** Math.floor(Math.log10(span / steps));
  return [1, 2, 5].map((digit) => digit * power).find((each) => span / each <= steps) ?? 10 * power;
}

/** What stands in a title's last brackets, as in "Error (µs, log scale)". */
export function unitOf({ title }: Pick<Axis, 'title'>): string {
  return /\(([^()]*)\)$/.exec(plainTitle(title))?.[1] ?? '';
}

export function plainTitle(title: string): string {
  return title.replace(/, log scale\)$/, ')').replace(/ \(log scale\)$/, '');
}

/** In whole decades. A value of 0 is drawn at the axis's lower end. */
export function logAxis(title: string, values: number[]): Axis {
  const positive = values.filter((value) => value > 0);
  if (positive.length === 0) return linearAxis(title, values);
  const [least, most] = extent(positive).map(Math.log10) as [number, number];
  const first = positive.length < values.length ? Math.ceil(least) - 1 : Math.floor(least);
  const titled = title.endsWith(')') ? `${title.slice(0, -1)}, log scale)` : `${title} (log scale)`;
  const decades = Math.max(Math.ceil(most) - first, 1);
  const step = Math.ceil(decades / MAX_LOG_STEPS);
  return { title: titled, min: 10 ** first, max: 10 ** (first + step * Math.ceil(decades / step)), log: true, step };
}

/** Logarithmic where a linear axis would press half of the values into its lowest tenth. */
export function fittingAxis(title: string, values: number[]): Axis {
  const [least, most] = extent(values);
  return least >= 0 && values.length > 0 && most > 10 * median(values)
    ? logAxis(title, values)
    : linearAxis(title, values);
}

/** Logarithmic where a linear axis would flatten the least of the figures. It also covers the positive `ends` of their error bars. */
export function comparingAxis(
  title: string,
  figures: number[],
  ends: number[],
  linear?: Parameters<typeof linearAxis>[2],
): Axis {
  const [least, most] = extent(figures);
  const values = [...figures, ...ends.filter((end) => end > 0)];
  return least > 0 && most > 30 * least ? logAxis(title, values) : linearAxis(title, values, linear);
}

export function extent(values: readonly number[]): [least: number, most: number] {
  return [values.reduce((a, b) => Math.min(a, b), Infinity), values.reduce((a, b) => Math.max(a, b), -Infinity)];
}
