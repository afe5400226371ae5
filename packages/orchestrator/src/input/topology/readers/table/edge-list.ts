import { InputError } from '../../../../base/errors.ts';
import { counted, quote } from '../../../../base/words.ts';
import type { GraphLink } from '../../graph.ts';
import type { ParseState } from '../common/parse-state.ts';
import {
  hasReverseValues,
  type LinkValues,
  parseDirected,
  type Values,
  reverseValues,
  forwardValues,
} from '../common/values.ts';
import { CountLine } from './count-line.ts';
import { FirstRow } from './first-row.ts';
import { nameOf } from './headings.ts';
import type { Layout } from './layout.ts';

export class EdgeList {
  private readonly columns: { from: number; to: number; directed: number };
  /** Rows that do not say whether they are one-way. That is decided at the end, from the whole list. */
  private readonly undecided: GraphLink[] = [];
  /** The first row that is the way back of an earlier one. */
  private reversedLine: number | undefined;
  private rows = 0;
  private readonly firstRow: FirstRow | undefined;
  private readonly countLine: CountLine | undefined;

  constructor(
    private readonly layout: Layout,
    private readonly state: ParseState,
  ) {
    const columnOf = (role: string): number => layout.fields.findIndex((field) => field?.role === role);
    this.columns = { from: columnOf('from'), to: columnOf('to'), directed: columnOf('directed') };
    this.firstRow = layout.header ? undefined : new FirstRow(state);
    this.countLine = layout.header ? undefined : new CountLine(state);
  }

  /** `marked` says that the row had an annotation, which no header has. */
  add(cells: string[], values: Values, marked: boolean): void {
    const { state, columns } = this;
    const [fromName, toName] = [cells[columns.from] ?? '', cells[columns.to] ?? ''];
    this.firstRow?.add([fromName, toName], Object.keys(values).length > 0 || marked);
    this.countLine?.add(cells, [fromName, toName]);
    if (fromName === '' || toName === '') return this.addSingleNode(fromName || toName, values);
    const [from, to] = [state.node(fromName), state.node(toName)];
    this.rows++;
    if (from === to) return state.ignore('self-link');
    const oneWay = hasReverseValues(values) ? false : parseDirected(cells[columns.directed]);
    const link = this.link(from, to, forwardValues(values));
    const back = oneWay === false && this.link(to, from, reverseValues(values));
    if (!link && !back) state.ignore('repeated link');
    if (!link || oneWay !== undefined) return;
    this.undecided.push(link);
    if (this.reversedLine === undefined && state.builder.linked(to, from)) this.reversedLine = state.line;
  }

  finish(): void {
    const { state, undecided, reversedLine } = this;
    state.line = undefined;
    if (this.rows === 0) throw new InputError('the file has no links. A row is two names, such as "a,b" or "a b"');
    this.countLine?.check(this.layout.fields.map(nameOf));
    this.firstRow?.check(this.layout.fields.map(nameOf));
    const directed = undecided.length > 0 ? state.take('directed') : undefined;
    if (directed === true) return;
    if (directed === false || reversedLine === undefined) {
      for (const { from, to, loss, delayNs } of undecided) state.builder.link({ from: to, to: from, loss, delayNs });
      return;
    }
    const oneWay = undecided.filter(({ from, to }) => !state.builder.linked(to, from)).length;
    if (oneWay === 0) return;
    state.notes.push(
      `Line ${reversedLine} is the way back of an earlier row, so each row is one direction, which leaves ` +
        `${counted(oneWay, 'link')} one-way. For two-way links: --set topology.directed=false`,
    );
  }

  private addSingleNode(name: string, values: Values): void {
    if (name === '' || Object.keys(values).length > 0) {
      throw new InputError('the link lacks a name. It needs one under from and one under to');
    }
    const [word, second] = name.split(/\s/, 2);
    if (/[;,\t]|-[->]/.test(name) || (second !== undefined && this.state.builder.has(word!))) {
      throw new InputError(
        `${quote(name)} could be one name or a link. Separate a link's names as the other rows do, ` +
          'or write a node that has no links as a link to itself',
      );
    }
    this.state.node(name);
  }

  /** Undefined for a repeat. */
  private link(from: number, to: number, { loss, delayNs }: LinkValues): GraphLink | undefined {
    const { builder } = this.state;
    const link = { from, to, loss, delayNs };
    if (builder.link(link)) return link;
    const earlier = builder.find(from, to)!;
    if (earlier.loss === loss && earlier.delayNs === delayNs) return undefined;
    const [a, b] = [from, to].map((address) => quote(builder.graph.names[address]!));
    throw new InputError(`an earlier row gives the link from ${a} to ${b} other values. Remove one of the two`);
  }
}
