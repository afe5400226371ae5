import { InputError } from '../../../../base/errors.ts';
import { quote } from '../../../../base/words.ts';
import { attributeReader } from '../common/attributes.ts';
import { LINK_ROLES, POSITION_ROLES } from '../common/fields.ts';
import type { ParseState } from '../common/parse-state.ts';
import { hasReverseValues, parseDirected, type Values, reverseValues, forwardValues } from '../common/values.ts';
import type { Element, ElementReader } from './element.ts';

type Owner = 'node' | 'edge';
/** Which ends of an edge yEd draws an arrow at. */
type Arrows = { source: boolean; target: boolean };
const MAX_KEYS = 10_000;

export class GraphMlReader implements ElementReader {
  private readonly keyNames = new Map<string, string>();
  private readonly defaults: Record<Owner, Values> = { node: {}, edge: {} };
  private readonly readAttribute;
  /** Of the nodes and edges that are open. A node may hold a graph. */
  private readonly values: (Values & { arrows?: Arrows })[] = [];
  /** Nodes in the order of their declarations, which edges may precede. */
  private readonly declared = new Set<number>();
  /** Nodes that hold a graph. They are boxes around radios. */
  private readonly groups = new Set<number>();
  /** The line on which an edge first named each node. */
  private readonly firstUse: number[] = [];
  private graphs = 0;

  constructor(private readonly state: ParseState) {
    state.format = 'GraphML';
    this.readAttribute = {
      node: attributeReader('node', POSITION_ROLES, state),
      edge: attributeReader('edge', LINK_ROLES, state),
    };
  }

  open(element: Element): void {
    const { name, attributes, parent } = element;
    if (name === 'graph' && parent?.name === 'graphml' && ++this.graphs > 1) {
      throw new InputError('a second graph begins here. Keep one to a file');
    }
    if (name === 'graph' && parent?.name === 'node') this.groups.add(this.state.node(required(parent, 'id')));
    if (name === 'Arrows' && this.values.length > 0) {
      const { source = 'none', target = 'none' } = attributes;
      this.values.at(-1)!.arrows = { source: source !== 'none', target: target !== 'none' };
    }
    if (name === 'key' && (parent?.name === 'graphml' || parent?.name === 'graph')) {
      const id = required(element, 'id');
      this.keyNames.set(id, attributes['attr.name'] ?? attributes['yfiles.type'] ?? id);
      if (this.keyNames.size > MAX_KEYS) throw new InputError('there are more keys than the limit of 10,000');
    }
    if (parent?.name !== 'graph') return;
    if (name === 'hyperedge') throw new InputError('a hyperedge is not a radio link. Write it as edges');
    if (name === 'node') {
      const id = required(element, 'id');
      const address = this.state.node(id);
      if (this.declared.has(address)) throw new InputError(`the node ${quote(id)} is declared twice`);
      this.declared.add(address);
      if (attributes['yfiles.foldertype'] !== undefined) this.groups.add(address);
    }
    if (name === 'node' || name === 'edge') this.values.push({ ...this.defaults[name] });
  }

  close(element: Element): void {
    const { name, parent, text } = element;
    if (!parent) return;
    if (name === 'data' && parent.name === 'graph') {
      this.state.ignoreNamed('graph attribute', this.keyName(required(element, 'key')));
    } else if (name === 'data' && (parent.name === 'node' || parent.name === 'edge')) {
      if (parent.parent?.name !== 'graph') throw new InputError(`the <${parent.name}> is not inside a <graph>`);
      this.readAttribute[parent.name](this.keyName(required(element, 'key')), text, this.values.at(-1)!);
    } else if (name === 'default' && parent.name === 'key') {
      const owners = (['node', 'edge'] as const).filter((owner) =>
        [owner, 'all'].includes(parent.attributes.for ?? 'all'),
      );
      for (const owner of owners) {
        this.readAttribute[owner](this.keyName(required(parent, 'id')), text, this.defaults[owner]);
      }
    } else if (name === 'node' || name === 'edge') {
      if (parent.name !== 'graph') throw new InputError(`the <${name}> is not inside a <graph>`);
      if (name === 'edge') this.addEdge(element, this.values.pop()!);
      else this.addNode(required(element, 'id'), this.values.pop()!);
    }
  }

  finish(): void {
    const { state } = this;
    const { graph } = state.builder;
    const undeclared = graph.names.findIndex((_, address) => !this.declared.has(address));
    if (undeclared >= 0) {
      state.line = this.firstUse[undeclared];
      throw new InputError(`the edge names ${quote(graph.names[undeclared]!)}, but no <node> has that id`);
    }
    for (const group of this.groups) {
      state.line = this.firstUse[group];
      if (state.line === undefined) continue;
      throw new InputError(
        `the edge ends at ${quote(graph.names[group]!)}, which is a group. Join it to a node inside`,
      );
    }
    this.keepRadios();
    state.linkByRangeIfNoEdges();
  }

  /** In the order of their declarations, since the first node is the root. */
  private keepRadios(): void {
    const { graph } = this.state.builder;
    const order = [...this.declared].filter((address) => !this.groups.has(address));
    const moved = new Map(order.map((address, index) => [address, index]));
    graph.names = order.map((address) => graph.names[address]!);
    graph.positions = order.map((address) => graph.positions[address]);
    for (const link of graph.links) [link.from, link.to] = [moved.get(link.from)!, moved.get(link.to)!];
  }

  private keyName(id: string): string {
    const name = this.keyNames.get(id);
    if (name === undefined) throw new InputError(`no <key> above has the id ${quote(id)}`);
    return name;
  }

  private addNode(id: string, values: Values): void {
    if (this.groups.has(this.state.node(id))) this.state.ignore('group');
    else this.state.builder.node(id, this.state.pointOf(values));
  }

  private addEdge(edge: Element, values: Values & { arrows?: Arrows }): void {
    const [from, to] = [this.state.node(required(edge, 'source')), this.state.node(required(edge, 'target'))];
    this.firstUse[from] ??= edge.line;
    this.firstUse[to] ??= edge.line;
    // yEd calls every graph directed, whatever is drawn.
    const { arrows } = values;
    const directed = arrows ? arrows.source !== arrows.target : isDirected(edge);
    if (!directed || hasReverseValues(values)) this.state.edge(from, to, forwardValues(values), reverseValues(values));
    else if (arrows?.source) this.state.edge(to, from, forwardValues(values));
    else this.state.edge(from, to, forwardValues(values));
  }
}

function isDirected({ attributes, parent }: Element): boolean {
  // Gephi marks the edges of a mixed graph with a type.
  const type = /^(?:un)?directed$/.exec(attributes.type ?? '')?.[0];
  return parseDirected(attributes.directed ?? type ?? parent!.attributes.edgedefault) ?? false;
}

function required({ name, attributes }: Element, attribute: string): string {
  const value = attributes[attribute];
  if (value === undefined) throw new InputError(`the <${name}> has no ${attribute}`);
  return value;
}
