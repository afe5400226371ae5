// Opens a temperature file at its header.
import { InputError } from '../../base/errors.ts';
import { isNumber } from '../table/columns.ts';
import type { Cursor } from '../table/cursor.ts';
import { isDate } from '../table/dates.ts';
import { findHeaderBelowPreamble } from '../table/header.ts';
import type { Row } from '../table/rows.ts';
import { openTable, type Table } from '../table/table.ts';
import { hasHeadings, namesTemperature, namesTimes } from './columns.ts';
import type { TraceColumns } from './source.ts';

const MISSING_HEADER =
  'found no header that names a time and a temperature, with readings under it. Start the table with a line such as time,celsius';

/** The best header names all that is needed. A poorer one leaves it to the cells, or serves to advise on `columns`. */
export function openTrace(text: string, given: TraceColumns, cursor: Cursor): Table {
  const isWords = (cells: string[]): boolean =>
    cells.filter(Boolean).length > 1 && !cells.some((cell) => isNumber(cell) || /^\d+[-/.:]\d/.test(cell));
  const tests = [
    (cells: string[]) => hasHeadings(cells, given) && namesTimes(cells, given) && namesTemperature(cells, given),
    (cells: string[]) => isWords(cells) && namesTimes(cells, {}),
    (cells: string[]) => isWords(cells) && namesTemperature(cells, {}),
    isWords,
  ];
  const formats = tests.map((test) => ({ headerScore: (cells: string[]) => Number(test(cells)) }));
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
  if (!sample.every(({ cells }) => cells.length === header.cells.length + 1 && /^\d+$/.test(cells[0]!))) return false;
  const countsRows = /^"1"[ \t,;]/m.test(text) && sample.every(({ cells }, index) => Number(cells[0]) === index + 1);
  return sample.length > 0 && (countsRows || (namesTimes([header.cells[0]!], {}) && isDate(sample[0]!.cells[1]!)));
}
