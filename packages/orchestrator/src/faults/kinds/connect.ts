import { type FaultKind, ONLY_IN_SCENARIO, type OnNodes, ownAddress, plainEntry } from './kind.ts';
import { atKey, InputError, KeyError } from '../../base/errors.ts';
import { listed, nodesCalled, quote } from '../../base/words.ts';
import { nodePair } from '../../settings/link-schema.ts';

export const connect: FaultKind<{ connect: string[] }, OnNodes> = {
  event: {
    fields: { connect: nodePair },
    mentions: (keys) => ({ connects: keys.connect }),
    resolve({ connect: names }, { network }) {
      const nodes = atKey(['connect'], () => names.map((name) => ownAddress(name, network)));
      if (nodes[0] === nodes[1]) throw new KeyError(['connect'], `links ${quote(names[0]!)} to itself`);
      return { nodes };
    },
    write: ({ nodes }, names) => ({ connect: nodes.map((node) => names[node]!) }),
    liveCheck:
      (network) =>
      ({ nodes }) => {
        if (network.linksBetween(nodes).length === 2) return;
        throw new InputError(`cannot connect ${nodesCalled(nodes, network.names)} now. ${ONLY_IN_SCENARIO}`);
      },
  },
  entry: plainEntry((nodes) => `connect ${listed(nodes)}`),
  conflict({ nodes }, { network, links, channel }) {
    if (channel || network.linksBetween(nodes).filter((index) => !links[index]!.absent).length < 2) return undefined;
    const both = nodes.map((node) => quote(network.names[node]!)).join(' and ');
    return `${both} are linked already. To change their link, use "links"`;
  },
  apply({ nodes }, { network, links, channel }, atNs) {
    const { physical } = network;
    for (const index of network.linksBetween(nodes)) {
      const link = (links[index] = { ...links[index]! });
      // A pair that is there, and too weak, gets the scenario's usual attenuation.
      if (physical && !link.absent && physical.marginDb(link.from, channel!.attenuationAt(link, atNs)) < 0)
        Object.assign(link, { attenuationDb: physical.usualDb, byDistance: false, motion: undefined });
      link.absent = false;
    }
    return [...nodes, ...(channel?.refresh(atNs) ?? [])];
  },
  redraws: () => true,
};
