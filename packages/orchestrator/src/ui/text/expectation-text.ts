import { parseDuration } from '../../base/units.ts';
import { counted, printable } from '../../base/words.ts';
import { clockTime, exactMicroseconds, exactPercent, figure, percent, withDigits } from '../../base/format.ts';
import type { Violation } from '../../invariants/violation.ts';
import { type Expectation, RULES } from '../../figures/expectations.ts';

const SHOWN_VIOLATIONS = 5;
/** A summary lists at most this many violations, so the true count may be higher. */
const KEPT_VIOLATIONS = 100;

interface Written {
  expect?: object;
  protocol: { period?: string };
}

type Shown = Pick<Expectation, 'name' | 'limit' | 'actual' | 'reason'>;

/** An expectation with its measured value. A wait is given in periods or as a duration, as its limit was. */
export function expectationText(expectation: Shown, written: Written = { protocol: {} }): string {
  const { name, reason } = expectation;
  return `${name}: ${comparison(expectation, written)}${reason ? ` (${reason})` : ''}`;
}

function comparison({ name, limit, actual }: Shown, { expect, protocol: { period } }: Written): string {
  const { unit = 'µs', bound = 'most' } = RULES.get(name) ?? {};
  if (unit === 'violations') return `${atLeast(actual ?? 0)}${counted(actual ?? 0, 'violation')}, expected none`;
  const against = (shown: (value: number) => string, inFull = shown): string =>
    `${actual === null ? 'not measured' : shown(actual)}, expected ${bound === 'exactly' ? '' : `at ${bound} `}${inFull(limit)}`;
  if (unit === 'count') return against(String);
  if (unit === 'days') return against((days) => `${withDigits(days, 8)} ${days === 1 ? 'day' : 'days'}`);
  if (unit === 'periods') {
    const isDuration = period && /[a-z]$/.test(String(Object(expect)[name] ?? ''));
    return against((periods) =>
      isDuration ? `${Number(((periods * parseDuration(period)) / 1e9).toFixed(6))} s` : `${periods} periods`,
    );
  }
  // A figure is given in full where rounding would put it on the limit, or on the other side of it.
  if (unit === 'µs') {
    const mayRound = (us: number): boolean => us >= 1000 && figure(us, 'µs') !== figure(limit, 'µs');
    return against((us) => (mayRound(us) ? figure(us, 'µs') : exactMicroseconds(us)), exactMicroseconds);
  }
  const side = (value: number): number => Math.sign(Number((value - limit).toFixed(14)));
  const misleads = (share: number): boolean => side(Number.parseFloat(percent(share)) / 100) !== side(share);
  return against((share) => (misleads(share) ? exactPercent(share) : percent(share)), exactPercent);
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
