import { forceLink, forceManyBody, forceSimulation, forceX, forceY } from 'd3-force';
import { median } from 'simple-statistics';
import { extent } from './axes.ts';

export interface Position {
  x: number;
  y: number;
}

export type Edge = [a: number, b: number];

/** Where each node goes in a drawing, in pixels. */
export interface Layout {
  width: number;
  height: number;
  radius: number;
  positions: Position[];
  /** Each linked pair once. */
  edges: Edge[];
  /** The nodes stand at their own coordinates. */
  toScale: boolean;
}

const PADDING = 34;
const MOST_SPACING = 90;
const CHAIN_SPACING = 42;
/** A force-directed layout is too slow for larger networks. */
const MAX_FORCED = { nodes: 400, edges: 6000 };

export function layOut(nodes: Partial<Position>[], links: Edge[], width: number, maxHeight: number): Layout {
  const edges = undirected(links, nodes.length);
  const toScale =
    nodes.every(({ x, y }) => x !== undefined && y !== undefined) &&
    nodes.some(({ x, y }) => x !== nodes[0]!.x || y !== nodes[0]!.y);
  const room = { x: width - 2 * PADDING, y: maxHeight - 2 * PADDING };
  // A map has its y axis upwards.
  const raw = toScale ? nodes.map(({ x, y }) => ({ x: x!, y: -y! })) : arrange(nodes.length, edges, room);
  const [left, right] = extent(raw.map(({ x }) => x));
  const [top, bottom] = extent(raw.map(({ y }) => y));
  const spacing = usualSpacing(raw);
  const scale = Math.min(room.x / (right - left), room.y / (bottom - top), MOST_SPACING / spacing);
  const positions = raw.map(({ x, y }) => ({
    x: width / 2 + (x - (left + right) / 2) * scale,
    y: PADDING + (y - top) * scale,
  }));
  const height = Math.ceil((bottom - top) * scale + 2 * PADDING);
  return { width, height, radius: Math.min(14, Math.max(1.5, 0.31 * spacing * scale)), positions, edges, toScale };
}

function undirected(links: Edge[], count: number): Edge[] {
  const pairs = new Set(links.map(([a, b]) => Math.min(a, b) * count + Math.max(a, b)));
  return Array.from(pairs, (pair) => [Math.floor(pair / count), pair % count]);
}

/** The median distance to the nearest other node, from a sample. */
function usualSpacing(positions: Position[]): number {
  const stride = Math.ceil(positions.length / 200);
  const nearest = positions
    .filter((_, index) => index % stride === 0)
    .map((a) =>
      positions.reduce((least, b) => Math.min(least, (a.x - b.x) ** 2 + (a.y - b.y) ** 2 || Infinity), Infinity),
    );
  return positions.length > 1 ? Math.sqrt(median(nearest)) : 1;
}

function arrange(count: number, edges: Edge[], room: Position): Position[] {
  const neighbours = Array.from({ length: count }, (): number[] => []);
  for (const [a, b] of edges) {
    neighbours[a]!.push(b);
    neighbours[b]!.push(a);
  }
  const chain = chainOf(neighbours);
  if (chain) {
    const positions: Position[] = [];
    const positionAt = edges.length === count ? (index: number) => onCircle(index / count, 1) : folded(count, room);
    for (const [index, node] of chain.entries()) positions[node] = positionAt(index);
    return positions;
  }
  const positions = radial(neighbours);
  const isTree = edges.length === count - 1;
  return isTree || count > MAX_FORCED.nodes || edges.length > MAX_FORCED.edges ? positions : relaxed(positions, edges);
}

/** The nodes in order, if they form one line or ring. */
function chainOf(neighbours: number[][]): number[] | undefined {
  if (neighbours.some(({ length }) => length > 2)) return undefined;
  const end = neighbours.findIndex(({ length }) => length < 2);
  // A ring has no end, and starts at node 0.
  const chain = new Set([Math.max(0, end)]);
  for (const node of chain) chain.add(neighbours[node]!.find((next) => !chain.has(next)) ?? node);
  return chain.size === neighbours.length ? [...chain] : undefined;
}

/** Folds a line into rows that run left to right and right to left in turn. */
function folded(count: number, room: Position): (index: number) => Position {
  const spacing = Math.min(CHAIN_SPACING, Math.sqrt((room.x * room.y) / count / 1.3));
  const columns = Math.ceil(count / Math.ceil(count / (1 + Math.floor(room.x / spacing))));
  return (index) => {
    const [row, column] = [Math.floor(index / columns), index % columns];
    return { x: row % 2 === 0 ? column : columns - 1 - column, y: 1.3 * row };
  };
}

/** A breadth-first forest in rings, each branch with a sector that fits its leaves. */
function radial(neighbours: number[][]): Position[] {
  const centre = neighbours.length;
  const children = Array.from({ length: centre + 1 }, (): number[] => []);
  const order: number[] = [];
  const seen = new Set<number>();
  for (const start of neighbours.keys()) {
    if (seen.has(start)) continue;
    seen.add(start);
    children[centre]!.push(start);
    for (let index = order.push(start) - 1; index < order.length; index++) {
      for (const next of neighbours[order[index]!]!.filter((each) => !seen.has(each))) {
        seen.add(next);
        order.push(next);
        children[order[index]!]!.push(next);
      }
    }
  }
  const leaves = children.map(() => 1);
  for (const node of [centre, ...order].reverse())
    leaves[node] = children[node]!.reduce((sum, child) => sum + leaves[child]!, 0) || 1;
  const sectors = new Map([[centre, { from: 0, ring: children[centre]!.length > 1 ? 0 : -1 }]]);
  const positions: Position[] = [];
  for (const [node, { from, ring }] of sectors) {
    if (node !== centre) positions[node] = onCircle((from + leaves[node]! / 2) / leaves[centre]!, ring);
    let next = from;
    for (const child of children[node]!) {
      sectors.set(child, { from: next, ring: ring + 1 });
      next += leaves[child]!;
    }
  }
  return positions;
}

/** d3-force draws from a fixed seed, so the same network gives the same picture. */
function relaxed(positions: Position[], edges: Edge[]): Position[] {
  const bodies = positions.map(({ x, y }) => ({ x: 30 * x, y: 30 * y }));
  forceSimulation(bodies)
    .stop()
    .alphaDecay(0.04)
    .force('links', forceLink(edges.map(([source, target]) => ({ source, target }))))
    .force('apart', forceManyBody().strength(-90))
    .force('x', forceX().strength(0.01))
    .force('y', forceY().strength(0.03))
    .tick(120);
  return bodies;
}

function onCircle(turns: number, radius: number): Position {
  return { x: -radius * Math.cos(2 * Math.PI * turns), y: -radius * Math.sin(2 * Math.PI * turns) };
}
