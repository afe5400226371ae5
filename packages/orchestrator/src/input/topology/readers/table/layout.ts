// Decides what each column of a table holds: from topology.columns, else the header, else the rows themselves.
import { InputError } from '../../../../base/errors.ts';
import { didYouMean, listed, quote } from '../../../../base/words.ts';
import { type Field, fieldOf, heightOf, LINK_ROLES, POSITION_ROLES, type Role, ROLES } from '../common/fields.ts';
import type { ParseState } from '../common/parse-state.ts';
import { isGiven } from '../common/values.ts';
import { refuseAdjacency } from './adjacency.ts';
import type { Annotated } from './annotations.ts';
import { guessRoles } from './guess.ts';
import { findCommentedHeader, firstTableRow, isNumberedHeader } from '../../../table/header.ts';
import { isNumber } from '../../../table/columns.ts';
import type { Table } from '../../../table/table.ts';
import { exampleColumns, headerScore, nameOf, SKIP, setColumns } from './headings.ts';
import type { Row } from '../../../table/rows.ts';

export interface Layout {
  kind: 'edge list' | 'positions';
  /** Undefined for a column that is ignored. */
  fields: (Field | undefined)[];
  header?: Row;
  /** Rows above this line are the title and the header. */
  firstLine: number;
}

const plain = (role: Role): Field => ({ role, unit: '' });

export function findLayout(annotated: Annotated, table: Table, state: ParseState): Layout {
  const { sample, separator } = table;
  const { text, marked, dictionaries } = annotated;
  const given = state.take('columns');
  const first = firstTableRow(sample)!;
  const below = sample.filter(({ line }) => line > first.line);
  state.line = first.line;
  if (!given && !state.expectsPositions) refuseAdjacency(annotated, [first, ...below]);
  const numbered = isNumberedHeader(first, below) ? first : undefined;
  const header =
    table.header ??
    numbered ??
    (given && unknownHeader(first, given)) ??
    findCommentedHeader(text, first, { headerScore });
  const firstLine = header ? header.line + 1 : first.line;
  const rows = sample.filter((row) => row.line >= firstLine);
  if (given) {
    state.line = undefined;
    return { ...assign(given.map(givenField), given, state), header, firstLine };
  }
  if (!header || header === numbered) {
    checkNames(rows, dictionaries, state);
    const clues = { links: marked.length > 0, numbered: header?.cells[0] === '' };
    const roles = guessRoles(rows, clues, state);
    // Beside bare coordinates, row labels that do not just count the rows are the nodes' names.
    const labelled = roles[0] === 'x' && !countsRows(rows);
    const fields = [...(clues.numbered ? [labelled ? plain('name') : undefined] : []), ...roles.map(plain)];
    return { kind: roles.includes('from') ? 'edge list' : 'positions', fields, header, firstLine };
  }
  state.line = header.line;
  const fields = withThirdAxis(fieldsOfHeader(header.cells, rows, state), header.cells, rows, state);
  const layout = assign(fields, header.cells, state);
  const short = rows.length > 0 && rows.every((row) => row.cells.length < header.cells.length);
  if (separator === ' ' && short && layout.fields.slice(0, -1).includes(undefined)) {
    const known = layout.fields.filter(Boolean).map(nameOf);
    throw new InputError(`the header has more words than the rows have cells. Name the columns: ${setColumns(known)}`);
  }
  return { ...layout, header, firstLine };
}

/** Whether the first column numbers the rows: from 0 as pandas does, or from 1 as R does. */
function countsRows(rows: Row[]): boolean {
  return [0, 1].some((start) => rows.every(({ cells }, index) => cells[0] === String(start + index)));
}

/** NetworkX does not quote names, so the words of one would pass for values. */
function checkNames(rows: Row[], dictionaries: Annotated['dictionaries'], state: ParseState): void {
  const odd = rows.find(({ line, cells }) => dictionaries[line] !== undefined && cells.length !== 2);
  if (!odd) return;
  state.line = odd.line;
  throw new InputError(
    `${quote(odd.cells.join(' '))} is not two names. If a name holds the separator, write the list with delimiter=";"`,
  );
}

/** With topology.columns, a header may use unknown words. It is recognised by having text in the columns of numbers. */
function unknownHeader(first: Row, given: string[]): Row | undefined {
  const valued = given.map((label) => [...LINK_ROLES, ...POSITION_ROLES].some((role) => fieldOf(label)?.role === role));
  const cells = first.cells.filter((cell, column) => valued[column] && isGiven(cell));
  return cells.length > 0 && !cells.some((cell) => /^[+-]?[.,]?\d/.test(cell)) ? first : undefined;
}

