// Puts a log's rows in order, and finds what its counters show: the triggers' spacing, duplicates and wraps.
import { median } from 'simple-statistics';
import { InputError } from '../../base/errors.ts';
import { figure } from '../../base/format.ts';
import { counted, printable } from '../../base/words.ts';
import type { Cursor } from '../table/cursor.ts';
import type { Columns } from './columns.ts';

export interface LogRow {
  line: number;
  /** As written. */
  trigger: bigint;
  /** The trigger's place from 0, in a series that counts the missing ones too. */
  index: number;
  timeNs: bigint;
  root: string | undefined;
  hop: number | undefined;
  synced: boolean;
}

export interface Timing {
  triggers: number;
  /** Undefined if no node was read twice. */
  everyNs: number | undefined;
  /** The largest step of which all synced times are whole multiples apart. 0 if they are all the same. */
  resolutionNs: number;
  warnings: string[];
}

type Nodes = Map<string, LogRow[]>;

const COUNTER_BITS = [8, 16, 24, 31, 32, 40, 48, 64];
/** With fewer of its triggers than one in this many, the column is no counter. */
const SPARSEST = 100n;
/** Triggers times nodes. */
const MAX_PLACES = 50_000_000n;
/** A run has no rows until its first node is on. A probes.csv that begins later than this was cut. */
const LATEST_START_NS = 300_000_000_000n;

/** Sorts each node's rows, drops those that repeat, and sets their `index`. */
export function timingOf(nodes: Nodes, { isProbes, power }: Columns, cursor: Cursor): Timing {
  const numbers = [...new Set([...nodes.values()].flatMap((rows) => rows.map(({ trigger }) => trigger)))].sort(byValue);
  const [first, last] = [numbers[0], numbers.at(-1)!];
  if (first === undefined) throw new InputError('no row has a time');
  const triggerBits = COUNTER_BITS.find((bits) => last < 2n ** BigInt(bits) && last >= 2n ** BigInt(bits) - 3n);
  for (const [name, rows] of nodes) nodes.set(name, inOrder(name, rows, triggerBits, cursor));
  cursor.line = undefined;
  const step = numbers.reduce((most, each) => gcd(most, each - first), 0n) || first || 1n;
  const start = isProbes && first > 0n && first <= LATEST_START_NS && first % step === 0n ? step : first;
  const triggers = (last - start) / step + 1n;
  if ((last - first) / step > SPARSEST * BigInt(numbers.length) || triggers * BigInt(nodes.size) > MAX_PLACES) {
    throw new InputError(
      `the triggers run from ${first} to ${last}, but only ${numbers.length} of them have rows. Number the triggers 1, 2, 3 and so on`,
    );
  }
  for (const rows of nodes.values()) for (const row of rows) row.index = Number((row.trigger - start) / step);
  const gainNs = usualGainNs(nodes);
  // Three digits, since a crystal is some ppm off.
  const everyNs = isProbes ? Number(step) : gainNs && Math.round(Number(gainNs.toPrecision(3)));
  const times = [...nodes.values()].flatMap((rows) => rows.filter((row) => row.synced).map((row) => row.timeNs));
  const resolutionNs = Number(times.reduce((most, each) => gcd(most, each - times[0]!), 0n));
  const warnings = checkFalls(nodes, gainNs ?? 0, 10 ** power, cursor);
  // A double has 53 bits, and a spreadsheet keeps 15 digits.
  if (resolutionNs > 10 ** power && Number(times[0]) / resolutionNs > 1e14) {
    const cause = 'A spreadsheet or a double may have rounded them';
    warnings.push(`The times move in steps of ${figure(resolutionNs / 1000, 'µs')}. ${cause}.`);
  }
  return { triggers: Number(triggers), everyNs, resolutionNs, warnings };
}

/** `triggerBits` is set if the highest trigger is at the top of a counter of that width. */
function inOrder(name: string, rows: LogRow[], triggerBits: number | undefined, cursor: Cursor): LogRow[] {
  const wraps = `the trigger's ${triggerBits}-bit counter seems to wrap. Number the triggers through`;
  const kept = rows
    .sort((a, b) => byValue(a.trigger, b.trigger))
    .filter((row, at) => {
      const before = rows[at - 1];
      if (before?.trigger !== row.trigger) return true;
      cursor.line = row.line;
      if ((['timeNs', 'root', 'hop', 'synced'] as const).some((key) => row[key] !== before[key])) {
        const advice = triggerBits
          ? `, so ${wraps}`
          : '. Keep one, or number the triggers through if their counter began again';
        throw new InputError(
          `node ${printable(name)} has another reading for trigger ${row.trigger} on line ${before.line}${advice}`,
        );
      }
      cursor.ignore('repeated row');
      return false;
    });
  const synced = kept.filter((row) => row.synced);
  const [first, last] = [synced[0], synced.at(-1)!];
  const falls = synced.filter((row, at) => at > 0 && row.timeNs < synced[at - 1]!.timeNs);
  if (triggerBits && first && falls.length === 1 && last.timeNs < first.timeNs) {
    // Where a wrapped series is joined in the wrong place, triggers are missing between its two ends.
    if (falls[0]!.trigger - synced[synced.indexOf(falls[0]!) - 1]!.trigger <= 3n) return kept;
    cursor.line = first.line;
    throw new InputError(`trigger ${first.trigger} comes after trigger ${last.trigger} in time, so ${wraps}`);
  }
  return kept;
}

/** How far a clock moves from one trigger to the next. */
function usualGainNs(nodes: Nodes): number | undefined {
  const gains = [...nodes.values()].flatMap((rows) =>
    rows.slice(1).map((row, at) => Number(row.timeNs - rows[at]!.timeNs) / (row.index - rows[at]!.index)),
  );
  const forward = gains.filter((gain) => gain >= 0);
  return gains.length > 0 ? median(forward.length > 0 ? forward : gains) : undefined;
}

/** Refuses a time that wraps at a power of two. Any other fall may be the protocol's doing, so it counts as an error. */
function checkFalls(nodes: Nodes, gainNs: number, unitNs: number, cursor: Cursor): string[] {
  const falls: string[] = [];
  for (const [name, all] of nodes) {
    const rows = all.filter(({ synced }) => synced);
    for (const [at, row] of rows.entries()) {
      const before = rows[at - 1];
      if (!before || row.timeNs >= before.timeNs) continue;
      const fallNs = Number(before.timeNs - row.timeNs);
      const lostNs = fallNs + gainNs * (row.index - before.index);
      const bits = COUNTER_BITS.find((each) => {
        const rangeNs = 2 ** each * unitNs;
        return (
          Number(before.timeNs) <= rangeNs &&
          Math.abs(lostNs - rangeNs) <= Math.min(Math.abs(gainNs) / 4, rangeNs / 100)
        );
      });
      const what = `time of node ${printable(name)} falls by ${figure(fallNs / 1000, 'µs')} at trigger ${row.trigger}`;
      if (bits) {
        cursor.line = row.line;
        throw new InputError(
          `the ${what}: its ${bits}-bit counter wraps. Log a wider one, or add 2^${bits} for each wrap`,
        );
      }
      falls.push(`The ${what} (line ${row.line})`);
    }
  }
  const more = falls.length > 1 ? `, the first of ${counted(falls.length, 'fall')}` : '';
  return falls
    .slice(0, 1)
    .map((text) => `${text}${more}. If a counter wraps there, the errors are not the protocol's.`);
}

export function byValue(a: bigint, b: bigint): number {
  return Number(a > b) - Number(a < b);
}

function gcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return a < 0n ? -a : a;
}
