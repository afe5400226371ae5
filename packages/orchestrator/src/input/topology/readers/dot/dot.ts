// Follows the grammar at https://graphviz.org/doc/info/lang.html, a method for each rule.
import { InputError } from '../../../../base/errors.ts';
import { counted, quote } from '../../../../base/words.ts';
import type { Point } from '../../graph.ts';
import { parseNumber } from '../../../../base/units.ts';
import { attributeReader } from '../common/attributes.ts';
import { LINK_ROLES } from '../common/fields.ts';
import { checkEdgeCount, type ParseState } from '../common/parse-state.ts';
import { type EdgeAttributes, Edges } from './edges.ts';
import { Tokens } from './tokens.ts';

const DEEPEST = 100;
const MAX_SUBGRAPHS = 100_000;
const MAX_MENTIONS = 3_000_000;
const DIRECTIONS = ['forward', 'back', 'both', 'none'];

/** The nodes at one end of an edge: a list of names, or those of a subgraph. */
type End = number[] | Set<number>;

interface Defaults {
  edge: EdgeAttributes;
  node: { pos?: Point };
}

/** A graph or a subgraph. One that is opened again keeps its nodes and the defaults that it set itself. */
interface Scope {
  depth: number;
  own: Defaults;
  /** The defaults in force: its parent's current ones, overridden by its own. */
  defaults: Defaults;
  nodes: Set<number>;
  /** A subgraph's name counts only within its parent. */
  named?: Map<string, Scope>;
}

function newScope(depth: number): Scope {
  return { depth, own: { edge: {}, node: {} }, defaults: { edge: {}, node: {} }, nodes: new Set() };
}

function inherit(scope: Scope, { edge, node }: Defaults): void {
  scope.defaults = { edge: { ...edge, ...scope.own.edge }, node: { ...node, ...scope.own.node } };
}

export function readDot(text: string, state: ParseState): void {
  if (!text.includes('}')) throw new InputError('the file is cut short or is not DOT: it has no closing }');
  checkEdgeCount(text, /[^-]-[->](?!-)/g);
  new DotReader(new Tokens(text, state), state).graph();
  state.linkByRangeIfNoEdges('write pos="x,y,z"');
}

class DotReader {
  private readonly directed: boolean;
  private subgraphs = 0;
  private mentions = 0;
  private readonly edges: Edges;
  private readonly readEdgeAttribute;

  constructor(
    private readonly tokens: Tokens,
    private readonly state: ParseState,
  ) {
    this.readEdgeAttribute = attributeReader('edge', LINK_ROLES, state);
    const strict = tokens.accept('strict');
    this.directed = tokens.accept('digraph');
    this.edges = new Edges({ directed: this.directed, strict }, state);
  }

  graph(): void {
    const { tokens } = this;
    if (!this.directed) tokens.expect('graph', '"graph" or "digraph"');
    this.state.format = this.directed ? 'DOT digraph' : 'DOT graph';
    if (tokens.kind === 'name') tokens.name();
    this.block(newScope(0));
    tokens.accept(';');
    if (tokens.kind !== 'end') {
      tokens.accept(tokens.kind);
      throw new InputError('the graph has ended, but the file goes on. A file holds one graph');
    }
    this.edges.finish();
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
    if (tokens.kind === 'edge' || tokens.kind === 'node') return this.defaults(scope);
    if (tokens.accept('graph')) return this.attributes((name) => this.state.ignoreNamed('graph attribute', name));
    const name = tokens.kind === 'name' ? tokens.name() : undefined;
    if (name !== undefined && tokens.accept('=')) {
      tokens.name();
      return this.state.ignoreNamed('graph attribute', name);
    }
    const ends = [this.end(scope, name)];
    while (tokens.kind === '--' || tokens.kind === '->') {
      const [right, wrong, keyword] = this.directed ? ['->', '--', 'digraph'] : ['--', '->', 'graph'];
      if (tokens.accept(wrong)) throw new InputError(`a ${keyword} joins nodes with ${right}, not ${wrong}`);
      tokens.accept(right);
      ends.push(this.end(scope));
    }
    if (ends.length === 1) return this.setPosition(ends[0]!);
    const own = this.edgeAttributes();
    const all = Object.keys(own).length > 0 ? { ...scope.defaults.edge, ...own } : scope.defaults.edge;
    // A subgraph stands for the nodes that it has when the statement ends, the oldest first.
    const nodes = ends.map((end) => (Array.isArray(end) ? end : this.members(end)));
    for (let step = 1; step < nodes.length; step++) {
      for (const tail of nodes[step - 1]!) for (const head of nodes[step]!) this.edges.add(tail, head, own, all);
    }
  }

