// A testbed's log: what each node's clock showed at each trigger.
import { InputError } from '../../base/errors.ts';
import { MAX_NODES } from '../../base/limits.ts';
import { counted, listed, quote } from '../../base/words.ts';
import { Cursor } from '../table/cursor.ts';
import { checkSize } from '../table/rows.ts';
import { MAYBE_GROUPED, openTable, type Table } from '../table/table.ts';
import { nameKey } from '../topology/graph.ts';
import { type Columns, columnsOf, isBlank, isYes, LOG_TABLE, scaled, wholeNumber } from './columns.ts';
import { type LogRow, type Timing, timingOf } from './timing.ts';

export interface Log extends Timing {
  /** By the node's name, in the order of the triggers. A node whose rows all lack a time has none. */
  nodes: Map<string, LogRow[]>;
  has: Record<'root' | 'hop' | 'synced', boolean>;
  isProbes: boolean;
}

const MAX_LINES = 3_000_000;

export function readLog(path: string, text: string): Log {
  const cursor = new Cursor();
  try {
    checkSize(text, MAX_LINES, cursor);
    const table = openTable(text, LOG_TABLE, cursor);
    const header = table.header!.cells;
    cursor.line = table.header!.line;
    const columns = columnsOf(header);
    const nodes = readRows(table, columns, cursor);
    const timing = timingOf(nodes, columns, cursor);
    const { trigger, node, time, root, hop, synced, isProbes } = columns;
    const unused = header.filter((name, column) => name && ![trigger, node, time, root, hop, synced].includes(column));
    const ignored = [
      ...cursor.ignored(),
      ...(unused.length > 0 ? [`the columns ${listed(unused.map((each) => quote(each)))}`] : []),
    ];
    const warnings = [...timing.warnings, ...ignored.map((phrase) => `Ignored in the log: ${phrase}.`)];
    const has = { root: root !== undefined, hop: hop !== undefined, synced: synced !== undefined };
    return { ...timing, warnings, nodes, has, isProbes };
  } catch (error) {
    throw cursor.locate(path, error);
  }
}

function readRows(table: Table, columns: Columns, cursor: Cursor): Log['nodes'] {
  const header = table.header!.cells;
  const nodes: Log['nodes'] = new Map();
  const doubtfulMark = table.separator === ';' ? /[.,]/ : /,/;
  let grouped: { cell: string; line: number } | undefined;
  let hasDecimals = false;
  table.eachRow((cells) => {
    if (cells[columns.time] === header[columns.time]) return cursor.ignore('repeated header');
    if (cells.length > header.length)
      throw new InputError(`the row has ${cells.length} cells, and the header has ${header.length}`);
    const cell = (column: number | undefined): string => cells[column ?? -1] ?? '';
    const [time, line] = [cell(columns.time), cursor.line!];
    const trigger = wholeNumber(cell(columns.trigger), 'trigger');
    const name = nameOf(cell(columns.node));
    if (name === '' && !isBlank(time)) throw new InputError('the row names no node');
    if (name !== '' && !nodes.has(name)) nodes.set(name, []);
    if (nodes.size > MAX_NODES) throw new InputError(`there are more than the limit of ${counted(MAX_NODES, 'node')}`);
    if (isBlank(time)) return cursor.ignore('empty reading');
    if (MAYBE_GROUPED.test(time) && doubtfulMark.test(time)) grouped ??= { cell: time, line };
    else hasDecimals ||= doubtfulMark.test(time);
    const [root, hop] = [cell(columns.root), cell(columns.hop)];
    nodes.get(name)!.push({
      line,
      trigger,
      index: 0,
      timeNs: scaled(time, columns.power, 'time'),
      root: isBlank(root) ? undefined : nameOf(root),
      hop: isBlank(hop) || hop === '-1' ? undefined : Number(wholeNumber(hop, 'hop')),
      synced: columns.synced === undefined || isYes(cell(columns.synced)),
    });
  });
  cursor.line = undefined;
  if (grouped && !hasDecimals) {
    cursor.line = grouped.line;
    const advice = 'Write the times without thousands marks, or with a fourth decimal';
    throw new InputError(`the mark in ${quote(grouped.cell)} could be decimal, or could group thousands. ${advice}`);
  }
  // By name, so that the order of the rows changes nothing.
  const { compare } = new Intl.Collator('en', { numeric: true });
  return new Map([...nodes].sort(([a], [b]) => compare(a, b)));
}

/** Without the apostrophe that floodlab puts before a formula, and the decimals that pandas adds in a column with gaps. */
function nameOf(cell: string): string {
  return nameKey(cell.replace(/^'(?='*[=+\-@])/, '').replace(/^(\d+)\.0$/, '$1'));
}
