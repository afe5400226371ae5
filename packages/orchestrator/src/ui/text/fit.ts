// Tables and sentences for a terminal of 80 columns. Nothing is cut off.
import { table } from './cells.ts';

const WIDTH = 80;
/** Before each column. */
const GAP = 2;

export interface Column {
  head: string;
  cells: string[];
}

/** Columns that belong side by side. */
type Group = Column[];

/**
 * A table for each section, or several if it is too wide. Each repeats the labels.
 * Labels that leave no room for the figures are listed first, and their rows numbered.
 */
export function fittedTables(labels: Column[], ...sections: Group[][]): string {
  const crowded = sections.flat().some((group) => widthOf([...labels, ...group]) > WIDTH);
  const numbers = crowded ? labels[0]?.cells.map((_, row) => String(row + 1)) : undefined;
  const shown = numbers ? [{ head: '#', cells: numbers }] : labels;
  const tables = sections.flatMap((groups) => packed(groups, WIDTH - widthOf(shown)));
  return [...(numbers ? [keyOf(labels, numbers)] : []), ...tables.map((columns) => tableOf(shown, columns))].join('\n');
}

/** Breaks at spaces, and within a word only if it is longer than a line. Later lines start with `hanging`. */
export function wrapped(text: string, indent = '', hanging = indent): string {
  const room = WIDTH - Math.max(indent.length, hanging.length);
  const lines = text.match(new RegExp(`\\S.{0,${room - 1}}(?=\\s|$)|\\S{${room}}`, 'gu')) ?? [''];
  return lines.map((line, index) => `${index === 0 ? indent : hanging}${line.trimEnd()}\n`).join('');
}

function packed(groups: Group[], room: number): Column[][] {
  const tables: Column[][] = [];
  for (const group of groups) {
    const last = tables.at(-1);
    if (last && widthOf([...last, ...group]) <= room) last.push(...group);
    else tables.push([...group]);
  }
  return tables;
}

function keyOf(labels: Column[], numbers: string[]): string {
  const lines = numbers.map((number, row) => {
    const parts = labels.map(({ head, cells }) => (head ? `${head}=${cells[row]}` : cells[row]));
    const indent = `  ${number.padEnd(numbers.at(-1)!.length)}  `;
    return wrapped(parts.filter(Boolean).join(' '), indent, ' '.repeat(indent.length));
  });
  return lines.join('');
}

function tableOf(labels: Column[], figures: Column[]): string {
  const columns = [...labels, ...figures];
  const rows = columns[0]!.cells.map((_, row) => columns.map(({ cells }) => cells[row]!));
  const heads = columns.map(({ head }) => head);
  return table(heads, rows, labels.length);
}

function widthOf(columns: Column[]): number {
  const widest = ({ head, cells }: Column): number =>
    cells.reduce((most, cell) => Math.max(most, cell.length), head.length);
  return columns.reduce((sum, column) => sum + (column.cells.some(Boolean) ? GAP + widest(column) : 0), 0);
}
