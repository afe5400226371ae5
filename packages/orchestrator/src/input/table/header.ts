// Finds a table's header: among the first rows, in a comment above them, or below a logger's preamble.
import { InputError } from '../../base/errors.ts';
import { isNumber } from './columns.ts';
import { Cursor } from './cursor.ts';
import { COMMENT_START, eachRow, type Row, type Separator } from './rows.ts';
import { SEPARATORS } from './separator.ts';

export interface HeaderRules {
  /** How much these cells look like a header, from 0 for not at all to 1. */
  headerScore: (cells: string[]) => number;
  /** Tells that a row is data although it looks like a header. */
  isData?: (row: Row, sample: Row[]) => boolean;
}

const MAX_TITLE_ROWS = 20;
const MAX_PREAMBLE_LINES = 200;

/** The row among the first that is most like a header. The rows above it are titles. */
export function findHeader(sample: Row[], { headerScore, isData }: HeaderRules): Row | undefined {
  let [best, bestScore]: [Row | undefined, number] = [undefined, 0];
  for (const row of sample.slice(0, MAX_TITLE_ROWS)) {
    const score = headerScore(row.cells);
    if (score > bestScore && !isData?.(row, sample)) [best, bestScore] = [row, score];
    // The data has begun, so a later header would belong to another table.
    if (best && row.cells.some(isNumber)) break;
  }
  return best;
}

/** The first line that some separator splits into a header with numbers under it. */
export function findHeaderBelowPreamble(
  text: string,
  { headerScore }: HeaderRules,
): (Row & { separator: Separator }) | undefined {
  const lines = text.split('\n', MAX_PREAMBLE_LINES);
  let fallback;
  for (const [index, line] of lines.entries()) {
    const split = (separator: Separator): string[] => cellsOf(line.replace(COMMENT_START, ''), separator);
    const separator = [...SEPARATORS, ' ' as const].find(
      (each) => headerScore(split(each)) > 0 && startWithNumbers(lines.slice(index + 1), each),
    );
    if (!separator) continue;
    const header = { line: index + 1, cells: split(separator), separator };
    if (!COMMENT_START.test(line) && separator !== ' ') return header;
    // A comment or a line of words may be prose, so the last such line is used only if no better header follows.
    fallback = header;
  }
  return fallback;
}

/** NumPy, SNAP and people write the header as a comment above the rows. */
export function findCommentedHeader(text: string, firstRow: Row, { headerScore }: HeaderRules): Row | undefined {
  const above = text.split('\n', Math.min(firstRow.line - 1, 1000));
  for (const [index, content] of [...above.entries()].reverse()) {
    if (!COMMENT_START.test(content)) continue;
    const labels = content.replace(COMMENT_START, '').replace(/^[\w ]+:/, '');
    for (const separator of [/[;,|\t]/, /\s+(?![([].{1,2}[)\]])/]) {
      const cells = labels
        .trim()
        .split(separator)
        .map((cell) => cell.trim())
        .filter(Boolean);
      const score = headerScore(cells);
      if (score === 1 || (score > 0 && cells.length === firstRow.cells.length)) return { line: index + 1, cells };
    }
  }
  return undefined;
}

/** R, pandas and spreadsheets number the columns that have no names: "V1,V2", or ",0,1" above a column of row numbers. */
export function isNumberedHeader({ cells }: Row, rest: Row[]): boolean {
  const labels = cells[0] === '' ? cells.slice(1) : cells;
  const stem = /^(?:V|X|Var|Col(?:umn)?[ _]?)(?=1$)/i.exec(labels[0]!)?.[0];
  if (labels.length < 2 || rest.length === 0) return false;
  if (stem === undefined) return cells[0] === '' && labels.every((label, column) => label === String(column));
  const inSeries = (cell: string): boolean => cell.startsWith(stem) && /^\d+$/.test(cell.slice(stem.length));
  return (
    labels.every((label, column) => label === stem + (column + 1)) && !rest.some((row) => row.cells.some(inSeries))
  );
}

/** The first row that is no title, for a table without a known header. */
export function firstTableRow(sample: Row[]): Row | undefined {
  return sample.find((row) => !isTitle(row, sample));
}

/** A title differs from a row of one name in that it has spaces, and that no longer row repeats it. */
function isTitle({ cells, line }: Row, sample: Row[]): boolean {
  if (cells.length > 1 || !/\s|^sep=/.test(cells[0]!)) return false;
  const wider = sample.filter((row) => row.cells.length > 1);
  return wider.length > 0 && line < wider[0]!.line && !wider.some((row) => row.cells.includes(cells[0]!));
}

/** Up to two rows of units may come first. */
function startWithNumbers(lines: string[], separator: Separator): boolean {
  const rows = lines.filter((line) => /[\p{L}\d]/u.test(line) && !COMMENT_START.test(line)).slice(0, 3);
  return rows.some((line) => cellsOf(line, separator).some((cell) => /^[+−-]?\.?\d/.test(cell)));
}

function cellsOf(line: string, separator: Separator): string[] {
  const tidy = separator === ' ' ? line.trim().replace(/\s+/g, ' ') : line.replace(/([;,|\t]) +"/g, '$1"');
  let cells: string[] = [];
  try {
    eachRow(tidy, separator, new Cursor(), (row) => void (cells = row));
  } catch (error) {
    // A preamble is free text, and another separator may suit its quotes.
    if (!(error instanceof InputError)) throw error;
  }
  return cells;
}
