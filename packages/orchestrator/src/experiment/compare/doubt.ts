// Finding nothing worse is a pass only if something worse could have been found.
import type { Change, ComparedRow, Comparison } from '../../results/comparison.ts';
import { type Measure, measuresIn } from '../../results/measures.ts';

const SHARES = ['measured_fraction', 'synced_fraction', 'split_fraction'];

/** Why it cannot be judged whether a folder is worse than the first. Undefined if it can. */
export function doubtAbout({ rows }: Comparison): string | undefined {
  // A combination that the first folder lacks has nothing to be worse than.
  const shared = rows.filter(({ outcomes }) => outcomes[0]);
  return shared.flatMap((row) => row.outcomes.map((_, side) => side > 0 && doubtIn(row, side))).find(Boolean) || undefined;
}

export function isForTheWorse({ moreIsBetter }: Measure, { difference }: Change): boolean {
  return (difference ?? 0) * (moreIsBetter ? -1 : 1) > 0;
}

function doubtIn(row: ComparedRow, side: number): string | undefined {
  const changeIn = (column: string): Change | null | undefined => row.figures[column]?.changes[side];
  const changes = measuresIn([row]).map((measure) => ({ measure, change: changeIn(measure.column)! }));
  const error = changeIn('mean_global_us');
  if (error?.verdict === 'unknown' && error.difference === null) return 'no error could be compared';
  if (changes.some(({ measure, change }) => change.verdict === 'unknown' && isForTheWorse(measure, change)))
    return 'a figure may be worse, and one seed cannot tell. Compare sweeps of several seeds';
  // These shares have tests of their own. Any other loss of readings, such as a shorter run, has none.
  const isLossTested =
    Boolean(changeIn('measured_fraction')?.test) &&
    changes.some(({ measure, change }) => SHARES.includes(measure.column) && isForTheWorse(measure, change));
  if (!isLossTested && changes.some(({ change }) => change.verdict === 'less-measured'))
    return 'an error is smaller where less was measured, or may have been';
  return undefined;
}
