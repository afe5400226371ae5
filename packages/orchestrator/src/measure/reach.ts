import type { World } from '../run/world.ts';
import type { NetworkLink } from '../scenario/network.ts';
import { listenersOf } from '../scenario/topology/graph.ts';

/** Who can reach whom, as things stand. */
export interface Reach {
  /** The groups of nodes that can share one time. */
  parts: number[][];
  /** By address: its place in `parts`, or -1 for a node that is down. */
  partOf: number[];
  /** The links that can carry a frame. */
  links: NetworkLink[];
}

/**
 * Time flows along links one way, so a part is all that one node can reach. The configured root claims
 * first, and then the rest in the order in which they would succeed it.
 */
export function reachOf(world: World): Reach {
  const { hops } = world.network;
  const up = hops.map((_, node) => world.state(node) === 'up');
  const links = world.links.filter((link) => link.loss < 1 && up[link.from] && up[link.to] && !world.isCut(link));
  const listeners = listenersOf(hops.length, links);
  const parts: number[][] = [];
  const partOf = hops.map(() => -1);
  for (const first of [...hops.keys()].sort((a, b) => hops[a]! - hops[b]! || a - b)) {
    if (!up[first] || partOf[first] !== -1) continue;
    const part = [first];
    partOf[first] = parts.length;
    for (const node of part) {
      for (const next of listeners[node]!) {
        if (partOf[next] !== -1) continue;
        partOf[next] = parts.length;
        part.push(next);
      }
    }
    parts.push(part);
  }
  return { parts, partOf, links };
}
