import type { World } from './world.ts';
import { connects, type NetworkLink } from './link-table.ts';
import type { Network } from './network.ts';
import { listenersOf, sourcesOf } from '../input/topology/graph.ts';

/** Who can reach whom, as things stand. */
export interface Reach {
  /** The groups of nodes that one root could serve. */
  parts: number[][];
  /** By address: its index in `parts`, or -1 for a node that is down. */
  partOf: number[];
  /** The links that connect. */
  links: NetworkLink[];
  /** A one-way or marginal link joins two parts, so the parts depend on who follows whom. */
  overlapping: boolean;
}

/** Orders nodes as they would succeed the configured root. */
export function bySuccession({ hops }: Network): (a: number, b: number) => number {
  return (a, b) => hops[a]! - hops[b]! || a - b;
}

/** A part is all that one node can reach, since time flows one way along a link. Parts are formed in order of succession. */
export function reachOf(world: World): Reach {
  const nodes = [...world.network.names.keys()];
  const up = nodes.map((node) => world.state(node) === 'up');
  const isOpen = (link: NetworkLink): boolean => up[link.from]! && up[link.to]! && !world.isCut(link);
  const links = world.links.filter((link) => connects(link) && isOpen(link));
  const marginal = world.channel
    ? world.links.filter((link) => link.marginal && !link.absent && link.loss < 1 && isOpen(link))
    : [];
  const listeners = listenersOf(nodes.length, links);
  const sources = sourcesOf(nodes.length, links);
  const partOf = nodes.map(() => -1);
  const ranked = nodes.filter((node) => up[node]).sort(bySuccession(world.network));
  let count = 0;
  for (const first of ranked) {
    if (partOf[first] !== -1) continue;
    const unclaimed = (node: number): boolean => partOf[node] === -1;
    // Nodes that the configured root never reached have no rank, so they share a part only if they reach each other.
    const answering = world.network.hops[first] === Infinity ? search([first], sources, unclaimed) : undefined;
    for (const node of search([first], listeners, (next) => answering?.has(next) ?? unclaimed(next)))
      partOf[node] = count;
    count++;
  }
  const crosses = ({ from, to }: NetworkLink): boolean => partOf[from] !== partOf[to];
  const overlapping = links.some(crosses) || marginal.some(crosses);
  // A node that follows a root over marginal links is measured against it: leaving it out would hide its error.
  if (overlapping) moveToTheirRoots(world, sources, listenersOf(nodes.length, [...links, ...marginal]), partOf);
  const parts = Array.from({ length: count }, (): number[] => []);
  for (const node of ranked) parts[partOf[node]!]!.push(node);
  return { parts, partOf, links, overlapping };
}

/** What the word `root` stands for: in each part, the first in order of succession of those that lead. */
export function mainRoots({ rootOf }: World, { parts }: Reach): number[] {
  return parts.flatMap((part) => part.find((node) => rootOf[node] === node) ?? []);
}

/** Whether the root that a node names leads, and can be heard from where the node is. */
export function isServed({ rootOf }: World, { partOf }: Reach, node: number): boolean {
  const root = rootOf[node]!;
  return rootOf[root] === root && partOf[root] === partOf[node];
}

/** A node that several parts reach belongs with the root that it follows, unless a root of its own part can hear from it. */
function moveToTheirRoots(world: World, sources: number[][], listeners: number[][], partOf: number[]): void {
  const roots = world.roots();
  const staying = search(roots, sources, (next, from) => partOf[next] === partOf[from]);
  for (const root of roots) {
    for (const node of search([root], listeners, (next) => world.rootOf[next] === root)) {
      if (!staying.has(node)) partOf[node] = partOf[root]!;
    }
  }
}

function search(starts: number[], edges: number[][], mayEnter: (node: number, from: number) => boolean): Set<number> {
  const found = new Set(starts);
  for (const node of found) for (const next of edges[node]!) if (mayEnter(next, node)) found.add(next);
  return found;
}

/** Whether any part has several of these roots. */
export function hasRivals(roots: number[], { partOf }: Reach): boolean {
  return new Set(roots.map((root) => partOf[root])).size < roots.length;
}
