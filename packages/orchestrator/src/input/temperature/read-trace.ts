import type { TemperatureSeries } from '@floodlab/node-agent';
import { InputError } from '../../base/errors.ts';
import { readText } from '../../base/text.ts';
import { counted, quote } from '../../base/words.ts';
import { Cursor } from '../table/cursor.ts';
import { checkSize } from '../table/rows.ts';
import { openTable, type Table } from '../table/table.ts';
import { isGap, readCelsius, scaleIn } from './degrees.ts';
import { type Columns, columnsOf, namesInstrument, TEMPERATURE_TABLE } from './columns.ts';
import { readTimes, type TimeColumn, type TimedRow } from '../table/times.ts';

/** For one node. At 16 bytes each they fill half of a control message, which also has the rest of the node's setup. */
export const MAX_TRACE_READINGS = 500_000;
const MAX_LINES = 1_000_000;
const SUMMARY = /^(?:totals?|sum|count|average|avg|mean|min(?:imum)?|max(?:imum)?)\b/i;

/** Either one trace for whichever nodes the event names, or one for each node that the file names. */
export type TraceFile = { shared: TemperatureSeries } | { byName: Map<string, TemperatureSeries> };

interface Row extends TimedRow {
  /** Undefined in a gap. */
  celsius: number | undefined;
}

/** Reads a table of times, temperatures and optionally nodes. docs/model.md lists the forms that it takes. */
export async function readTraceFile(path: string): Promise<TraceFile> {
  const text = await readText(path);
  const cursor = new Cursor();
  try {
    checkSize(text, MAX_LINES, cursor);
    const table = openTable(text, TEMPERATURE_TABLE, cursor);
    const header = table.header!;
    cursor.line = header.line;
    const columns = columnsOf(header.cells);
    const column = readRows(table, columns, cursor);
    const byName = tracesOf(column.rows, readTimes(column, cursor), cursor);
    const isShared = columns.node === undefined || (byName.size === 1 && namesInstrument(header.cells[columns.node]!));
    return isShared ? { shared: [...byName.values()][0]! } : { byName };
  } catch (error) {
    throw cursor.locate(path, error);
  }
}

function readRows(table: Table, columns: Columns, cursor: Cursor): TimeColumn & { rows: Row[] } {
  const [separator, header] = [table.separator, table.header!];
  const headings = [...header.cells];
  const rows: Row[] = [];
  const marks = new Set<string>();
  let scale = scaleIn(headings[columns.temperature]!);
  table.eachRow((cells) => {
    const at = (column: number | undefined): string => cells[column ?? -1] ?? '';
    const [time, value] = [columns.time.map(at).join(' ').trim(), at(columns.temperature)];
    const isText = !/\d/.test(time + value);
    if (isText && rows.length === 0) {
      // A row of units continues the header.
      for (const column of [...columns.time, columns.temperature]) headings[column] += ` ${at(column)}`.trimEnd();
      scale = scaleIn(headings[columns.temperature]!);
    }
    const repeatsHeader = value === header.cells[columns.temperature];
    if (isText || repeatsHeader || (SUMMARY.test(cells[0]!) && !/\d/.test(at(columns.time[0])))) return;
    if (cells.length > headings.length) {
      const advice = separator === ',' ? '. A decimal comma needs quotes, or semicolons between the cells' : '';
      throw new InputError(`the row has ${counted(cells.length, 'cell')}, and the header ${headings.length}${advice}`);
    }
    if (columns.time.some((column) => at(column) === '')) throw new InputError('the row has no time');
    const node = at(columns.node);
    if (columns.node !== undefined && node === '' && !isGap(value)) throw new InputError('the row has no node');
    const stated = scale ?? scaleIn(at(columns.unit));
    if (!isGap(value) && columns.unit !== undefined && at(columns.unit) && scaleIn(at(columns.unit)) !== stated) {
      throw new InputError(`the unit ${quote(at(columns.unit))} is not that of the column`);
    }
    const celsius = isGap(value) ? undefined : readCelsius(value, stated, headings[columns.temperature]!);
    marks.add(/\d([.,])\d/.exec(value)?.[1] ?? '');
    rows.push({ line: cursor.line!, time, node, celsius });
  });
  cursor.line = header.line;
  if (rows.every(({ celsius }) => celsius === undefined))
    throw new InputError('there is no temperature under this header');
  const decimalMark = marks.has(',') ? ',' : marks.has('.') || separator === ',' ? '.' : undefined;
  return { heading: columns.time.map((column) => headings[column]).join(' '), rows, decimalMark };
}

function tracesOf(rows: Row[], seconds: number[], cursor: Cursor): Map<string, TemperatureSeries> {
  const traces = new Map<string, TemperatureSeries & { direction: number; previous: Row }>();
  for (const [index, row] of rows.entries()) {
    if (row.celsius === undefined) continue;
    cursor.line = row.line;
    // Whole µs, since seconds since 1970 are not exact beyond that.
    const afterNs = Math.round(seconds[index]! * 1e6) * 1000;
    const trace = traces.get(row.node) ?? { afterNs: [], celsius: [], direction: 0, previous: row };
    traces.set(row.node, trace);
    if (trace.afterNs.length > 0) {
      const direction = Math.sign(afterNs - trace.afterNs.at(-1)!);
      if (direction === 0 && row.celsius === trace.previous.celsius) continue;
      if (direction === 0 || direction === -trace.direction) throw outOfOrder(row, trace.previous, direction);
      trace.direction = direction;
    }
    trace.previous = row;
    trace.celsius.push(row.celsius);
    if (trace.afterNs.push(afterNs) > MAX_TRACE_READINGS) {
      throw new InputError(
        `a node's trace is over the limit of ${counted(MAX_TRACE_READINGS, 'reading')}. Thin it out`,
      );
    }
  }
  // Some exports put the newest row first.
  const rising = (values: number[], direction: number): number[] => (direction < 0 ? values.reverse() : values);
  return new Map(
    [...traces].map(([name, { afterNs, celsius, direction }]) => [
      name,
      { afterNs: rising(afterNs, direction), celsius: rising(celsius, direction) },
    ]),
  );
}

function outOfOrder(row: Row, previous: Row, direction: number): InputError {
  return new InputError(
    direction === 0
      ? `line ${previous.line} has another temperature for the time ${quote(row.time)}. If they are of two nodes, add a column called node`
      : `${quote(row.time)} is out of order after ${quote(previous.time)} on line ${previous.line}. Sort the rows, or if the clocks were changed, write times with their offset`,
  );
}
