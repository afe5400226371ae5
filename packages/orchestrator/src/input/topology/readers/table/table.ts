import { InputError } from '../../../../base/errors.ts';
import { counted, quote } from '../../../../base/words.ts';
import { MAX_LINKS } from '../../../../base/limits.ts';
import { lineAt } from '../../../../base/text.ts';
import { attributeReader } from '../common/attributes.ts';
import { describeField, LINK_ROLES } from '../common/fields.ts';
import type { Reading } from '../common/reading.ts';
import { eachEntry, withoutAnnotations } from './annotations.ts';
import { cellReader } from './cells.ts';
import { EdgeList } from './edge-list.ts';
import { listsGains, readGains } from './gains.ts';
import { nameOf, setColumns } from './hints.ts';
import { findLayout, type Layout } from './layout.ts';
import { Positions } from './positions.ts';
import { COMMENT_START, checkSize, eachRow, type Row, type Separator, tidied } from './rows.ts';
import { findSeparator } from './separator.ts';

const SAMPLE_ROWS = 1000;
const SAMPLE_CELLS = 100_000;
const MOST_HINTED = 20;

/** An edge list, a list of positions or a list of gains. */
export function readTable(source: string, reading: Reading): void {
  checkSize(source, MAX_LINKS, reading);
  const annotated = withoutAnnotations(source, reading);
  const { text, dictionaries, marked } = annotated;
  const separator = annotated.separator ?? findSeparator(text);
  const content = tidied(text, separator, reading);
  const sample = firstRows(content, separator, reading);
  if (!reading.options.columns && listsGains(sample)) return readGains(content, separator, reading);
  // Tabs that line up typed columns leave empty cells. In a saved table the header has none.
  const aligned = separator === '\t' && sample.slice(0, 1).some(({ cells }) => cells.slice(1, 2).includes(''));
  const squeeze = (cells: string[]): string[] => (aligned ? cells.filter(Boolean) : cells);
  for (const row of sample) row.cells = squeeze(row.cells);

  const layout = findLayout(annotated, sample, separator, reading);
  reading.format = layout.kind;
  reading.columns = layout.fields.map((field) => (field ? describeField(field) : 'ignored'));
  const read = cellReader(layout, sample, separator, reading);
  const table = layout.kind === 'edge list' ? new EdgeList(layout, reading) : new Positions(layout, reading);
  const readAttribute = attributeReader('edge', LINK_ROLES, reading);
  const header = layout.header?.cells;
  checkEnd(
    text,
    sample.filter(({ line }) => line >= layout.firstLine),
    separator,
    reading,
  );
  eachRow(content, separator, reading, (written) => {
    const [line, cells] = [reading.line!, squeeze(written)];
    if (line === layout.header?.line) return;
    if (line < layout.firstLine) return reading.ignore('title row');
    if (header?.every((label, column) => label === cells[column])) return reading.ignore('repeated header');
    if (cells.length > layout.fields.length) throw tooManyCells(cells, layout, separator);
    const values = read(cells);
    const dictionary = dictionaries[line];
    if (dictionary !== undefined) eachEntry(dictionary, (name, value) => readAttribute(name, value, values));
    table.add(cells, values, marked[line] ?? false);
  });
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

function tooManyCells(cells: string[], { fields }: Layout, separator: Separator): InputError {
  const quoting = separator === ' ' ? 'a space' : `a ${quote(separator)}`;
  return new InputError(
    `the row has ${counted(cells.length, 'cell')} for ${counted(fields.length, 'column')}. Quote a name or a number ` +
      `that holds ${quoting}, or name every column, as in ${setColumns(cells.slice(0, MOST_HINTED).map((_, column) => nameOf(fields[column])))}`,
  );
}

/** A table has no end mark. The sign of truncation is a last row that has no line end and is shorter than the others. */
function checkEnd(text: string, sample: Row[], separator: Separator, reading: Reading): void {
  const start = text.lastIndexOf('\n') + 1;
  const last = text.slice(start);
  if (last.trim() === '' || /["#]/.test(last) || COMMENT_START.test(last)) return;
  const line = lineAt(text, start);
  const widths = new Set(sample.filter((row) => row.line < line).map(({ cells }) => cells.length));
  const cells = separator === ' ' ? last.trim().split(/\s+/) : last.split(separator);
  const whole = cells.length >= Math.min(...widths) && (cells.length > 2 || cells[1] !== '');
  if (widths.size !== 1 || whole) return;
  // One cell is a node without links, unless it is how some other name begins.
  if (
    cells.length === 1 &&
    !sample.some((row) => row.line < line && row.cells.some((cell) => cell.startsWith(cells[0]!)))
  )
    return;
  reading.line = line;
  throw new InputError('the file seems cut short in this row. If the row is whole, end it with a line break');
}
