// Opens a temperature file at its header.
import { InputError } from '../../base/errors.ts';
import { isNumber } from '../table/columns.ts';
import type { Cursor } from '../table/cursor.ts';
import { isDate, readDateTime } from '../table/dates.ts';
import { findHeaderBelowPreamble } from '../table/header.ts';
import type { Row } from '../table/rows.ts';
import { openTable, type Table } from '../table/table.ts';
import { hasHeadings, namesTemperature, namesTimes } from './columns.ts';
import { isInDegrees } from './degrees.ts';
import type { TraceColumns } from './source.ts';

const MISSING_HEADER =
  'found no header that names a time and a temperature, with readings under it. Start the table with a line such as time,celsius';

/** The best header names all that is needed. A poorer one leaves it to the cells, or serves to advise on `columns`. */
export function openTrace(text: string, given: TraceColumns, cursor: Cursor): Table {
  const isWords = (cells: string[]): boolean => cells.filter(Boolean).length > 1 && !cells.some(isNumber);
  const tests = [
    (cells: string[]) => hasHeadings(cells, given) && namesTimes(cells, given) && namesTemperature(cells, given),
    (cells: string[]) => isWords(cells) && namesTimes(cells, {}),
    (cells: string[]) => isWords(cells) && namesTemperature(cells, {}),
    isWords,
  ];
  // In "2024-06-11T09:00 UTC, 21.5 °C", the cells have the words of a time and of a temperature.
  const mayBeHeader = (cells: string[]): boolean =>
    cells.length > 1 && !cells.some((cell) => isInDegrees(cell) || isDate(cell) || /^\d\d?:\d\d/.test(cell));
  const formats = tests.map((test) => ({
    headerScore: (cells: string[]) => Number(mayBeHeader(cells) && test(cells)),
  }));
  const format = formats.find((each) => findHeaderBelowPreamble(text, each));
  if (!format) {
    cursor.line = 1;
    throw new InputError(MISSING_HEADER);
  }
  const table = openTable(text, { ...format, missingHeader: MISSING_HEADER }, cursor);
  const header = table.header!;
  return hasRowNames(text, header, table.sample)
    ? { ...table, header: { ...header, cells: ['', ...header.cells] } }
    : table;
}

/** R gives its row numbers no heading. An unquoted decimal comma also makes a row one cell longer, so more is asked. */
function hasRowNames(text: string, header: Row, sample: Row[]): boolean {
  const isLonger = ({ cells }: Row): boolean => cells.length === header.cells.length + 1;
  const first = sample.find(isLonger);
  if (!first || !isNumber(first.cells[0]!)) return false;
  const countsRows = sample.every((row, index) => isLonger(row) && Number(row.cells[0]) === index + 1);
  if (countsRows && /^"1"[ \t,;]/m.test(text)) return true;
  // The date stands one column to the right of its heading.
  const time = header.cells.findIndex((heading) => namesTimes([heading], {}));
  const cell = first.cells[time + 1]!;
  return time >= 0 && !isNumber(cell) && isNumber(first.cells[time]!) && Boolean(readDateTime(cell, false)?.date);
}
