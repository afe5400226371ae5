// What Shi et al. (2020) give in their text and tables. Figures that they only plot are not here.
import type { AccuracyRow, ConvergenceRow } from '../../results/study-schemas.ts';

interface Published {
  global: AccuracyRow['globalErrorUs']['paper'];
  periods: ConvergenceRow['paper'];
  local?: AccuracyRow['localErrorUs']['paper'];
}

/** Table III, and section VI's 95% intervals of the mean local error. Errors are in µs. */
export const PUBLISHED: Readonly<Record<string, Published | undefined>> = {
  ftsp: { global: { min: 51, mean: 83, max: 116 }, periods: { min: 12, max: null } },
  fcsa: { global: { min: 6, mean: 31, max: 73 }, periods: { min: 12, max: null } },
  floodpisync: { global: { min: 9, mean: 55, max: 159 }, periods: { min: 8, max: 11 } },
  pulsesync: { global: { min: 7, mean: 15, max: 33 }, periods: { min: 8, max: 10 }, local: { low: 4.97, high: 5.15 } },
  pulsepisync: { global: { min: 6, mean: 14, max: 24 }, periods: { min: 8, max: 10 }, local: { low: 4.7, high: 4.96 } },
  rmts: { global: { min: 4, mean: 8, max: 18 }, periods: { min: 2, max: 6 }, local: { low: 3.82, high: 4.02 } },
  'rdc-rmts': { global: { min: 3, mean: 8, max: 19 }, periods: { min: 2, max: 7 }, local: { low: 4.05, high: 4.25 } },
};

export const PERIODS_S = [30, 150, 300, 500, 800];

/** Section VII's field, and the most hops from its root. */
export const FIELD = { nodes: 300, side: 200, range: 80, depth: 9 };

/** The least and most wait at a node, in seconds. */
export const FLOOD_WAITS = { slow: [0.01, 30], rapid: [0.01, 0.05] } as const;

export const PATH_HOPS = [9, 11, 13, 15, 17, 19];

/** Table IV's columns: a share for each of `PATH_HOPS`. `boundAt` is the row that it gives as "less than". */
export const PATH_SHARES = [
  { flooding: 'slow', loss: 0, shares: [0.00002, 0.092142, 0.28063, 0.098958, 0.019475, 0.003042], boundAt: 9 },
  { flooding: 'slow', loss: 0.1, shares: [0.000009, 0.053217, 0.27917, 0.13517, 0.027861, 0.003791], boundAt: 9 },
  { flooding: 'rapid', loss: 0, shares: [0.02875, 0.47318, 0.035833, 0.00009, 0, 0], boundAt: 15 },
  { flooding: 'rapid', loss: 0.1, shares: [0.015655, 0.46054, 0.060601, 0.000334, 0, 0], boundAt: null },
] as const;
