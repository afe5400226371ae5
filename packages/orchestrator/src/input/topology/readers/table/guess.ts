// What the columns hold where nothing names them.
import { InputError } from '../../../../base/errors.ts';
import { quote } from '../../../../base/words.ts';
import type { Role } from '../common/fields.ts';
import type { ParseState } from '../common/parse-state.ts';
import { isGiven } from '../common/values.ts';
import { isNumber } from '../../../table/columns.ts';
import { SKIP, setColumns } from './headings.ts';
import type { Row } from '../../../table/rows.ts';

export interface Clues {
  /** The file has marks that only an edge list has. */
  links: boolean;
  /** The first column holds the row numbers of R or pandas. */
  numbered: boolean;
}

const POSITION_COLUMNS: Role[] = ['name', 'x', 'y', 'z'];
const numberIn = (cell = ''): number => Number(cell.replace(',', '.').replace('−', '-'));
const isWhole = (cell = ''): boolean => Number.isInteger(numberIn(cell)) && numberIn(cell) >= 0;
const isValue = (cell: string): boolean => !isGiven(cell) || /^[+-]?[.,]?\d/.test(cell);
const isPair = ({ cells }: Row): boolean => cells.length === 2 && cells.every(isNumber);
const isTriple = ({ cells }: Row): boolean => cells.length > 2 && cells.slice(1, 3).every(isNumber);

/** The role of each column but that of the row numbers. */
export function guessRoles(written: Row[], clues: Clues, state: ParseState): Role[] {
  const rows = clues.numbered ? written.map(({ line, cells }) => ({ line, cells: cells.slice(1) })) : written;
  const guess = new Guess(rows, clues.numbered ? [SKIP] : [], state);
  const { directed } = state.options;
  state.line = rows[0]!.line;
  if (clues.links) return guess.links();
  if (state.expectsPositions && rows.some((row) => isTriple(row) || isPair(row)) && !guess.hasNamesInSecondColumn()) {
    return guess.positions();
  }
  if (directed === undefined && isTriple(rows[0]!) && rows.every((row) => row.cells.length === 1 || isTriple(row))) {
    throw guess.ambiguity();
  }
  return guess.links();
}

class Guess {
  private readonly width: number;
  private readonly first: string;

  constructor(
    private readonly rows: Row[],
    private readonly skipped: string[],
    private readonly state: ParseState,
  ) {
    this.width = Math.max(...rows.map(({ cells }) => cells.length));
    this.first = quote(rows[0]!.cells.join(' '));
  }

  /** Most rows have a name where a coordinate would stand. */
  hasNamesInSecondColumn(): boolean {
    const named = this.rows.filter(({ cells }) => cells.length > 1 && !isNumber(cells[1]!));
    return 2 * named.length > this.rows.length;
  }

  positions(): Role[] {
    const { rows, first } = this;
    const triples = rows.filter(isTriple);
    const width = Math.max(...triples.map(({ cells }) => cells.length));
    const roles: Role[] = triples.length > 0 ? POSITION_COLUMNS.slice(0, width) : ['x', 'y'];
    if (!isTriple(rows[0]!) && !isPair(rows[0]!)) {
      throw new InputError(
        `${first} is neither a known header nor a position. Put # before a title, quote a name that has spaces, ` +
          `or name the columns: ${this.setOption(roles)}`,
      );
    }
    if (this.skipped.length === 0 && rows[0]!.cells.every((cell, column) => cell === String(column))) {
      this.state.notes.push(`${first} is taken for a position. If it is pandas's column numbers, put # before it.`);
    }
    const names = this.column(0);
    if (triples.length === 0 && names.length > 2 && names.every((name, row) => numberIn(name) === row + 1)) {
      this.state.notes.push(
        'The rows are taken as "x y". If the first column numbers the nodes, a coordinate is missing.',
      );
    }
    if (width !== 3 || !names.every(isNumber)) return roles;
    const [named, unnamed] = [this.setOption(roles), this.setOption(['x', 'y', 'z'])];
    if (!names.every(isWhole)) {
      throw new InputError(`${first} could be "x y z" or "name x y". Name the columns: ${unnamed} or ${named}`);
    }
    // Nodes are mostly numbered with few gaps, and coordinates are not.
    const ids = names.map(numberIn);
    if ([1, 2].every((index) => this.column(index).every((cell) => Number.isInteger(numberIn(cell))))) {
      this.state.notes.push(
        `The first column is taken for names. If a row is "x y z": ${unnamed}. If it is a link and its weight: ` +
          `${this.setOption(['from', 'to', SKIP])}. A header, such as "name x y", settles it.`,
      );
    } else if (Math.max(...ids) - Math.min(...ids) > 2 * ids.length) {
      this.state.notes.push(`The first column is taken for names. If a row is "x y z": ${unnamed}`);
    }
    return roles;
  }

