// The one way to open a table. A reader says which headers it knows, and gets the separator, the header and the rows.
import { InputError } from '../../base/errors.ts';
import type { Cursor } from './cursor.ts';
import { findHeader, findHeaderBelowPreamble, firstTableRow, type HeaderRules } from './header.ts';
import { eachRow, type Row, type Separator, tidied } from './rows.ts';
import { findSeparator } from './separator.ts';

export interface TableFormat extends HeaderRules {
  /**
   * Set this if the table cannot be read without a header: it is the error for a file that has none. The header then
   * decides the separator, and the lines above it may hold any text. Otherwise the rows decide the separator.
   */
  missingHeader?: string;
  /** The separator, if the reader knows it already. */
  separator?: Separator;
  /** People type such files, and may line up their columns with several tabs. */
  mayAlignWithTabs?: boolean;
}

export interface Table {
  separator: Separator;
  header: Row | undefined;
  /** The first rows, to guess from. Unless the header is required, these include it and any title. */
  sample: Row[];
  /** Visits the same rows and all that follow, with the cursor on each one's line. */
  eachRow(visit: (cells: string[]) => void): void;
}

const SAMPLE_ROWS = 1000;
const SAMPLE_CELLS = 100_000;
/** R's write.table quotes the row numbers, and gives their column no cell in the header. */
const R_ROW_NUMBERS = /^".*"\n"\d+"[ \t,;]/;

/** Call `checkSize` first. */
export function openTable(text: string, format: TableFormat, cursor: Cursor): Table {
  const required = format.missingHeader ? findHeaderBelowPreamble(text, format) : undefined;
  if (format.missingHeader && !required) {
    cursor.line = 1;
    throw new InputError(format.missingHeader);
  }
  const separator = required?.separator ?? format.separator ?? findSeparator(text, format.headerScore);
  const content = tidied(required ? withEmptyLines(text, required.line) : text, separator, cursor);
  const written = firstRows(content, separator, cursor);
  // Tabs that line up typed columns leave empty cells. In a saved table the first row has none.
  const isAligned = format.mayAlignWithTabs && separator === '\t' && written[0]?.cells[1] === '';
  const compacted = (cells: string[]): string[] => (isAligned ? cells.filter(Boolean) : cells);
  const sample = written.map(({ line, cells }) => ({ line, cells: compacted(cells) }));
  if (!required && R_ROW_NUMBERS.test(text)) addRowNumberHeading(sample);
  return {
    separator,
    header: required ?? findHeader(sample, format),
    sample,
    eachRow: (visit) => eachRow(content, separator, cursor, (cells) => visit(compacted(cells))),
  };
}

/** Empties the first lines instead of removing them, so that the rest keep their numbers. */
function withEmptyLines(text: string, count: number): string {
  return text.replace(new RegExp(`^(?:[^\n]*\n){${count}}`), '\n'.repeat(count));
}

function firstRows(content: string, separator: Separator, cursor: Cursor): Row[] {
  const rows: Row[] = [];
  let cellCount = 0;
  eachRow(content, separator, cursor, (cells) => {
    cellCount += cells.length;
    return rows.push({ line: cursor.line!, cells }) < SAMPLE_ROWS && cellCount < SAMPLE_CELLS;
  });
  cursor.line = undefined;
  return rows;
}

function addRowNumberHeading(sample: Row[]): void {
  const first = firstTableRow(sample)!;
  const below = sample.filter(({ line }) => line > first.line);
  if (below.every(({ cells }) => cells.length === first.cells.length + 1)) first.cells = ['', ...first.cells];
}

/** "1,250" or "1.250": the mark could be decimal, or could group thousands. */
export const MAYBE_GROUPED = /^[+−-]?[1-9]\d{0,2}[.,]\d{3}$/;
