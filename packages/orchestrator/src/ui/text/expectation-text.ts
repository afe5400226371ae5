import { parseDuration } from '../../base/units.ts';
import { counted, printable } from '../../base/words.ts';
import type { Violation } from '../../events/summary.ts';
import { describeExpectation, type Shown } from './format.ts';
import { clockTime } from '../../base/format.ts';

const SHOWN_VIOLATIONS = 5;
/** A summary keeps no more. */
const KEPT_VIOLATIONS = 100;

interface Written {
  expect?: object;
  protocol: { period?: string };
}

/** An expectation with its measured value. A wait is told as its limit was written: in periods or as a duration. */
export function expectationText(expectation: Shown, { expect, protocol: { period } }: Written): string {
  const { name, actual, limit, reason } = expectation;
  const why = reason ? ` (${reason})` : '';
  if (name === 'invariants' && actual !== null)
    return `${name}: ${atLeast(actual)}${counted(actual, 'violation')}, expected none${why}`;
  const isDuration = name.endsWith('Within') && /[a-z]$/.test(String(Object(expect)[name] ?? ''));
  if (!isDuration || !period) return describeExpectation(expectation);
  const seconds = (periods: number): string => `${Number(((periods * parseDuration(period)) / 1e9).toFixed(6))} s`;
  return `${name}: ${actual === null ? 'not measured' : seconds(actual)}, expected at most ${seconds(limit)}${why}`;
}

export function violationLines(violations: Violation[]): string[] {
  const lines = violations
    .slice(0, SHOWN_VIOLATIONS)
    .map(({ atS, invariant, text }) => `${clockTime(atS)}  ${invariant}: ${printable(text)}`);
  const more = violations.length - lines.length;
  return more > 0 ? [...lines, `and ${atLeast(violations.length)}${more} more: see summary.json`] : lines;
}

function atLeast(violations: number): string {
  return violations >= KEPT_VIOLATIONS ? 'at least ' : '';
}
