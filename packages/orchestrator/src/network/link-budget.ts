import { hopsFrom, listenersOf } from '../input/topology/graph.ts';
import { connects, type NetworkLink } from './link-table.ts';
import type { Network } from './network.ts';

/** The mean power at the link's receiver as the run starts, in dBm. */
export function rssiOf({ physical }: Network, { from, attenuationDb }: NetworkLink): number {
  return physical!.powerDbmOf(from) - attenuationDb!;
}

/** By address: the links that end at it and connect at the start, strongest first. */
export function usableNeighbours(network: Network): NetworkLink[][] {
  const { incoming, links } = network;
  return incoming.map((indexes) =>
    indexes
      .map((index) => links[index]!)
      .filter(connects)
      .sort((a, b) => rssiOf(network, b) - rssiOf(network, a) || a.from - b.from),
  );
}

/** The bottleneck: with only stronger links than this one, the root would reach fewer nodes. */
export function weakestNeededLink(network: Network): NetworkLink | undefined {
  const { links, names, root, hops } = network;
  const sorted = links.filter(connects).sort((a, b) => rssiOf(network, b) - rssiOf(network, a));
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
