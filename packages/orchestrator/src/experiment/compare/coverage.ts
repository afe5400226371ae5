// An error is taken over whatever could be measured, so it shrinks when nodes die, go deaf or drift into parts.
import { mean } from 'simple-statistics';
import { parseDuration } from '../../base/units.ts';
import type { SideRow } from './read-side.ts';

/** Sums of equal shares can differ in their last bits. */
const ROUNDING = 1e-9;

/** Each is greater where more was measured. Undefined where a folder does not say. */
const AMOUNTS: ((row: SideRow) => number | undefined)[] = [
  (row) => meanOf(row, 'measured_fraction'),
  (row) => meanOf(row, 'synced_fraction'),
  (row) => meanOf(row, 'split_fraction', (share) => 1 - share),
  ({ runs }) => runs.finished / runs.planned,
  measuredNs,
];

/** Whether the errors of `row` stand on less than those of `first`, or may do so for all that was recorded. */
export function measuredLess(first: SideRow, row: SideRow): boolean {
  if (AMOUNTS.some((of) => (of(row) ?? Infinity) < (of(first) ?? -Infinity) - ROUNDING)) return true;
  const [before, after] = [first, row].map((each) => meanOf(each, 'measured_fraction'));
  if (after === 1 || (before !== undefined && after !== undefined)) return false;
  // Older releases count a node that is dead or alone in no share, so other faults may have hidden some.
  const faults = faultsOf(row);
  return faults !== '' && faults !== faultsOf(first);
}

function meanOf({ figures }: SideRow, column: string, amount = (value: number) => value): number | undefined {
  const values = Object.values(figures[column]?.bySeed ?? {});
  return values.length > 0 ? mean(values.map((value) => (value === null ? 0 : amount(value)))) : undefined;
}

function measuredNs({ settings }: SideRow): number | undefined {
  const [duration, warmup] = [settings['duration'], settings['measure.warmup']];
  return duration && warmup ? parseDuration(duration) - parseDuration(warmup) : undefined;
}

function faultsOf({ settings }: SideRow): string {
  const faults = Object.entries(settings).filter(([key, value]) => value !== null && /^(events|chaos)\b/.test(key));
  return faults
    .map((entry) => entry.join('='))
    .sort()
    .join();
}
