// Limits as lines in a plot, and as the scale by which nodes are coloured. It runs in the browser too.
import { exactMicroseconds } from '../../base/format.ts';
import type { Point } from './downsampler.ts';
import { GREY, INK, ORANGE, TEAL } from './palette.ts';
import type { Series } from './plot.ts';

export interface ErrorLimit {
  /** Its key under `expect`. */
  name: string;
  /** In µs. */
  limit: number;
}

/** What a node's error is held against: an expectation, or else `measure.convergedBelow`. */
export interface Reference {
  us: number;
  key: string;
}

/** The expectations that are limits on what the error plot shows. */
export const ERROR_LIMITS: Record<string, [name: string, colour: string]> = {
  maxGlobalError: ['max global', INK],
  p99GlobalError: ['p99 global', GREY],
  meanGlobalError: ['mean global', TEAL],
  maxLocalError: ['max local', ORANGE],
};

/** A limit between neighbours says nothing of a far node's error to its root. */
const REFERENCES = ['maxGlobalError', 'p99GlobalError', 'meanGlobalError'];

export function limitGuides(limits: ErrorLimit[], fromS: number, toS: number): Series[] {
  return limits.flatMap(({ name, limit }): Series[] => {
    if (!Object.hasOwn(ERROR_LIMITS, name)) return [];
    const [label, colour] = ERROR_LIMITS[name]!;
    const points = [fromS, toS].map((atS): Point => [atS, limit]);
    return [{ name: `limit on ${label}: ${exactMicroseconds(limit)}`, colour, points, dashed: true, guide: true }];
  });
}

/** One dashed line in several pieces, or none. */
export function limitLine(pieces: Point[][]): Series[] {
  const points = pieces.flatMap((piece): Point[] => (piece[0] ? [...piece, [piece[0][0], null]] : []));
  return points.length > 0 ? [{ name: 'limit for each run', colour: GREY, points, dashed: true, guide: true }] : [];
}

export function referenceOf(limits: ErrorLimit[], convergedBelowUs: number): Reference {
  const [first] = REFERENCES.flatMap((key) => limits.filter(({ name }) => name === key));
  return first
    ? { us: first.limit, key: `expect.${first.name}` }
    : { us: convergedBelowUs, key: 'measure.convergedBelow' };
}

export function referenceText({ us, key }: Reference): string {
  const what = `${exactMicroseconds(us)} (${key})`;
  return key.startsWith('expect.')
    ? `Blue is within the limit of ${what}, though two blue nodes can be further apart than that.`
    : `The scenario has no limit on the global error, so blue is within ${what}.`;
}
