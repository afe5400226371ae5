import { InputError } from '../../../../base/errors.ts';
import { counted, quote } from '../../../../base/words.ts';
import { MAX_LINKS } from '../../../../base/limits.ts';
import { lineAt } from '../../../../base/text.ts';
import { attributeReader } from '../common/attributes.ts';
import { describeField, LINK_ROLES, POSITION_ROLES } from '../common/fields.ts';
import type { ParseState } from '../common/parse-state.ts';
import { eachEntry, withoutAnnotations } from './annotations.ts';
import { EdgeList } from './edge-list.ts';
import { listsGains, readGains } from './gains.ts';
import { headerScore, isLink, nameOf, setColumns, SKIP } from './headings.ts';
import { findLayout, type Layout } from './layout.ts';
import { Positions } from './positions.ts';
import { checkSize, COMMENT_START, type Row, type Separator } from '../../../table/rows.ts';
import { openTable } from '../../../table/table.ts';
import { isGiven, memoized, parseValue, type Values } from '../common/values.ts';

const MAX_HINTED = 20;
/** "1,250" or "1.250": the mark could be decimal, or could group thousands. */
const GROUPED = /^[+-]?[1-9]\d{0,2}[.,]\d{3}(?!\d)/;

/** An edge list, a list of positions or a list of gains. */
export function readTable(source: string, state: ParseState): void {
  checkSize(source, MAX_LINKS, state);
  const annotated = withoutAnnotations(source, state);
  const { text, dictionaries, marked } = annotated;
  const isData = (row: Row, rows: Row[]): boolean =>
    marked[row.line] ||
    isLink(
      row,
      rows.filter(({ line }) => !marked[line]),
    );
  const table = openTable(text, { headerScore, isData, separator: annotated.separator, mayAlignWithTabs: true }, state);
  const { sample, separator } = table;
  if (sample.length === 0) throw new InputError('the file has no rows, only comments or empty cells');
  if (!state.options.columns && listsGains(sample)) return readGains(table, state);

  const layout = findLayout(annotated, table, state);
  const dataRows = sample.filter(({ line }) => line >= layout.firstLine);
  state.format = layout.kind;
  state.columns = layout.fields.map((field) => (field ? describeField(field) : 'ignored'));
  const read = cellReader(layout, dataRows, separator, state);
  const list = layout.kind === 'edge list' ? new EdgeList(layout, state) : new Positions(layout, state);
  const readAttribute = attributeReader('edge', LINK_ROLES, state);
  const header = layout.header?.cells;
  checkEnd(text, dataRows, separator, state);
  table.eachRow((cells) => {
    const line = state.line!;
    if (line === layout.header?.line) return;
    if (line < layout.firstLine) return state.ignore('title row');
    if (header?.every((label, column) => label === cells[column])) return state.ignore('repeated header');
    if (cells.length > layout.fields.length) throw tooManyCells(cells, layout, separator);
    const values = read(cells);
    const dictionary = dictionaries[line];
    if (dictionary !== undefined) eachEntry(dictionary, (name, value) => readAttribute(name, value, values));
    list.add(cells, values, marked[line] ?? false);
  });
  list.finish();
}

function tooManyCells(cells: string[], { fields }: Layout, separator: Separator): InputError {
  const quoting = separator === ' ' ? 'a space' : `a ${quote(separator)}`;
  return new InputError(
    `the row has ${counted(cells.length, 'cell')} for ${counted(fields.length, 'column')}. Quote a name or a number ` +
      `that holds ${quoting}, or name every column, as in ${setColumns(cells.slice(0, MAX_HINTED).map((_, column) => nameOf(fields[column])))}`,
  );
}

/** A table has no end mark. The sign of truncation is a last row that has no line end and is shorter than the others. */
function checkEnd(text: string, sample: Row[], separator: Separator, state: ParseState): void {
  const start = text.lastIndexOf('\n') + 1;
  const last = text.slice(start);
  if (last.trim() === '' || /["#]/.test(last) || COMMENT_START.test(last)) return;
  const line = lineAt(text, start);
  const widths = new Set(sample.filter((row) => row.line < line).map(({ cells }) => cells.length));
  const cells = separator === ' ' ? last.trim().split(/\s+/) : last.split(separator);
  const whole = cells.length >= Math.min(...widths) && (cells.length > 2 || cells[1] !== '');
  if (widths.size !== 1 || whole) return;
  // One cell is a node without links, unless it is how some other name begins.
  const beginsName = sample.some((row) => row.line < line && row.cells.some((cell) => cell.startsWith(cells[0]!)));
  if (cells.length === 1 && !beginsName) return;
  state.line = line;
  throw new InputError('the file seems cut short in this row. If the row is whole, end it with a line break');
}

/** Gives the function that turns a row's cells into numbers. */
function cellReader(
  layout: Layout,
  sample: Row[],
  separator: Separator,
  state: ParseState,
): (cells: string[]) => Values {
  const columns = layout.fields.flatMap((field, column) =>
    field && [...LINK_ROLES, ...POSITION_ROLES].includes(field.role) ? [{ field, column }] : [],
  );
  const numbers = sample.flatMap(({ cells }) => columns.map(({ column }) => cells[column] ?? ''));
  const decimalComma =
    numbers.some((cell) => cell.includes(',') && !GROUPED.test(cell)) ||
    (separator === ';' && !numbers.some((cell) => cell.includes('.')));
  const parsers = columns.map(({ field, column }) => {
    const rename = (name: string): string =>
      `give the column a unit: ${setColumns(layout.fields.map((other) => (other === field ? name : nameOf(other))))}` +
      (layout.header ? '' : `. A weight's column is called ${SKIP}`);
    const parse = memoized((cell) => parseValue(field, decimalComma ? withPoint(cell) : cell, rename));
    return { role: field.role, column, parse };
  });
  return (cells) => {
    const values: Values = {};
    for (const { role, column, parse } of parsers) {
      const cell = cells[column] ?? '';
      if (isGiven(cell)) values[role] = parse(cell);
      else if (cell !== '') state.ignore('missing value');
    }
    return values;
  };
}

function withPoint(cell: string): string {
  if (!GROUPED.test(cell)) return cell;
  if (!cell.includes('.')) return cell.replace(',', '.');
  throw new InputError(`${quote(cell)} has a point, but the file has decimal commas. Write it without the point`);
}
