import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { numberIn, readNumbers } from '../../results/read-files.ts';
import { MAX_SERIES } from '../charts/palette.ts';
import { type Point, Downsampler } from '../charts/downsampler.ts';

export const MAX_RECORD_NAMES = 32;
const SLOTS = 500;
/** Over all names, which bounds their share of the page. */
const MAX_POINTS = 16_000;

/** What a protocol recorded under one name: a line for each node, or of many the highest, mean and lowest. */
export interface Recorded {
  name: string;
  nodes: number;
  byNode: boolean;
  lines: { name: string; points: Point[] }[];
}

export interface Records {
  shown: Recorded[];
  /** There were more names. */
  leftOut: boolean;
}

interface Slot {
  atS: number;
  high: Point;
  low: Point;
  mean: number;
  count: number;
}

class RecordedSeries {
  private readonly nodes = new Map<string, Downsampler | undefined>();
  private readonly slots = new Map<number, Slot>();

  constructor(private readonly endS: number) {}

  add(atS: number, node: string, value: number | null): void {
    const { nodes, slots } = this;
    if (!nodes.has(node)) nodes.set(node, nodes.size < MAX_SERIES ? new Downsampler(SLOTS) : undefined);
    nodes.get(node)?.add(atS, value);
    if (value === null) return;
    const key = Math.floor(SLOTS * Math.min(1, atS / (this.endS || 1)));
    const slot = slots.get(key) ?? { atS, high: [atS, value], low: [atS, value], mean: 0, count: 0 };
    if (value > slot.high[1]!) slot.high = [atS, value];
    if (value < slot.low[1]!) slot.low = [atS, value];
    slot.mean += (value - slot.mean) / ++slot.count;
    slots.set(key, slot);
  }

  result(name: string): Recorded {
    const byNode = this.nodes.size <= MAX_SERIES;
    const slots = [...this.slots.values()];
    const lines = byNode
      ? [...this.nodes]
          .sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }))
          .map(([node, line]) => ({ name: `node ${node}`, points: line!.points() }))
      : [
          { name: 'mean', points: slots.map(({ atS, mean }): Point => [atS, mean]) },
          { name: 'highest', points: slots.map(({ high }) => high) },
          { name: 'lowest', points: slots.map(({ low }) => low) },
        ];
    return { name, nodes: this.nodes.size, byNode, lines };
  }
}

/** records.csv, which is there only if the protocol recorded anything. */
export async function readRecords(folder: string, mayBeCut: boolean, endS: number): Promise<Records> {
  const path = join(folder, 'records.csv');
  if (!existsSync(path)) return { shown: [], leftOut: false };
  const byName = new Map<string, RecordedSeries>();
  let [leftOut, lastNs] = [false, 0];
  await readNumbers(path, mayBeCut, { needed: ['time_ns'], texts: ['node', 'name', 'value'] }, (row, text) => {
    if (row.time_ns < lastNs) throw new Error(`time_ns is ${row.time_ns}, which is before ${lastNs}`);
    lastNs = row.time_ns;
    const [name, cell] = [text('name')!, text('value')!];
    // A protocol can divide by 0.
    const value = /^(NaN|-?Infinity|)$/.test(cell) ? null : numberIn('value', cell);
    if (!byName.has(name) && byName.size < MAX_RECORD_NAMES) byName.set(name, new RecordedSeries(endS));
    leftOut ||= !byName.has(name);
    byName.get(name)?.add(row.time_ns / 1e9, text('node')!, value);
  });
  const shown = [...byName].map(([name, track]) => track.result(name));
  const lines = shown.flatMap((each) => each.lines);
  for (const line of lines) {
    // A bucket gives up to three points, and the number of buckets must be even.
    const downsampler = new Downsampler(2 * Math.ceil(MAX_POINTS / lines.length / 6));
    for (const [atS, value] of line.points) downsampler.add(atS, value);
    if (line.points.length > MAX_POINTS / lines.length) line.points = downsampler.points();
  }
  return { shown, leftOut };
}
