// Finding nothing worse is a pass only if something worse could have been found.
import type { Change, ComparedRow, Comparison } from '../../results/comparison.ts';
import { measuresIn } from '../../figures/measures.ts';
import type { Measure } from '../../figures/kinds/figure.ts';

/** The shares synced and measured are taken over slightly different readings. */
const SLACK = 0.01;

/** Why it cannot be judged whether a folder is worse than the first. Undefined if it can. */
export function doubtAbout({ rows }: Comparison): string | undefined {
  // A combination that the first folder lacks has nothing to be worse than.
  const shared = rows.filter(({ outcomes }) => outcomes[0]);
  return (
    shared.flatMap((row) => row.outcomes.map((_, side) => side > 0 && doubtIn(row, side))).find(Boolean) || undefined
  );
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
  // A drop in the share synced has its own test. Other losses, such as dead nodes or a shorter run, have none.
  const [before, after] = [row.outcomes[0]?.measuredFraction ?? null, row.outcomes[side]?.measuredFraction ?? null];
  const synced = changeIn('synced_fraction');
  const isLossTested =
    before !== null &&
    after !== null &&
    synced?.test &&
    synced.difference! < 0 &&
    after - before > synced.difference! - SLACK;
  if (!isLossTested && changes.some(({ change }) => change.verdict === 'less-measured'))
    return 'an error is smaller where less was measured, or may have been';
  return undefined;
}
