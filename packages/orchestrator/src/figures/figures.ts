import { convergence } from './kinds/convergence.ts';
import { delayEstimate } from './kinds/delay-estimate.ts';
import { energy } from './kinds/energy.ts';
import { errorByHop } from './kinds/error-by-hop.ts';
import { failovers } from './kinds/failovers.ts';
import { frames } from './kinds/frames.ts';
import { globalError } from './kinds/global-error.ts';
import { invariants } from './kinds/invariants.ts';
import { localError } from './kinds/local-error.ts';
import { roots } from './kinds/roots.ts';
import { splits } from './kinds/splits.ts';
import { synced } from './kinds/synced.ts';
import { timeStep } from './kinds/time-step.ts';
import { trueTimeError } from './kinds/true-time-error.ts';
import type { Figure } from './kinds/figure.ts';
import type { Merged } from '../settings/settings.ts';

/** Every figure, in the order of the terminal's lines. The summary, the keys of `expect` and a sweep's columns follow from this. */
const FIGURES = [
  globalError,
  splits,
  localError,
  errorByHop,
  trueTimeError,
  synced,
  convergence,
  delayEstimate,
  roots,
  failovers,
  timeStep,
  frames,
  energy,
  invariants,
] as const;

type Parts<Each = (typeof FIGURES)[number]> =
  Each extends Figure<infer Values, infer Limits> ? { values: Values; limits: Limits } : never;

export type FigureValues = Merged<Parts['values']>;
export type Expect = Partial<Merged<Parts['limits']>>;

export const ALL_FIGURES = FIGURES as readonly Figure<object>[] as Figure<FigureValues, Record<string, unknown>>[];

/** Sorts by a list of names that white space separates. Items that it does not name come last, in their own order. */
export function inReleasedOrder<T>(items: T[], nameOf: (item: T) => string, released: string): T[] {
  const names = released.split(/\s+/);
  const rankOf = (item: T): number => (names.includes(nameOf(item)) ? names.indexOf(nameOf(item)) : names.length);
  return items.toSorted((a, b) => rankOf(a) - rankOf(b));
}
