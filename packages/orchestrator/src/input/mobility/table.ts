// A table of waypoints: time, node, x, y and perhaps z.
import { InputError } from '../../base/errors.ts';
import { MAX_WAYPOINTS } from '../../base/limits.ts';
import { parseNumber } from '../../base/units.ts';
import { counted, listed, quote } from '../../base/words.ts';
import { checkSize } from '../table/rows.ts';
import { MAYBE_GROUPED, openTable, type Table } from '../table/table.ts';
import { readTimes, type TimedRow } from '../table/times.ts';
import { nameKey } from '../topology/graph.ts';
import { type Columns, columnsOf, WAYPOINT_TABLE } from './columns.ts';
import { checkCount, coordinate, type MovementBuilder, nanosecondsOf } from './movement.ts';
import { extend, isSamePlace } from './tracks.ts';

interface Row extends TimedRow {
  place: number[];
  atNs: number;
}

/** For a title and a header, which may have digits too. */
const SPARE_LINES = 200;
const GROUPED_WITH_DECIMALS = /^[+-]?[1-9]\d{0,2}([.,' \u00a0\u202f])\d{3}(?:\1\d{3})*(?!\1)[.,]\d+$/;

/** Returns the headings of the columns that it passed over. */
export function readWaypointTable(text: string, builder: MovementBuilder): string[] {
  checkCount(text, /^[^#\d\n]*\d/gm, MAX_WAYPOINTS + SPARE_LINES);
  checkSize(text, 3 * MAX_WAYPOINTS, builder);
  const table = openTable(text, WAYPOINT_TABLE, builder);
  const header = headingsOf(table);
  builder.line = table.header!.line;
  const columns = columnsOf(header);
  const used = [...columns.time, columns.node, ...columns.axes.map(({ column }) => column)];
  const unused = header.filter((heading, column) => heading !== '' && !used.includes(column));
  const decimalMark = decimalMarkOf(table, columns);
  const rows = readRows(table, columns, decimalMark, builder);
  if (rows.length === 0) return unused;
  const heading = columns.time.map((column) => header[column]).join(' ');
  const seconds = readTimes({ heading, rows, decimalMark }, builder);
  const byNode = new Map<string, Row[]>([...builder.tracks.keys()].map((node) => [node, []]));
  for (const [index, row] of rows.entries()) {
    builder.line = row.line;
    // Whole µs, since seconds since 1970 are not exact beyond that.
    row.atNs = Math.round(nanosecondsOf(seconds[index]!) / 1000) * 1000;
    byNode.get(row.node)!.push(row);
  }
  for (const [node, own] of byNode) addTrack(node, own, unused, builder);
  return unused;
}

/** A row of units continues the header. */
function headingsOf({ header, sample }: Table): string[] {
  const units = isUnits(sample[0]?.cells ?? []) ? sample[0]!.cells : [];
  return header!.cells.map((heading, column) =>
    /\p{L}/u.test(units[column] ?? '') ? `${heading} (${units[column]!.replace(/[()[\]]/g, '')})` : heading,
  );
}

function isUnits(cells: string[]): boolean {
  return !cells.some((cell) => /\d/.test(cell));
}

function decimalMarkOf({ sample, separator }: Table, { axes }: Columns): '.' | ',' | undefined {
  const cells = sample.flatMap((row) => axes.map(({ column }) => row.cells[column] ?? ''));
  const shows = (mark: RegExp): boolean => cells.some((cell) => mark.test(cell) && !MAYBE_GROUPED.test(cell));
  return shows(/\d,\d+$/) ? ',' : shows(/\d\.\d/) || separator !== ';' ? '.' : undefined;
}

function readRows(table: Table, columns: Columns, decimalMark: string | undefined, builder: MovementBuilder): Row[] {
  const header = table.header!.cells;
  const rows: Row[] = [];
  table.eachRow((cells) => {
    if (header.every((heading, column) => heading === cells[column])) return builder.ignore('repeated header');
    if (builder.line === table.sample[0]!.line && isUnits(cells)) return;
    if (cells.length > header.length) {
      const advice = table.separator === ',' ? '. A decimal comma needs quotes, or semicolons between the cells' : '';
      throw new InputError(`the row has ${counted(cells.length, 'cell')}, and the header ${header.length}${advice}`);
    }
    const at = (column: number): string => {
      if (cells[column]) return cells[column];
      throw new InputError(`the row has nothing under ${quote(header[column]!)}`);
    };
    const node = nameKey(at(columns.node));
    const time = columns.time.map(at).join(' ');
    const place = columns.axes.map(({ column, metres }) => coordinate(lengthOf(at(column), decimalMark) * metres));
    if (place.length === 2) place.push(0);
    builder.trackOf(node);
    builder.countWaypoint();
    rows.push({ line: builder.line!, time, node, place, atNs: 0 });
  });
  return rows;
}

function lengthOf(cell: string, decimalMark: string | undefined): number {
  const grouping = GROUPED_WITH_DECIMALS.exec(cell)?.[1];
  if (grouping) return Number(cell.replaceAll(grouping, '').replace(',', '.'));
  if (!MAYBE_GROUPED.test(cell)) return parseNumber(cell);
  if (decimalMark && cell.includes(decimalMark)) return parseNumber(cell.replace(',', '.'));
  throw new InputError(
    `${quote(cell)} could have decimals or thousands. Write ${cell}0 or ${cell.replace(/[.,]/, '')}`,
  );
}

function addTrack(node: string, rows: Row[], unused: string[], builder: MovementBuilder): void {
  // Some exports put the newest row first.
  if (rows.every((row, index) => index === 0 || row.atNs <= rows[index - 1]!.atNs) && rows[0]!.atNs > rows.at(-1)!.atNs)
    rows.reverse();
  const track = builder.trackOf(node);
  for (const [index, { line, time, atNs, place }] of rows.entries()) {
    const previous = rows[index - 1];
    builder.line = line;
    if (previous && atNs < previous.atNs) {
      throw new InputError(
        `${quote(time)} is out of order after ${quote(previous.time)} on line ${previous.line}. Sort each node's rows by time`,
      );
    }
    // Two places at one time are a jump, unless another column may tell two series apart.
    const isJump = previous?.atNs === atNs && !isSamePlace(place, previous.place);
    if (isJump && (unused.length > 0 || track.atNs.at(-2) === atNs)) {
      const advice =
        unused.length > 0
          ? `If ${listed(unused.map(quote))} tells series apart, keep one series. If this is a jump, remove the other columns`
          : 'A jump has just two rows. Write finer times';
      throw new InputError(`line ${previous.line} puts ${quote(node)} somewhere else at ${quote(time)}. ${advice}`);
    }
    extend(track, atNs, place);
  }
}
