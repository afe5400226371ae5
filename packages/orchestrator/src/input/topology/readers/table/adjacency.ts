// Other ways to write a graph as a table. Their rows would pass for links with values.
import { InputError } from '../../../../base/errors.ts';
import { lineAt } from '../../../../base/text.ts';
import type { Annotated } from './annotations.ts';
import { isNumber } from '../../../table/columns.ts';
import type { Row } from '../../../table/rows.ts';

/** NetworkX's write_adjlist begins with the command and the time. */
const ADJACENCY_LIST_START = /^#.*\n# GMT \w{3} /;

export function refuseAdjacency({ text, marked }: Annotated, rows: Row[]): void {
  const table = rows.map(({ cells }) => cells);
  if (isTrivialGraphFormat(text, rows)) {
    throw new InputError('this is Trivial Graph Format, which lists the nodes above a #. Save the graph as GraphML');
  }
  // With at most one neighbour to a row it is an edge list too. The multiline form has attributes.
  const listed = ADJACENCY_LIST_START.test(text) && (marked.length > 0 || table.some((cells) => cells.length > 2));
  if (!listed && !isMatrix(table)) return;
  throw new InputError(`this is an adjacency ${listed ? 'list' : 'matrix'}. Save the graph as an edge list`);
}

/** As yEd exports it: the rows "1 label", "2 label" and so on, a line with only #, and then the edges. */
function isTrivialGraphFormat(text: string, rows: Row[]): boolean {
  const mark = text.indexOf('\n#\n');
  const markLine = mark < 0 ? 0 : lineAt(text, mark + 1);
  const nodes = rows.filter(({ line }) => line < markLine);
  const edges = rows.slice(nodes.length).map(({ cells }) => cells.slice(0, 2));
  return (
    nodes.length > 1 &&
    edges.length > 0 &&
    nodes.every(({ cells }, index) => cells[0] === String(index + 1)) &&
    edges.every((ends) => ends.every((end) => Number(end) <= nodes.length)) &&
    // A chain such as "1 2", "2 3" above a bare comment is an edge list.
    !nodes.every(({ cells }) => isNumber(cells[1] ?? '') && cells[1] !== cells[0])
  );
}

/** Square, with the same names above and beside it, or else all 0 and 1 with 0 on the diagonal. */
function isMatrix(table: string[][]): boolean {
  const [first = [], ...rest] = table;
  if (table.length < 3 || table.some((cells) => cells.length !== table.length)) return false;
  if (first[0] === '') return rest.every(([name, ...cells], row) => name === first[row + 1] && cells.every(isNumber));
  return table.every((cells, row) => cells.every((cell, column) => +cell === 0 || (+cell === 1 && row !== column)));
}
