import { InputError } from '../../../../base/errors.ts';
import { counted, quote } from '../../../../base/words.ts';
import type { ParseState } from '../common/parse-state.ts';
import { setColumns } from './headings.ts';

const isWhole = (cell: string): boolean => /^(?:0|[1-9]\d*)$/.test(cell);

/** Many graph tools begin an edge list with its numbers of nodes and edges. Such a line would pass for the root's link. */
export class CountLine {
  private first: { cells: string[]; line: number | undefined } | undefined;
  private mayCount = true;
  private readonly names = new Set<string>();
  private edges = 0;

  constructor(private readonly state: ParseState) {}

  add(cells: string[], ends: string[]): void {
    if (!this.first) {
      this.first = { cells: cells.filter(Boolean), line: this.state.line };
      this.mayCount = this.first.cells.every(isWhole);
    } else if (this.mayCount && ends.every(Boolean)) {
      this.edges++;
      for (const name of ends) this.names.add(name);
    }
  }

  /** `columns` is the value of topology.columns to suggest for reading the line as a link. */
  check(columns: string[]): void {
    const { first, state, names, edges } = this;
    if (!first || !this.mayCount || edges === 0) return;
    const { cells, line } = first;
    const [nodes = 0, ...others] = cells.map(Number);
    const holdsAll = names.size <= nodes && [...names].every((name) => !isWhole(name) || Number(name) <= nodes);
    // A list may hold both directions of each edge that it counts.
    const counts = others.some((count) => count === edges || (2 * count === edges && nodes === names.size));
    const alone = cells.length === 1;
    if (!(alone ? nodes === names.size || nodes === edges : holdsAll && counts)) return;
    const kind = alone ? 'node' : 'link';
    const doubt = `${quote(cells.join(' '))} could be a ${kind}, or a count of the ${counted(names.size, 'node')} and ${counted(edges, 'row')} below it`;
    if (alone || state.options.columns) {
      state.notes.push(`On line ${line}, ${doubt}. It is taken as a ${kind}; put # before a count.`);
      return;
    }
    state.line = line;
    throw new InputError(`${doubt}. Put # before a count. For a link, add a header, or: ${setColumns(columns)}`);
  }
}
