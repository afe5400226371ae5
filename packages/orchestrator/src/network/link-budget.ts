import { hopsFrom, listenersOf } from '../input/topology/graph.ts';
import { connects, type NetworkLink } from './link-table.ts';
import type { Network } from './network.ts';

/** By address: the links that end at it and connect at the start, strongest first. */
export function usableNeighbours({ incoming, links }: Network): NetworkLink[][] {
  return incoming.map((indexes) =>
    indexes
      .map((index) => links[index]!)
      .filter(connects)
      .sort((a, b) => a.attenuationDb! - b.attenuationDb! || a.from - b.from),
  );
}

/** The bottleneck: with only stronger links than this one, the root would reach fewer nodes. */
export function weakestNeededLink({ links, names, root, hops }: Network): NetworkLink | undefined {
  const sorted = links.filter(connects).sort((a, b) => a.attenuationDb! - b.attenuationDb!);
  const reachable = hops.filter(Number.isFinite).length;
  const suffice = (count: number): boolean =>
    hopsFrom(root, listenersOf(names.length, sorted.slice(0, count))).filter(Number.isFinite).length === reachable;
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (suffice(middle)) high = middle;
    else low = middle + 1;
  }
  return sorted[low - 1];
}
