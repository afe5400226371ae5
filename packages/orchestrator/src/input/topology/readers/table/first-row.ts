import { InputError } from '../../../../base/errors.ts';
import { quote } from '../../../../base/words.ts';
import { nameKey } from '../../graph.ts';
import type { ParseState } from '../common/parse-state.ts';
import { isNumber } from '../../../table/columns.ts';
import { setColumns } from './headings.ts';

/** Checks the first row of an edge list without a known header. If it is a header or a title, it must not become the root. */
export class FirstRow {
  private first: { names: string[]; hasValues: boolean; line: number | undefined } | undefined;
  private recurs = false;

  constructor(private readonly state: ParseState) {}

  add(names: string[], hasValues: boolean): void {
    if (this.recurs) return;
    const keys = names.filter(Boolean).map(nameKey);
    if (this.first) this.recurs = keys.some((name) => this.first!.names.includes(name));
    else this.first = { names: keys, hasValues, line: this.state.line };
  }

  /** `columns` is the value of topology.columns to suggest for reading the row as a link. */
  check(columns: string[]): void {
    const { first, state } = this;
    if (!first || this.recurs) return;
    const { names, hasValues, line } = first;
    const others = state.builder.graph.names.slice(new Set(names).size);
    if (others.length === 0) return;
    const [wrong, right, reason] =
      names.length > 1 ? ['header', 'link', 'neither name appears again'] : ['title', 'node', 'it never appears again'];
    const doubt = `${quote(names.join(' '))} could be a ${wrong} or a ${right}: ${reason}`;
    const all = [...names, ...others];
    const settled = hasValues || state.options.columns !== undefined;
    const mayBePosition = !settled && names.length > 1 && state.options.directed === undefined && all.every(isNumber);
    const forPositions = mayBePosition ? '. If the rows are "x y", give the radio range: --set topology.range=10' : '';
    const shapes = new Set(others.map(shapeOf));
    const inSeries = shapes.size <= 2 && names.every((name) => shapes.has(shapeOf(name)));
    // Whole numbers name nodes too. A row such as "0 0" or "1.5 2" is more likely a position.
    const doubtful = mayBePosition
      ? names[0] === names[1] || all.some((name) => /\D/.test(name))
      : !inSeries && names[0] !== names[1];
    if (settled || !doubtful) {
      state.notes.push(`On line ${line}, ${doubt}. It is taken as a ${right}; put # before a ${wrong}${forPositions}.`);
      return;
    }
    state.line = line;
    throw new InputError(`${doubt}. Put # before a ${wrong}. For a ${right}: ${setColumns(columns)}${forPositions}`);
  }
}

/** The same for names of one series: n1 and n20, or a and b. */
function shapeOf(name: string): string {
  return name
    .replace(/\d+/g, '0')
    .replace(/^[a-z]$/, 'a')
    .replace(/^[A-Z]$/, 'A');
}
