import type { TemperatureSeries } from '@floodlab/node-agent';
import { InputError } from '../../base/errors.ts';
import { readText } from '../../base/text.ts';
import { counted, listed, printable, quote } from '../../base/words.ts';
import { Cursor } from '../table/cursor.ts';
import { checkSize } from '../table/rows.ts';
import type { Table } from '../table/table.ts';
import { timeJoiner } from '../table/time-parts.ts';
import { readTimes, type TimeColumn, type TimedRow } from '../table/times.ts';
import { type Columns, columnsOf, namesInstrument } from './columns.ts';
import { isGap, readCelsius, type Scale, scaleIn, statedScale } from './degrees.ts';
import { openTrace } from './header.ts';
import { PassedOver, type Split } from './series.ts';
import { columnsText, NO_NODE, SCALE_KEYS, type TraceColumns, type TraceSource } from './source.ts';

/** For one node. At 16 bytes each they take 8 MB of the control message with its setup, beside its waypoints. */
export const MAX_TRACE_READINGS = 500_000;
const MAX_LINES = 1_000_000;
const SUMMARY = /^(?:totals?|sum|count|average|avg|mean|min(?:imum)?|max(?:imum)?)\b/i;

/** Either one trace for whichever nodes the event names, or one for each node that the file names. */
type Series = { shared: TemperatureSeries } | { byName: Map<string, TemperatureSeries> };

export type TraceFile = Series & {
  /** Those that were read. */
  columns: TraceColumns;
  warnings: string[];
};

interface Row extends TimedRow {
  /** Undefined in a gap. */
  celsius: number | undefined;
}

/** Reads a table of times, temperatures and optionally nodes. docs/files.md lists the forms that it takes. */
export async function readTraceFile(
  path: string,
  { columns: given = {}, dates }: Omit<TraceSource, 'file'> = {},
): Promise<TraceFile> {
  const text = await readText(path);
  const cursor = new Cursor();
  try {
    checkSize(text, MAX_LINES, cursor);
    const table = openTrace(text, given, cursor);
    const { cells: header, line } = table.header!;
    cursor.line = line;
    const columns = columnsOf(header, table.sample, given);
    const passedOver = new PassedOver(header, [...columns.time, columns.temperature, columns.unit, columns.node]);
    const { scale, ...column } = readRows(table, columns, given, passedOver, cursor);
    const doubts: string[] = [];
    const seconds = readTimes({ ...column, dates, takesDates: true, warn: (doubt) => doubts.push(doubt) }, cursor);
    const readings = column.rows.map(({ node, celsius }, row) => ({ node, celsius, seconds: seconds[row]! }));
    const split = given.node === NO_NODE ? undefined : passedOver.split(readings);
    cursor.line = line;
    if (split?.isCertain) throw new InputError(splitText(split, given));
    if (split) doubts.push(splitText(split, given));
    const byName = tracesOf(column.rows, seconds, cursor);
    const node = header[columns.node ?? -1];
    const isShared = node === undefined || (byName.size === 1 && !given.node && namesInstrument(node));
    const time = columns.time.map((each) => header[each]!);
    return {
      ...(isShared ? { shared: [...byName.values()][0]! } : { byName }),
      columns: {
        time: time.length > 1 ? time : time[0]!,
        [SCALE_KEYS[scale]]: header[columns.temperature]!,
        ...(!isShared && { node }),
      },
      warnings: doubts.map((doubt) => `${printable(path)}: ${doubt}.`),
    };
  } catch (error) {
    throw cursor.locate(path, error);
  }
}

function splitText({ heading, values, isCertain }: Split, given: TraceColumns): string {
  const series = `the rows into ${values.length} series (${listed(values.map(quote), 4)})`;
  const finding = isCertain ? `splits ${series}` : `may split ${series}, which are read as one`;
  const apart = heading
    ? `Beside file, write ${columnsText({ ...given, node: heading })} for a trace for each node`
    : 'Call it node for a trace for each node';
  const together = `${columnsText({ ...given, node: NO_NODE })} if all rows are of one logger`;
  return `the column ${heading ? quote(heading) : 'without a heading'} ${finding}. ${apart}, or ${together}`;
}

function readRows(
  table: Table,
  columns: Columns,
  given: TraceColumns,
  passedOver: PassedOver,
  cursor: Cursor,
): Omit<TimeColumn, 'rows'> & { rows: Row[]; scale: Scale } {
  const [separator, header] = [table.separator, table.header!];
  const headings = [...header.cells];
  const rows: Row[] = [];
  const marks = new Set<string>();
  const heading = header.cells[columns.temperature]!;
  const noUnit = (): string =>
    `the column ${quote(heading)} names no unit. Beside file, write ${columnsText({ ...given, celsius: heading })}, ` +
    'or fahrenheit or kelvin in place of celsius';
  const joinedTime = timeJoiner(columns.time.map((column) => headings[column]!));
  let scale = scaleOf(heading, columns.scale);
  let firstScale: Scale | undefined;
  table.eachRow((cells) => {
    const at = (column: number | undefined): string => cells[column ?? -1] ?? '';
    const [time, value] = [joinedTime(columns.time.map(at)), at(columns.temperature)];
    const isText = !/\d/.test(time + value);
    if (isText && rows.length === 0) {
      // A row of units continues the header.
      for (const column of [...columns.time, columns.temperature]) headings[column] += ` ${at(column)}`.trimEnd();
      scale = scaleOf(headings[columns.temperature]!, columns.scale);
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
    const celsius = isGap(value) ? undefined : readCelsius(value, stated, noUnit);
    if (celsius !== undefined) firstScale ??= stated ?? scaleIn(value);
    passedOver.add(cells);
    marks.add(/\d([.,])\d/.exec(value)?.[1] ?? '');
    rows.push({ line: cursor.line!, time, node, celsius });
  });
  cursor.line = header.line;
  if (rows.every(({ celsius }) => celsius === undefined))
    throw new InputError('there is no temperature under this header');
  const decimalMark = marks.has(',') ? ',' : marks.has('.') || separator === ',' ? '.' : undefined;
  return { heading: columns.time.map((column) => headings[column]).join(' '), rows, decimalMark, scale: firstScale! };
}

function scaleOf(heading: string, given: Scale | undefined): Scale | undefined {
  const stated = statedScale(heading);
  if (given && stated && given !== stated)
    throw new InputError(
      `the column ${quote(heading)} is in ${SCALE_KEYS[stated]}, but columns says ${SCALE_KEYS[given]}`,
    );
  return given ?? scaleIn(heading);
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
      ? `line ${previous.line} has another temperature for the time ${quote(row.time)}. If they are of two nodes, add a column called node, or name theirs under columns.node`
      : `${quote(row.time)} is out of order after ${quote(previous.time)} on line ${previous.line}. Sort the rows, or if the clocks were changed, write times with their offset`,
  );
}
