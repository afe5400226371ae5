import { InputError } from '../../../errors.ts';
import { quote } from '../../../words.ts';
import { attributeReader } from '../attributes.ts';
import { LINK_ROLES, PLACE_ROLES } from '../fields.ts';
import type { Reading } from '../reading.ts';
import { givesWayBack, parseDirected, surveyor, type Values, valuesBack, valuesForth } from '../values.ts';
import type { Element, ElementReader } from './element.ts';

type Owner = 'node' | 'edge';
const MOST_KEYS = 10_000;

export class GraphMlReader implements ElementReader {
  private readonly keyNames = new Map<string, string>();
  private readonly defaults: Record<Owner, Values> = { node: {}, edge: {} };
  private readonly readAttribute;
  /** Of the nodes and edges that are open. A node may hold a graph. */
  private readonly values: Values[] = [];
  /** Nodes in the order of their declarations, which edges may precede. */
  private readonly declared = new Set<number>();
  /** The line on which an edge first named each node. */
  private readonly firstUse: number[] = [];
  private readonly pointOf = surveyor();
  private graphs = 0;

  constructor(private readonly reading: Reading) {
    reading.format = 'GraphML';
    this.readAttribute = {
      node: attributeReader('node', PLACE_ROLES, reading),
      edge: attributeReader('edge', LINK_ROLES, reading),
    };
  }

  open(element: Element): void {
    const { name, attributes, parent } = element;
    if (parent?.name === 'graphml') {
      if (name === 'graph' && ++this.graphs > 1) throw new InputError('a second graph begins here. Keep one to a file');
      if (name !== 'key') return;
      const id = required(element, 'id');
      this.keyNames.set(id, attributes['attr.name'] ?? id);
      if (this.keyNames.size > MOST_KEYS) throw new InputError('there are more keys than the limit of 10,000');
    }
    if (parent?.name !== 'graph') return;
    if (name === 'hyperedge') throw new InputError('a hyperedge is not a radio link. Write it as edges');
    if (name === 'node') {
      const id = required(element, 'id');
      const address = this.reading.node(id);
      if (this.declared.has(address)) throw new InputError(`the node ${quote(id)} is declared twice`);
      this.declared.add(address);
    }
    if (name === 'node' || name === 'edge') this.values.push({ ...this.defaults[name] });
  }

  close(element: Element): void {
    const { name, parent, text } = element;
    if (!parent) return;
    if (name === 'data' && parent.name === 'graph') {
      this.reading.ignoreNamed('graph attribute', this.keyName(required(element, 'key')));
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
      else this.reading.builder.node(required(element, 'id'), this.pointOf(this.values.pop()!));
    }
  }

  finish(): void {
    const { reading } = this;
    const { graph } = reading.builder;
    const stranger = graph.names.findIndex((_, address) => !this.declared.has(address));
    if (stranger >= 0) {
      reading.line = this.firstUse[stranger];
      throw new InputError(`the edge names ${quote(graph.names[stranger]!)}, but no <node> has that id`);
    }
    reading.linkByRangeIfBare();
    this.sortByDeclaration();
  }

  /** The first node is the root, so the order matters. */
  private sortByDeclaration(): void {
    const { graph } = this.reading.builder;
    const order = [...this.declared];
    const moved = new Map(order.map((address, place) => [address, place]));
    graph.names = order.map((address) => graph.names[address]!);
    graph.positions = order.map((address) => graph.positions[address]);
    for (const link of graph.links) [link.from, link.to] = [moved.get(link.from)!, moved.get(link.to)!];
  }

  private keyName(id: string): string {
    const name = this.keyNames.get(id);
    if (name === undefined) throw new InputError(`no <key> above has the id ${quote(id)}`);
    return name;
  }

  private addEdge(edge: Element, values: Values): void {
    const [from, to] = [this.reading.node(required(edge, 'source')), this.reading.node(required(edge, 'target'))];
    this.firstUse[from] ??= edge.line;
    this.firstUse[to] ??= edge.line;
    const directed = parseDirected(edge.attributes.directed ?? edge.parent!.attributes.edgedefault ?? '');
    this.reading.edge(
      from,
      to,
      valuesForth(values),
      directed && !givesWayBack(values) ? undefined : valuesBack(values),
    );
  }
}

function required({ name, attributes }: Element, attribute: string): string {
  const value = attributes[attribute];
  if (value === undefined) throw new InputError(`the <${name}> has no ${attribute}`);
  return value;
}
