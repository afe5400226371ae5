import { InputError } from '../../base/errors.ts';
import { MAX_LINKS, MAX_NODES } from '../../base/limits.ts';

export interface Point {
  x: number;
  y: number;
  z?: number;
}

/** In degrees. */
export interface Place {
  lat: number;
  lon: number;
}

/** One direction. What it leaves out comes from the scenario's `links`. */
export interface GraphLink {
  from: number;
  to: number;
  loss?: number;
  delayNs?: number;
  /** Measured, and read only for the physical radio model. */
  attenuationDb?: number;
}

/** A node's address is its index in `names`. */
export interface Graph {
  names: string[];
  /** By address, where known. */
  positions: (Point | undefined)[];
  /** For a file in degrees: where 0, 0 is. */
  origin?: Place | undefined;
  links: GraphLink[];
}

/** How a topology file was read, for `check` to show. */
export interface TopologyFileInfo {
  format: string;
  /** What each column was taken for. */
  columns: string[];
  /** What was left out, each as a phrase such as "2 self-links". */
  ignored: string[];
  /** Choices that the reader made and the user may not expect, each with the way to choose otherwise. */
  notes: string[];
}

/** Spellings that look the same are one name: composed or not, with a plain or a no-break space. */
export function nameKey(name: string): string {
  return name
    .normalize()
    .replace(/[\u00a0\u202f]/g, ' ')
    .replace(/[\u200b\ufeff]/g, '');
}

/** Collects nodes and links within the limits. The caller adds the file and line to its errors. */
export class GraphBuilder {
  readonly graph: Graph = { names: [], positions: [], links: [] };
  private readonly addresses = new Map<string, number>();
  /** For each node, a bit for each node that hears it. */
  private readonly heardBy: Uint8Array[] = [];
  /** Filled only when `find` needs it, since a map of a million links takes a second to build. */
  private readonly byPair = new Map<number, GraphLink>();

  /** The node's address. It is added if it is new. */
  node(name: string, position?: Point): number {
    let address = this.addresses.get(name) ?? this.addresses.get(nameKey(name));
    if (address === undefined) {
      if (this.addresses.size === MAX_NODES) throw new InputError('there are more nodes than the limit of 30,000');
      address = this.graph.names.push(name) - 1;
      this.addresses.set(nameKey(name), address);
      this.heardBy.push(new Uint8Array(MAX_NODES / 8));
    }
    this.graph.positions[address] ??= position;
    return address;
  }

  has(name: string): boolean {
    return this.addresses.has(nameKey(name));
  }

  linked(from: number, to: number): boolean {
    return (this.heardBy[from]![to >> 3]! & (1 << (to & 7))) !== 0;
  }

  find(from: number, to: number): GraphLink | undefined {
    if (!this.linked(from, to)) return undefined;
    while (this.byPair.size < this.graph.links.length) {
      const link = this.graph.links[this.byPair.size]!;
      this.byPair.set(link.from * MAX_NODES + link.to, link);
    }
    return this.byPair.get(from * MAX_NODES + to);
  }

  /** False for a self-link or a repeat, which is left out. */
  link(link: GraphLink): boolean {
    if (link.from === link.to || this.linked(link.from, link.to)) return false;
    if (this.graph.links.length === MAX_LINKS) throw new InputError('there are more links than the limit of 1,000,000');
    this.heardBy[link.from]![link.to >> 3]! |= 1 << (link.to & 7);
    this.graph.links.push(link);
    return true;
  }

  linkBothWays(a: number, b: number): void {
    this.link({ from: a, to: b });
    this.link({ from: b, to: a });
  }

  /** Links every two nodes whose positions are at most `range` apart. */
  linkWithin(range: number): void {
    const points = this.graph.positions.flatMap((point, address) =>
      point ? [{ x: point.x, y: point.y, z: point.z ?? 0, address }] : [],
    );
    // Sweep along the longer axis, so that each node is compared only with those in a strip around it.
    const extent = (axis: 'x' | 'y'): number =>
      Math.max(...points.map((point) => point[axis])) - Math.min(...points.map((point) => point[axis]));
    const axis = extent('x') >= extent('y') ? 'x' : 'y';
    points.sort((a, b) => a[axis] - b[axis]);
    // Nodes written as exactly `range` apart are in range, whatever rounding does to their coordinates.
    const reach = range * (1 + 1e-12);
    for (const [index, a] of points.entries()) {
      for (let next = index + 1; next < points.length && points[next]![axis] - a[axis] <= reach; next++) {
        const b = points[next]!;
        const squared = (a.x - b.x) ** 2 + (a.y - b.y) ** 2 + (a.z - b.z) ** 2;
        if (squared <= reach * reach) this.linkBothWays(a.address, b.address);
      }
    }
  }
}

/** For each node, the nodes that hear it. */
export function listenersOf(nodes: number, links: readonly { from: number; to: number }[]): number[][] {
  const listeners = Array.from({ length: nodes }, (): number[] => []);
  for (const { from, to } of links) listeners[from]!.push(to);
  return listeners;
}

/** By address: the nodes that it hears. */
export function sourcesOf(nodes: number, links: readonly { from: number; to: number }[]): number[][] {
  return listenersOf(
    nodes,
    links.map(({ from, to }) => ({ from: to, to: from })),
  );
}

/** The least hops from `start` to each node. Infinity where there is no path. */
export function hopsFrom(start: number, listeners: readonly number[][]): number[] {
  const hops = listeners.map(() => Infinity);
  hops[start] = 0;
  const queue = [start];
  for (const node of queue) {
    for (const next of listeners[node]!) {
      if (hops[next] !== Infinity) continue;
      hops[next] = hops[node]! + 1;
      queue.push(next);
    }
  }
  return hops;
}
