// Decides what each column of a table holds: from topology.columns, else the header, else the rows themselves.
import { InputError } from '../../../errors.ts';
import { didYouMean, quote } from '../../../words.ts';
import { type Field, fieldOf, LINK_ROLES, PLACE_ROLES, type Role, ROLES } from '../fields.ts';
import type { Reading } from '../reading.ts';
import { isGiven } from '../values.ts';
import { findCommentedHeader, findHeader, isNumber } from './header.ts';
import type { Row, Separator } from './rows.ts';

export interface Layout {
  kind: 'edge list' | 'positions';
  /** Undefined for a column that is ignored. */
  fields: (Field | undefined)[];
  header?: Row;
  /** Rows above this line are the title and the header. */
  firstLine: number;
}

const SKIP = 'ignore';
const plain = (role: Role): Field => ({ role, unit: '' });

export function setColumns(names: string[]): string {
  return `--set 'topology.columns=[${names.join(',')}]'`;
}

export function findLayout(text: string, sample: Row[], separator: Separator, reading: Reading): Layout {
  const given = reading.take('columns');
  const first = sample.find((row) => !isTitle(row, sample))!;
  const header = findHeader(sample) ?? (given && foreignHeader(first, given)) ?? findCommentedHeader(text, first);
  const firstLine = header ? header.line + 1 : first.line;
  const rows = sample.filter((row) => row.line >= firstLine);
  if (given) {
    reading.line = undefined;
    return { ...assign(given.map(givenField), given, reading), header, firstLine };
  }
  if (!header) return { ...guess(rows, reading), firstLine };
  reading.line = header.line;
  const layout = assign(fieldsOfHeader(header.cells, rows), header.cells, reading);
  const short = rows.length > 0 && rows.every((row) => row.cells.length < header.cells.length);
  if (separator === ' ' && short && layout.fields.slice(0, -1).includes(undefined)) {
    throw new InputError(
      `the header has more words than the rows have cells. Name the columns: ${setColumns(['from', 'to', 'loss'])}`,
    );
  }
  return { ...layout, header, firstLine };
}

/** Without a header, a title is told from a lone node by its spaces, and by no link having that name. */
function isTitle({ cells, line }: Row, sample: Row[]): boolean {
  if (cells.length > 1 || !/\s|^sep=/.test(cells[0]!)) return false;
  const links = sample.filter((row) => row.cells.length > 1);
  return links.length > 0 && line < links[0]!.line && !links.some((row) => row.cells.includes(cells[0]!));
}

/** A header in words that mean nothing here: it has no digit where the rows have values. */
function foreignHeader(first: Row, given: string[]): Row | undefined {
  const valued = given.map((label) => [...LINK_ROLES, ...PLACE_ROLES].some((role) => fieldOf(label)?.role === role));
  const cells = first.cells.filter((cell, column) => valued[column] && isGiven(cell));
  return cells.length > 0 && !cells.some((cell) => /^[+-]?[.,]?\d/.test(cell)) ? first : undefined;
}

function givenField(label: string): Field | undefined {
  const field = fieldOf(label);
  if (field || label.toLowerCase() === SKIP) return field;
  const choices = [...ROLES, SKIP];
  const hint = didYouMean(label, choices) || `. Use ${choices.join(', ')}`;
  throw new InputError(`${quote(label)} in topology.columns is not a column${hint}`);
}

function fieldsOfHeader(labels: string[], rows: Row[]): Layout['fields'] {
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
  for (const [column, role] of (['from', 'to'] as const).entries()) {
    if (!has(role) && (fields[column]?.role ?? 'name') === 'name') fields[column] = plain(role);
  }
  return fields;
}