function givenField(label: string): Field | undefined {
  const field = fieldOf(label) ?? heightOf(label);
  if (field || label.toLowerCase() === SKIP) return field;
  const choices = [...ROLES, SKIP];
  const hint = didYouMean(label, choices) || `. Use ${choices.join(', ')}`;
  throw new InputError(`${quote(label)} in topology.columns is not a column${hint}`);
}

function fieldsOfHeader(labels: string[], rows: Row[], state: ParseState): Layout['fields'] {
  const fields = labels.map((label, column) => {
    // Gephi's way to say which edges are one-way.
    const directs = /^type$/i.test(label) && rows.every(({ cells }) => /^(?:un)?directed$/i.test(cells[column] ?? ''));
    return directs ? plain('directed') : fieldOf(label);
  });
  const has = (role: Role): boolean => fields.some((field) => field?.role === role);
  // "a,b,loss" and "Raum,x,y": the names stand first, whatever they are called.
  if ((has('x') && has('y')) || (has('lat') && has('lon'))) {
    if (!has('name') && !has('from')) fields[0] ??= plain('name');
    return fields;
  }
  if (state.expectsPositions) return fields;
  for (const [column, role] of (['from', 'to'] as const).entries()) {
    if (!has(role) && (fields[column]?.role ?? 'name') === 'name') fields[column] = plain(role);
  }
  return fields;
}

/** Keeps the fields that this kind of table has a use for. */
function assign(found: Layout['fields'], labels: string[], state: ParseState): Pick<Layout, 'kind' | 'fields'> {
  const columnOf = (role: Role): number => found.findIndex((field) => field?.role === role);
  const has = (...roles: Role[]): boolean => roles.every((role) => columnOf(role) >= 0);
  let useful: Role[];
  if (has('from', 'to')) useful = ['from', 'to', 'directed', ...LINK_ROLES];
  else if (has('x', 'y')) useful = ['name', 'x', 'y', 'z'];
  else if (has('lat', 'lon')) useful = ['name', 'lat', 'lon', 'z'];
  else {
    throw new InputError(
      `the columns must include from and to, x and y, or lat and lon. Name them: ${exampleColumns(state)}`,
    );
  }
  const fields = found.map((field, column) => {
    if (field && useful.includes(field.role)) {
      const first = columnOf(field.role);
      if (first === column) return field;
      if (field.role !== 'name') {
        throw new InputError(
          `${quote(labels[first]!)} and ${quote(labels[column]!)} both mean ${field.role}. ` +
            `Rename one, or name the columns with topology.columns, one of these as ${SKIP}`,
        );
      }
    }
    const label = labels[column]!;
    state.ignoreNamed('column', label === '' || label === SKIP ? `#${column + 1}` : label);
    return undefined;
  });
  return { kind: has('from', 'to') ? 'edge list' : 'positions', fields };
}

/** Without z, a column called height is the third axis. Any other column of numbers might be, which gets a warning. */
function withThirdAxis(fields: Layout['fields'], labels: string[], rows: Row[], state: ParseState): Layout['fields'] {
  const has = (...roles: Role[]): boolean => fields.some((field) => field && roles.includes(field.role));
  if (!has('y', 'lon') || has('z') || (has('from') && has('to'))) return fields;
  const cellsOf = (column: number): string[] => rows.map(({ cells }) => cells[column] ?? '').filter(isGiven);
  const candidates = [...labels.keys()].filter(
    (column) =>
      !fields[column] && labels[column] !== '' && cellsOf(column).some((cell) => isNumber(cell.replace(/ ?c?m$/, ''))),
  );
  const units = ['', fields.find((field) => field?.role === 'y')?.unit || 'm'];
  const heights = candidates.filter(
    (column) => units.includes(heightOf(labels[column]!)?.unit ?? 'none') && cellsOf(column).every(isNumber),
  );
  // Beside a width, a height is the size of a box in a drawing.
  if (heights.length === 1 && !labels.some((label) => /^w(?:idth)?$/i.test(label))) {
    return fields.with(heights[0]!, heightOf(labels[heights[0]!]!));
  }
  if (candidates.length === 0) return fields;
  const names = listed(candidates.map((each) => quote(labels[each]!)));
  state.notes.push(`The numbers under ${names} are ignored. If a column is a third axis, name it z.`);
  return fields;
}
