// Which rows can head a topology's table, and how a message names its columns for topology.columns.
import { isNumber } from '../../../table/columns.ts';
import type { Row } from '../../../table/rows.ts';
import { type Field, fieldOf, LINK_ROLES, type Role } from '../common/fields.ts';
import type { ParseState } from '../common/parse-state.ts';

export const SKIP = 'ignore';
const MAX_COLUMNS = 1000;
/** Headers that no one would use as the names of two nodes. */
const PLAIN_PAIR = /^(?:from|source|src)\W*,(?:to|target|dst|dest|destination)\W*$/i;

/** The share of cells that name a column. 0 if the row cannot be a header. */
export function headerScore(cells: string[]): number {
  if (cells.length > MAX_COLUMNS || cells.some(isNumber)) return 0;
  const roles = cells.map((cell) => fieldOf(cell)?.role);
  const has = (...wanted: Role[]): boolean => wanted.every((role) => roles.includes(role));
  const valued = roles.slice(2).some((role) => role && LINK_ROLES.includes(role));
  if (!has('from', 'to') && !has('x', 'y') && !has('lat', 'lon') && !valued) return 0;
  return roles.filter(Boolean).length / cells.filter(Boolean).length;
}

/** "node1,node2" and "x,y" are links if the other rows have such names too. */
export function isLink(row: Row, sample: Row[]): boolean {
  if (row.cells.length > 2 || PLAIN_PAIR.test(row.cells.join())) return false;
  const stem = (name: string): string => name.replace(/\d/g, '');
  const stems = row.cells.map(stem);
  const others = sample.filter(({ cells }) => cells.join() !== row.cells.join());
  const last = !others.some(({ line }) => line > row.line);
  return last || others.some(({ cells }) => cells.some((cell) => stems.includes(stem(cell))));
}

export function setColumns(names: string[]): string {
  return `--set 'topology.columns=[${names.join(',')}]'`;
}

/** A column's name in topology.columns. */
export function nameOf(field: Field | undefined): string {
  if (!field) return SKIP;
  return field.unit ? `${field.role}_${field.unit.replace('%', 'percent')}` : field.role;
}

/** An example for a table whose columns are unknown. */
export function exampleColumns({ expectsPositions }: ParseState): string {
  return setColumns(expectsPositions ? ['name', 'x', 'y'] : ['from', 'to', 'pdr']);
}