/** Keeps the fields that this kind of table has a use for. */
function assign(found: Layout['fields'], labels: string[], reading: Reading): Pick<Layout, 'kind' | 'fields'> {
  const columnOf = (role: Role): number => found.findIndex((field) => field?.role === role);
  const has = (...roles: Role[]): boolean => roles.every((role) => columnOf(role) >= 0);
  let useful: Role[];
  if (has('from', 'to')) useful = ['from', 'to', 'directed', ...LINK_ROLES];
  else if (has('x', 'y')) useful = ['name', 'x', 'y', 'z'];
  else if (has('lat', 'lon')) useful = ['name', 'lat', 'lon', 'z'];
  else {
    throw new InputError(
      `the columns must include from and to, x and y, or lat and lon. Name them: ${setColumns(['from', 'to', 'pdr'])}`,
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
    reading.ignoreNamed('column', label === '' || label === SKIP ? `#${column + 1}` : label);
    return undefined;
  });
  return { kind: has('from', 'to') ? 'edge list' : 'positions', fields };
}

function guess(rows: Row[], reading: Reading): Pick<Layout, 'kind' | 'fields'> {
  const first = rows[0]!;
  reading.line = first.line;
  const width = Math.max(...rows.map((row) => row.cells.length));
  const isPlace = ({ cells }: Row): boolean => cells.length > 2 && cells.slice(1, 3).every(isNumber);
  const place = (['name', 'x', 'y', 'z'] as const).slice(0, width);
  if (first.cells.length > 2 && !first.cells.slice(2).some((cell) => !isGiven(cell) || /^[+-]?[.,]?\d/.test(cell))) {
    throw new InputError(
      `${quote(first.cells.join(' '))} is neither a known header nor a link. Put # before a title, quote a name ` +
        `that has spaces, or name the columns: ${setColumns(['from', 'to', 'pdr'])}`,
    );
  }
  if (reading.options.range !== undefined && isPlace(first)) return { kind: 'positions', fields: place.map(plain) };
  if (rows.every((row) => row.cells.length === 1 || isPlace(row)) && isPlace(first)) {
    const links = ['from', 'to', 'pdr', 'pdrBack'].slice(0, width);
    throw new InputError(
      `${quote(first.cells.join(' '))} could be a position (${place.join(' ')}) or a link (${links.join(' ')}). ` +
        `For positions give the radio range: --set topology.range=10. For links add a header, or ${setColumns(links)}`,
    );
  }
  checkFirstLink(rows, reading);
  const unused = { shares: ['pdr', 'pdrBack'] as Role[], delays: ['delay', 'delayBack'] as Role[] };
  const fields = [plain('from'), plain('to')];
  for (let column = 2; column < width; column++) {
    const timed = rows.some(({ cells }) => /\d\s*[nuµμm]?s$/i.test(cells[column] ?? ''));
    const role = (timed ? unused.delays : unused.shares).shift();
    if (!role) break;
    fields.push(plain(role));
  }
  if (unused.shares.length < 2) {
    const asLoss = fields.map(({ role }) => role.replace('pdr', 'loss'));
    reading.notes.push(
      `The edge list has no header, so its numbers are taken as delivery ratios. For losses: ${setColumns(asLoss)}`,
    );
  }
  return { kind: 'edge list', fields };
}

/** A header or a title of two unknown words looks like a link, and its first word would become the root. */
function checkFirstLink([first, ...rest]: Row[], reading: Reading): void {
  const names = rest.flatMap(({ cells }) => cells.slice(0, 2));
  if (first!.cells.length !== 2 || names.length < 2 || first!.cells.some((name) => names.includes(name))) return;
  if (/\d/.test(first!.cells.join())) return;
  const doubt = `${quote(first!.cells.join(' '))} could be a header or a link: neither name appears again`;
  if (names.every((name) => /\d/.test(name))) {
    throw new InputError(`${doubt}. Put # before a header. For a link: ${setColumns(['from', 'to'])}`);
  }
  reading.notes.push(`On line ${first!.line}, ${doubt}. It is taken as a link; put # before a header.`);
}
