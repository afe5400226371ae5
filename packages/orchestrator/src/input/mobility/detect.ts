// Tells the formats of movement apart, and a movement file from a topology file.
import { basename } from 'node:path';
import { InputError } from '../../base/errors.ts';
import { Cursor } from '../table/cursor.ts';
import { findCommentedHeader } from '../table/header.ts';
import { openTable } from '../table/table.ts';
import { DIMENSIONS } from './bonnmotion.ts';
import { nodesIn, WAYPOINT_TABLE, withRole } from './columns.ts';
import { eachLine, type MovementFormat, NUMBER } from './movement.ts';

const HEAD_CHARACTERS = 2 ** 20;
const SAMPLE_ROWS = 2000;
const SAMPLE_WORDS = 24;
const NS2_STATEMENT = /^[ \t]*\$(?:ns_?[ \t]+at\s|node_?\(|god_\s)/m;

/** `isNamed` tells that the file's name or a comment confirms the format. */
export function formatOf(path: string, text: string): { format: MovementFormat; isNamed: boolean } {
  const head = text.slice(0, HEAD_CHARACTERS);
  const extension = /\.(\w+?)(?:\.gz)?$/i.exec(path)?.[1]?.toLowerCase();
  if (NS2_STATEMENT.test(head)) return { format: 'ns-2', isNamed: true };
  const [first] = firstRows(head, 1);
  // A decimal comma is let through, for the reader to name.
  const isNumbers = first && first.cells.length > 1 && first.cells.every((cell) => NUMBER.test(cell.replace(',', '.')));
  if (DIMENSIONS.test(head) && isNumbers) return { format: 'BonnMotion', isNamed: true };
  if (!isNumbers) return { format: 'table', isNamed: false };
  if (extension === 'movements') return { format: 'BonnMotion', isNamed: true };
  const header = findCommentedHeader(head, first, WAYPOINT_TABLE)?.cells;
  if (header) {
    const order = [nodesIn(header), withRole(header, 'x'), withRole(header, 'y')].join();
    const isCooja =
      header.length === 4 && order === '0,2,3' && /^t(?:ime)?[\W_]*(?:s|sec|seconds)?\W*$/i.test(header[1]!);
    return { format: isCooja ? 'Cooja' : 'table', isNamed: true };
  }
  if (first.cells.length === 4) return { format: 'Cooja', isNamed: extension === 'dat' };
  return { format: 'BonnMotion', isNamed: false };
}

/** Rows of numbers may as well be links or positions, so this asks for more evidence than `formatOf`. */
export function holdsMovement(path: string, text: string): boolean {
  const { format, isNamed } = formatOf(path, text);
  if (format === 'ns-2') return true;
  if (format === 'table') return hasNodeInTwoPlaces(text);
  const rows = firstRows(text.slice(0, HEAD_CHARACTERS), SAMPLE_ROWS).map(({ cells }) => cells);
  if (format === 'BonnMotion') {
    const startsAtZero = rows.every((cells) => /^0(?:\.0+)?$/.test(cells[0]!));
    const isLong = rows.some((cells) => cells.length >= 6) && (rows.length > 1 || rows[0]![0] !== '0');
    // A list of positions may have the comment "#3D" too.
    return /\.movements(?:\.gz)?$/i.test(path) || (startsAtZero && (isLong || (isNamed && rows.length > 1)));
  }
  const repeatsNode = new Set(rows.map(([node]) => node)).size < rows.length;
  const hasTimes = /^positions\.dat/i.test(basename(path)) || rows.every((cells) => /^\d+\.\d+$/.test(cells[1] ?? ''));
  const isRising = rows.every((cells, row) => row === 0 || Number(cells[1]) >= Number(rows[row - 1]![1]));
  return (repeatsNode && hasTimes && isRising) || /^#\W*(?:node|mote)\w*\s+time/im.test(text.slice(0, 4096));
}

function firstRows(text: string, count: number): { line: number; cells: string[] }[] {
  const rows: { line: number; cells: string[] }[] = [];
  const cursor = new Cursor();
  eachLine(
    text,
    cursor,
    (content) => rows.push({ line: cursor.line!, cells: content.split(/\s+/, SAMPLE_WORDS) }) < count,
  );
  return rows;
}

/** A list of positions may have a column of times too, such as when each node was installed. */
function hasNodeInTwoPlaces(text: string): boolean {
  try {
    const head = text.length > HEAD_CHARACTERS ? text.slice(0, text.lastIndexOf('\n', HEAD_CHARACTERS) + 1) : text;
    const table = openTable(head, WAYPOINT_TABLE, new Cursor());
    const header = table.header!.cells;
    const [node] = nodesIn(header);
    if (node === undefined) return false;
    const axes = (['x', 'y', 'z', 'lat', 'lon'] as const).flatMap((role) => withRole(header, role));
    const places = new Map<string | undefined, string>();
    let found = false;
    table.eachRow((cells) => {
      const place = axes.map((column) => cells[column]).join(' ');
      found ||= (places.get(cells[node]) ?? place) !== place;
      places.set(cells[node], place);
    });
    return found;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}
