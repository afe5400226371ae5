import { RandomStream } from '@floodlab/node-agent';
import { atKey, InputError } from '../../base/errors.ts';
import { quote } from '../../base/words.ts';
import { type Graph, GraphBuilder, type Point } from './graph.ts';

/** A scenario's `topology` section. */
export type Topology = Layout & {
  /** Of the site: its shadowing, and the places of `random`. */
  seed?: number;
};

type Layout =
  | { line: number }
  | { ring: number }
  | { star: number }
  | { grid: string }
  | { tree: { nodes: number; fanout: number } }
  | { random: { nodes: number; side: number; range?: number; seed?: number } }
  | { edges: string[][] }
  | { file: string; range?: number; channel?: number; columns?: string[]; directed?: boolean };

export function siteSeedOf(topology: Topology, runSeed: number): number {
  return topology.seed ?? ('random' in topology ? topology.random.seed : undefined) ?? runSeed;
}

/** With `byDistance`, nodes that have positions get no links here. */
export function generate(topology: Exclude<Topology, { file: string }>, seed: number, byDistance = false): Graph {
  if ('line' in topology) return numbered(topology.line, (node) => [node - 1]);
  if ('star' in topology) return numbered(topology.star, () => [0]);
  if ('ring' in topology) return numbered(topology.ring, (node) => [node - 1, (node + 1) % topology.ring]);
  if ('tree' in topology)
    return numbered(topology.tree.nodes, (node) => [Math.floor((node - 1) / topology.tree.fanout)]);
  if ('grid' in topology) return grid(topology.grid, byDistance ? undefined : 1);
  if ('random' in topology) {
    const { random } = topology;
    return randomField(byDistance ? { ...random, range: undefined } : random, siteSeedOf(topology, seed));
  }
  return fromEdges(topology.edges);
}

export function randomField(
  { nodes, side, range }: { nodes: number; side: number; range?: number },
  seed: number,
): Graph {
  const random = new RandomStream(seed, 'placement');
  return withPositions(nodes, range, (node) => ({ x: side * random.uniform(node), y: side * random.uniform(node, 1) }));
}

function grid(size: string, range: number | undefined): Graph {
  const [columns, rows] = size.split('x').map(Number) as [number, number];
  return withPositions(columns * rows, range, (node) => ({ x: node % columns, y: Math.floor(node / columns) }));
}

function numbered(count: number, neighboursOf: (node: number) => number[]): Graph {
  const builder = new GraphBuilder();
  for (let node = 0; node < count; node++) builder.node(String(node));
  for (let node = 1; node < count; node++) for (const other of neighboursOf(node)) builder.linkBothWays(other, node);
  return builder.graph;
}

function withPositions(count: number, range: number | undefined, positionOf: (node: number) => Point): Graph {
  const builder = new GraphBuilder();
  for (let node = 0; node < count; node++) builder.node(String(node), positionOf(node));
  if (range !== undefined) builder.linkWithin(range);
  return builder.graph;
}

function fromEdges(edges: string[][]): Graph {
  const builder = new GraphBuilder();
  for (const [index, names] of edges.entries()) {
    atKey(['edges', index], () => {
      const [a, b] = names.map((name) => builder.node(name));
      if (a === b) throw new InputError(`links ${quote(names[0]!)} to itself`);
      if (b !== undefined) builder.linkBothWays(a!, b);
    });
  }
  if (edges.length === 0) throw new InputError('has no nodes');
  return builder.graph;
}