  /** The error for rows of numbers when no range is given. It offers only the interpretations that fit the rows. */
  ambiguity(): InputError {
    const rows = this.rows.filter(isTriple);
    const [firsts, seconds] = [new Set(this.column(0)), this.column(1)];
    const values = ['pdr', 'pdrBack', ...Array<string>(Math.max(0, this.width - 4)).fill(SKIP)]
      .slice(0, this.width - 2)
      .map((role, index) => {
        const upTo = (most: number): boolean =>
          this.column(index + 2).every((cell) => numberIn(cell) >= 0 && numberIn(cell) <= most);
        return role === SKIP || upTo(1) ? role : upTo(100) ? `${role}_percent` : SKIP;
      });
    const links = ['from', 'to', ...values];
    const forLinks = `add a header, or name the columns, with ${SKIP} for a weight: ${this.setOption(links)}`;
    const forPositions = 'give the radio range: --set topology.range=10';
    const position = `a position (${POSITION_COLUMNS.slice(0, this.width).join(' ')})`;
    const hasTwoPositions = new Set(rows.map(({ cells }) => cells.join())).size > firsts.size;
    if (
      !seconds.every(isWhole) ||
      !(values[0] === 'pdr' || hasTwoPositions || seconds.some((name) => firsts.has(name)))
    ) {
      return new InputError(`${this.first} looks like ${position}. To link the nodes, ${forPositions}`);
    }
    if (hasTwoPositions)
      return new InputError(`${this.first} looks like a link, with values of no known kind. To read it, ${forLinks}`);
    return new InputError(
      `${this.first} could be ${position} or a link (${links.join(' ')}). For positions ${forPositions}. For links ${forLinks}`,
    );
  }

  links(): Role[] {
    const value = this.rows[0]!.cells[2];
    if (value !== undefined && !isValue(value)) {
      if (this.width > 3 && value === this.rows[0]!.cells[0]) {
        throw new InputError(
          `${this.first} seems to be two names with spaces. Quote them, or put a comma between them`,
        );
      }
      const arePositions =
        this.rows.length > 1 && this.rows.slice(1).every(isTriple) && !this.column(1).slice(1).every(isWhole);
      throw new InputError(
        `${this.first} is neither a known header nor a ${arePositions ? 'position' : 'link'}. Put # before a title, quote a ` +
          `name that has spaces, or name the columns: ${this.setOption(arePositions ? POSITION_COLUMNS.slice(0, this.width) : this.linkColumns())}`,
      );
    }
    const unused = { shares: ['pdr', 'pdrBack'] as Role[], delays: ['delay', 'delayBack'] as Role[] };
    const roles: Role[] = ['from', 'to'];
    for (let column = 2; column < this.width; column++) {
      const timed = this.column(column).some((cell) => /\d\s*[nuµμm]?s$/i.test(cell));
      const role = (timed ? unused.delays : unused.shares).shift();
      if (!role) break;
      roles.push(role);
    }
    if (unused.shares.length < 2) {
      const asLoss = this.setOption(roles.map((role) => role.replace('pdr', 'loss')));
      this.state.notes.push(
        `The edge list has no header, so its numbers are taken as delivery ratios. For losses: ${asLoss}`,
      );
    }
    return roles;
  }

  /** To suggest where the first row has text for a value. "a -> b" and Cytoscape's "a pp b" have the names outside. */
  private linkColumns(): string[] {
    const thirds = this.column(2);
    if (thirds.slice(1).some(isValue)) return ['from', 'to', 'pdr'];
    const infix = this.width === 3 && new Set(this.column(1)).size === 1 && new Set(thirds).size > 1;
    return infix ? ['from', SKIP, 'to'] : ['from', 'to', ...Array<string>(this.width - 2).fill(SKIP)];
  }

  /** Without the rows that are a name alone. */
  private column(index: number): string[] {
    return this.rows.flatMap(({ cells }) => (cells.length > 1 ? (cells[index] ?? []) : []));
  }

  private setOption(names: string[]): string {
    return setColumns([...this.skipped, ...names]);
  }
}
