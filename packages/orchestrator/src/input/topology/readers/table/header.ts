import { fieldOf, LINK_ROLES, type Role } from '../common/fields.ts';
import { COMMENT_START, type Row } from './rows.ts';

const MOST_TITLE_ROWS = 20;
const MOST_COLUMNS = 1000;
/** Headers that no one would use as the names of two nodes. */
const PLAIN_PAIR = /^(?:from|source|src)\W*,(?:to|target|dst|dest|destination)\W*$/i;

export function isNumber(cell: string): boolean {
  return /^[+−-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?$/i.test(cell);
}

/** The share of cells that name a column. 0 if the row cannot be a header. */
export function headerScore(cells: string[]): number {
  if (cells.length > MOST_COLUMNS || cells.some(isNumber)) return 0;
  const roles = cells.map((cell) => fieldOf(cell)?.role);
  const has = (...wanted: Role[]): boolean => wanted.every((role) => roles.includes(role));
  const valued = roles.slice(2).some((role) => role && LINK_ROLES.includes(role));
  if (!has('from', 'to') && !has('x', 'y') && !has('lat', 'lon') && !valued) return 0;
  return roles.filter(Boolean).length / cells.filter(Boolean).length;
}

/** The row among the first that is most like a header. What stands above it is a title. */
export function findHeader(sample: Row[]): Row | undefined {
  let [best, bestScore]: [Row | undefined, number] = [undefined, 0];
  for (const row of sample.slice(0, MOST_TITLE_ROWS)) {
    const score = headerScore(row.cells);
    if (score > bestScore && !isLink(row, sample)) [best, bestScore] = [row, score];
    // Titles are words. Below the first row with numbers, a header would be a second one.
    if (best && row.cells.some(isNumber)) break;
  }
  return best;
}

/** "node1,node2" and "x,y" are links if the other rows have such names too. */
function isLink(row: Row, sample: Row[]): boolean {
  if (row.cells.length > 2 || PLAIN_PAIR.test(row.cells.join())) return false;
  const stem = (name: string): string => name.replace(/\d/g, '');
  const stems = row.cells.map(stem);
  const others = sample.filter(({ cells }) => cells.join() !== row.cells.join());
  const last = !others.some(({ line }) => line > row.line);
  return last || others.some(({ cells }) => cells.some((cell) => stems.includes(stem(cell))));
}

/** NumPy, SNAP and people write the header as a comment above the rows. */
export function findCommentedHeader(text: string, firstRow: Row): Row | undefined {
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
