// Which rows of a sweep are good enough, and which of them costs least. It follows from the rows, so old folders get one too.
import { commandLine } from '../base/command.ts';
import type { Cost, SweepAnswer, SweepResult, SweepRow } from './studies.ts';

/** In order of preference, each with the part of its figure that counts. */
export const COSTS: Record<Cost, { part: 'mean' | 'worst'; moreIsBetter?: boolean }> = {
  life_days: { part: 'worst', moreIsBetter: true },
  max_radio_mw: { part: 'worst' },
  broadcasts_per_node_hour: { part: 'mean' },
};

/** Closer costs count as the same. Radios that never sleep differ by less, and may even draw less for sending more. */
export const SAME_COST = 0.01;
const LEAST_MORE_SEEDS = 20;
const MOST_MORE_SEEDS = 100_000;

type Asked = Pick<SweepResult, 'source' | 'set' | 'keys' | 'seeds' | 'rows'>;

/** Null if no row has an expectation. */
export function answerOf(sweep: Asked): SweepAnswer | null {
  const { rows } = sweep;
  if (rows.every(({ met }) => met === null)) return null;
  const passed = [...rows.keys()].filter((row) => rows[row]!.met);
  const by = costThatDiffers(passed.map((row) => rows[row]!)) ?? null;
  const costOf = (row: number): number => (by ? costIn(rows[row]!, by)! : 0);
  const sign = by && COSTS[by].moreIsBetter ? -1 : 1;
  const ranked = passed.toSorted((a, b) => sign * (costOf(a) - costOf(b)));
  const cheapest = ranked.filter((row) => isSame(costOf(row), costOf(ranked[0]!)));
  const narrow = ranked.flatMap((row) => {
    const expectations = rows[row]!.expectations.flatMap(({ name, narrow }) => (narrow ? name : []));
    return expectations.length > 0 ? { row, expectations, command: moreSeeds(sweep, rows[row]!) } : [];
  });
  return { passed, cheapest, by, narrow };
}

/** The first cost that all the rows have, and that tells some of them apart. */
export function costThatDiffers(rows: SweepRow[]): Cost | undefined {
  return (Object.keys(COSTS) as Cost[]).find((cost) => {
    const values = rows.map((row) => costIn(row, cost));
    if (values.length === 0 || !values.every((value) => value !== null)) return false;
    values.sort((a, b) => a - b);
    return !isSame(values[0]!, values.at(-1)!);
  });
}

function costIn({ figures }: SweepRow, cost: Cost): number | null {
  return figures[cost]?.[COSTS[cost].part] ?? null;
}

function isSame(a: number, b: number): boolean {
  return Math.abs(a - b) <= SAME_COST * Math.min(a, b);
}

function moreSeeds({ source, set, keys, seeds }: Asked, { values, command }: SweepRow): string | null {
  if (command === null) return null;
  const changes = [...set, ...values.map((value, index) => `${keys[index]}=${value}`)];
  const count = Math.min(MOST_MORE_SEEDS, Math.max(LEAST_MORE_SEEDS, 4 * seeds.length));
  const flags = [...changes.flatMap((each) => ['--set', each]), '--seed', String(seeds[0]), '--seeds', String(count)];
  return commandLine(['floodlab', 'sweep', source.replace(/^-/, './-'), ...flags]);
}
