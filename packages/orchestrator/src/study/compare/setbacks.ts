// What can be worse in a folder without any mean showing it.
import { printable } from '../../base/words.ts';
import type { SideRow } from './read-side.ts';

/** In words that follow "in B". */
export function setbacksOf(first: SideRow | undefined, row: SideRow | undefined): string[] {
  if (!first) return [];
  if (!row) return ['a combination is missing'];
  const grew = (count: (each: SideRow) => number): boolean =>
    count(row) / row.runs.planned > count(first) / first.runs.planned;
  const missed = Object.keys(row.misses).filter((name) => grew(({ misses }) => misses[name] ?? 0));
  return [
    grew(({ runs }) => runs.failed + runs.unmet - runs.unjudged) && 'more runs broke or missed an expectation',
    grew(({ runs }) => runs.unjudged) && 'more runs were not judged',
    grew(({ runs }) => runs.planned - runs.finished) && 'fewer runs came to their end',
    ...missed.map((name) => `${printable(name)} is met in fewer runs`),
  ].filter((text) => text !== false);
}
