// Follows the grammar at https://graphviz.org/doc/info/lang.html, a method for each rule.
import { InputError } from '../../../errors.ts';
import { counted, quote } from '../../../words.ts';
import { parseNumber } from '../../units.ts';
import { attributeReader } from '../attributes.ts';
import { LINK_ROLES } from '../fields.ts';
import { checkEdgeCount, type Reading } from '../reading.ts';
import { givesWayBack, type Values, valuesBack, valuesForth } from '../values.ts';
import { Tokens } from './tokens.ts';

const DEEPEST = 100;
const MOST_SUBGRAPHS = 100_000;
const MOST_MENTIONS = 3_000_000;
const DIRECTIONS = ['forward', 'back', 'both', 'none'];

type EdgeAttributes = Values & { dir?: string };

/** A graph or a subgraph. */
interface Scope {
  depth: number;
  defaults: EdgeAttributes;
  nodes: Set<number>;
}

export function readDot(text: string, reading: Reading): void {
  if (!text.includes('}')) throw new InputError('the file is cut short or is not DOT: it has no closing }');
  checkEdgeCount(text, /[^-]-[->](?!-)/g);
  new DotReader(new Tokens(text, reading), reading).graph();
  reading.linkByRangeIfBare();
}

class DotReader {
  private directed = false;
  private subgraphs = 0;
  private mentions = 0;
  private readonly named = new Map<string, Scope>();
  private readonly readEdgeAttribute;

  constructor(
    private readonly tokens: Tokens,
    private readonly reading: Reading,
  ) {
    this.readEdgeAttribute = attributeReader('edge', LINK_ROLES, reading);
  }

  graph(): void {
    const { tokens } = this;
    tokens.accept('strict');
    this.directed = tokens.accept('digraph');
    if (!this.directed) tokens.expect('graph', '"graph" or "digraph"');
    this.reading.format = this.directed ? 'DOT digraph' : 'DOT graph';
    if (tokens.kind === 'name') tokens.name();
    this.block({ depth: 0, defaults: {}, nodes: new Set() });
    tokens.accept(';');
    if (tokens.kind !== 'end') {
      tokens.accept(tokens.kind);
      throw new InputError('the graph has ended, but the file goes on. A file holds one graph');
    }
  }

  private block(scope: Scope): void {
    this.tokens.expect('{');
    while (!this.tokens.accept('}')) {
      if (this.tokens.kind === 'end') this.tokens.expect('}');
      if (!this.tokens.accept(';')) this.statement(scope);
    }
  }

  private statement(scope: Scope): void {
    const { tokens } = this;
    if (tokens.accept('edge')) return this.edgeAttributes(scope.defaults);
    if (tokens.accept('node')) return this.nodeAttributes([]);
    if (tokens.accept('graph')) return this.attributes((name) => this.reading.ignoreNamed('graph attribute', name));
    const name = tokens.kind === 'name' ? tokens.name() : undefined;
    if (name !== undefined && tokens.accept('=')) {
      tokens.name();
      return this.reading.ignoreNamed('graph attribute', name);
    }
    const ends = [this.end(scope, name)];
    while (tokens.kind === '--' || tokens.kind === '->') {
      const [right, wrong, keyword] = this.directed ? ['->', '--', 'digraph'] : ['--', '->', 'graph'];
      if (tokens.accept(wrong)) throw new InputError(`a ${keyword} joins nodes with ${right}, not ${wrong}`);
      tokens.accept(right);
      ends.push(this.end(scope));
    }
    if (ends.length === 1) return this.nodeAttributes(ends[0]!);
    const attributes = tokens.kind === '[' ? { ...scope.defaults } : scope.defaults;
    this.edgeAttributes(attributes);
    for (let step = 1; step < ends.length; step++) this.join(ends[step - 1]!, ends[step]!, attributes);
  }

  /** The nodes at one end of an edge: a subgraph, or a list of names. */
  private end(scope: Scope, firstName?: string): number[] {
    const { tokens } = this;
    if (firstName === undefined && (tokens.kind === '{' || tokens.kind === 'subgraph')) return this.subgraph(scope);
    const nodes = [this.node(scope, firstName ?? tokens.name())];
    while (tokens.accept(',')) nodes.push(this.node(scope, tokens.name()));
    return nodes;
  }

  private node(scope: Scope, name: string): number {
    this.mention(1);
    const address = this.reading.node(name);
    if (scope.depth > 0) scope.nodes.add(address);
    while (this.tokens.accept(':')) this.reading.ignoreNamed('port', this.tokens.name());
    return address;
  }

  private subgraph(parent: Scope): number[] {
    const { tokens } = this;
    const name = tokens.accept('subgraph') && tokens.kind === 'name' ? tokens.name() : undefined;
    if (parent.depth === DEEPEST) throw new InputError(`subgraphs are nested deeper than the limit of ${DEEPEST}`);
    if (++this.subgraphs > MOST_SUBGRAPHS) throw new InputError(`the limit is ${counted(MOST_SUBGRAPHS, 'subgraph')}`);
    // A subgraph that is opened again keeps its nodes and its defaults.
    const earlier = name === undefined ? undefined : this.named.get(name);
    const scope = { defaults: { ...parent.defaults }, nodes: new Set<number>(), ...earlier, depth: parent.depth + 1 };
    if (name !== undefined) this.named.set(name, scope);
    this.block(scope);
    this.mention(scope.nodes.size);
    if (parent.depth > 0) for (const node of scope.nodes) parent.nodes.add(node);
    return [...scope.nodes];
  }

  /** A few characters can stand for a whole subgraph, so the size of the file does not bound the work. */
  private mention(nodes: number): void {
    this.mentions += nodes;
    if (this.mentions > MOST_MENTIONS)
      throw new InputError(`the limit is ${counted(MOST_MENTIONS, 'mention')} of nodes`);
  }

  private join(tails: number[], heads: number[], attributes: EdgeAttributes): void {
    const dir = attributes.dir ?? (this.directed && !givesWayBack(attributes) ? 'forward' : 'both');
    const forth = valuesForth(attributes);
    const back = dir === 'both' || dir === 'none' ? valuesBack(attributes) : undefined;
    for (const tail of tails) {
      for (const head of heads) {
        if (dir === 'back') this.reading.edge(head, tail, forth);
        else this.reading.edge(tail, head, forth, back);
      }
    }
  }

  private edgeAttributes(attributes: EdgeAttributes): void {
    this.attributes((name, value) => {
      if (name !== 'dir') return this.readEdgeAttribute(name, value, attributes);
      if (!DIRECTIONS.includes(value))
        throw new InputError(`dir is one of ${DIRECTIONS.join(', ')}, not ${quote(value)}`);
      attributes.dir = value;
    });
  }

  private nodeAttributes(nodes: number[]): void {
    this.attributes((name, value) => {
      if (name !== 'pos') return this.reading.ignoreNamed('node attribute', name);
      if (value === '') return;
      const [x, y, z] = value.replace(/!\s*$/, '').split(',', 3).map(parseNumber);
      if (y === undefined) throw new InputError(`${quote(value)} is not a position. Write pos="x,y"`);
      this.mention(nodes.length);
      for (const node of nodes)
        this.reading.builder.graph.positions[node] = { x: x!, y, ...(z !== undefined && { z }) };
    });
  }

  private attributes(visit: (name: string, value: string) => void): void {
    const { tokens } = this;
    while (tokens.accept('[')) {
      while (!tokens.accept(']')) {
        const name = tokens.name();
        tokens.expect('=');
        visit(name, tokens.name());
        if (!tokens.accept(',')) tokens.accept(';');
      }
    }
  }
}
