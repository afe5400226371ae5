// An error is taken over whatever could be measured, so it shrinks when nodes die, go deaf or drift into parts.
import { mean } from 'simple-statistics';
import { parseDuration } from '../../base/units.ts';
import type { SideRow } from './read-side.ts';

/** Sums of equal shares can differ in their last bits. */
const ROUNDING = 1e-9;

/** Each is greater where more was measured. Null where a folder does not say. */
const AMOUNTS: ((row: SideRow) => number | null)[] = [
  (row) => row.measuredFraction,
  syncedShare,
  ({ splitFraction }) => (splitFraction === null ? null : 1 - splitFraction),
  ({ runs }) => runs.finished / runs.planned,
  measuredNs,
];

/** Whether the errors of `row` come from fewer readings than those of `first`, or an old folder leaves that open. */
export function measuredLess(first: SideRow, row: SideRow): boolean {
  if (AMOUNTS.some((of) => (of(row) ?? Infinity) < (of(first) ?? -Infinity) - ROUNDING)) return true;
  if (row.measuredFraction === 1 || (first.measuredFraction !== null && row.measuredFraction !== null)) return false;
  // In older releases a node that is dead or alone lowers no share, so other faults may have hidden some.
  const faults = faultsOf(row);
  return faults !== '' && faults !== faultsOf(first);
}

function syncedShare({ figures }: SideRow): number | null {
  const shares = Object.values(figures.synced_fraction?.bySeed ?? {});
  return shares.length > 0 ? mean(shares.map((share) => share ?? 0)) : null;
}

function measuredNs({ settings }: SideRow): number | null {
  const [duration, warmup] = [settings['duration'], settings['measure.warmup']];
  return duration && warmup ? parseDuration(duration) - parseDuration(warmup) : null;
}

function faultsOf({ settings }: SideRow): string {
  const faults = Object.entries(settings).filter(([key, value]) => value !== null && /^(events|chaos)\b/.test(key));
  return faults
    .map((entry) => entry.join('='))
    .sort()
    .join();
}