  private defaults(scope: Scope): void {
    if (this.tokens.accept('node')) Object.assign(scope.own.node, this.nodeAttributes());
    else {
      this.tokens.expect('edge');
      const attributes = this.edgeAttributes();
      // A key names one edge, so it has no default.
      delete attributes.key;
      Object.assign(scope.own.edge, attributes);
    }
    inherit(scope, scope.defaults);
  }

  private setPosition(end: End): void {
    const attributes = this.nodeAttributes();
    // Attributes after a subgraph do not reach its nodes.
    if (!('pos' in attributes) || !Array.isArray(end)) return;
    for (const node of end) this.state.builder.graph.positions[node] = attributes.pos;
  }

  private end(scope: Scope, firstName?: string): End {
    const { tokens } = this;
    if (firstName === undefined && (tokens.kind === '{' || tokens.kind === 'subgraph')) return this.subgraph(scope);
    const nodes = [this.node(scope, firstName ?? tokens.name())];
    while (tokens.accept(',')) nodes.push(this.node(scope, tokens.name()));
    return nodes;
  }

  private node(scope: Scope, name: string): number {
    this.mention(1);
    const { names, positions } = this.state.builder.graph;
    const known = names.length;
    const address = this.state.node(name);
    if (address === known) positions[address] = scope.defaults.node.pos;
    if (scope.depth > 0) scope.nodes.add(address);
    while (this.tokens.accept(':')) this.state.ignoreNamed('port', this.tokens.name());
    return address;
  }

  private subgraph(parent: Scope): Set<number> {
    const { tokens } = this;
    const name = tokens.accept('subgraph') && tokens.kind === 'name' ? tokens.name() : undefined;
    if (parent.depth === DEEPEST) throw new InputError(`subgraphs are nested deeper than the limit of ${DEEPEST}`);
    if (++this.subgraphs > MAX_SUBGRAPHS) throw new InputError(`the limit is ${counted(MAX_SUBGRAPHS, 'subgraph')}`);
    const scope = (name === undefined ? undefined : parent.named?.get(name)) ?? newScope(parent.depth + 1);
    if (name !== undefined) (parent.named ??= new Map()).set(name, scope);
    inherit(scope, parent.defaults);
    this.block(scope);
    this.mention(scope.nodes.size);
    if (parent.depth > 0) for (const node of scope.nodes) parent.nodes.add(node);
    return scope.nodes;
  }

  private members(nodes: Set<number>): number[] {
    this.mention(nodes.size);
    return [...nodes].sort((a, b) => a - b);
  }

  /** A few characters can stand for a whole subgraph, so the size of the file does not bound the work. */
  private mention(nodes: number): void {
    this.mentions += nodes;
    if (this.mentions > MAX_MENTIONS) throw new InputError(`the limit is ${counted(MAX_MENTIONS, 'mention')} of nodes`);
  }

  private edgeAttributes(): EdgeAttributes {
    const attributes: EdgeAttributes = {};
    this.attributes((name, value) => {
      if (name === 'key') attributes.key = value;
      else if (name !== 'dir') this.readEdgeAttribute(name, value, attributes);
      else if (value === '' || DIRECTIONS.includes(value)) attributes.dir = value || undefined;
      else throw new InputError(`dir is one of ${DIRECTIONS.join(', ')}, not ${quote(value)}`);
    });
    return attributes;
  }

  private nodeAttributes(): Defaults['node'] {
    const attributes: Defaults['node'] = {};
    this.attributes((name, value) => {
      if (name === 'pos') attributes.pos = value === '' ? undefined : parsePoint(value);
      else this.state.ignoreNamed('node attribute', name);
    });
    return attributes;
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

function parsePoint(value: string): Point {
  const [x, y, z] = value.replace(/!\s*$/, '').split(',', 3).map(parseNumber);
  if (y === undefined) throw new InputError(`${quote(value)} is not a position. Write pos="x,y"`);
  return { x: x!, y, ...(z !== undefined && { z }) };
}
