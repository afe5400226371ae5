import { InputError } from '../../../errors.ts';
import { counted, quote } from '../../../words.ts';
import { describeField } from '../fields.ts';
import type { Reading } from '../reading.ts';
import { cellReader } from './cells.ts';
import { EdgeList } from './edge-list.ts';
import { findLayout, setColumns } from './layout.ts';
import { Positions } from './positions.ts';
import { checkSize, eachRow, type Row, type Separator, withoutComments } from './rows.ts';
import { findSeparator } from './separator.ts';

const SAMPLE_ROWS = 1000;
const SAMPLE_CELLS = 100_000;

/** An edge list or a list of positions. */
export function readTable(text: string, reading: Reading): void {
  checkSize(text, reading);
  const separator = findSeparator(text);
  const content = withoutComments(text, separator, reading);
  const sample = firstRows(content, separator, reading);
  // Tabs that line up typed columns leave empty cells. In a saved table the header has none.
  const aligned = separator === '\t' && sample.slice(0, 1).some(({ cells }) => cells.slice(1, 2).includes(''));
  const squeeze = (cells: string[]): string[] => (aligned ? cells.filter(Boolean) : cells);
  for (const row of sample) row.cells = squeeze(row.cells);

  const layout = findLayout(text, sample, separator, reading);
  reading.format = layout.kind;
  reading.columns = layout.fields.map((field) => (field ? describeField(field) : 'ignored'));
  const read = cellReader(layout, sample, separator);
  const table = layout.kind === 'edge list' ? new EdgeList(layout, reading) : new Positions(layout, reading);
  const header = layout.header?.cells;
  const widths = new Set<number>();
  let last: Row | undefined;
  eachRow(content, separator, reading, (written) => {
    const [line, cells] = [reading.line!, squeeze(written)];
    if (line === layout.header?.line) return;
    if (line < layout.firstLine) return reading.ignore('title row');
    if (header?.every((label, column) => label === cells[column])) return reading.ignore('repeated header');
    if (cells.length > layout.fields.length) throw tooManyCells(cells, layout.fields.length, separator);
    table.add(cells, read(cells));
    if (last) widths.add(last.cells.length);
    last = { line, cells };
  });
  if (last && widths.size === 1 && last.cells.length < Math.min(...widths)) checkEnd(text, last, separator, reading);
  table.finish();
}

function firstRows(content: string, separator: Separator, reading: Reading): Row[] {
  const sample: Row[] = [];
  let cellCount = 0;
  eachRow(content, separator, reading, (cells) => {
    cellCount += cells.length;
    return sample.push({ line: reading.line!, cells }) < SAMPLE_ROWS && cellCount < SAMPLE_CELLS;
  });
  reading.line = undefined;
  if (sample.length === 0) throw new InputError('the file has no rows, only comments or empty cells');
  return sample;
}

function tooManyCells(cells: string[], columns: number, separator: Separator): InputError {
  const quoting = separator === ' ' ? 'a space' : `a ${quote(separator)}`;
  return new InputError(
    `the row has ${counted(cells.length, 'cell')} for ${counted(columns, 'column')}. Quote a name or a number ` +
      `that holds ${quoting}, or name every column, as in ${setColumns(['from', 'to', 'pdr', 'ignore'])}`,
  );
}

/** A table has no end mark. What shows a cut is a last row that is shorter than all others and has no line end. */
function checkEnd(text: string, { line, cells }: Row, separator: Separator, reading: Reading): void {
  const end = cells.at(-1)!;
  const { names } = reading.builder.graph;
  if (!text.endsWith(end) && !(cells.length === 1 && text.endsWith(end + separator))) return;
  const loneNode =
    cells.length === 1 && names.at(-1) === end && !names.slice(0, -1).some((name) => name.startsWith(end));
  if (loneNode) return;
  reading.line = line;
  throw new InputError('the file seems cut short in this row. If the row is whole, end it with a line break');
}
