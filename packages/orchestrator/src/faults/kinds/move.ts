import * as is from '../../base/fields.ts';
import { type FaultKind, ONLY_IN_SCENARIO, type OnNodes, ownAddress } from './kind.ts';
import { atKey, InputError } from '../../base/errors.ts';
import { FARTHEST_M } from '../../base/limits.ts';
import { soleTargetOf } from '../../input/topology/degrees.ts';
import { NEEDS_PHYSICAL } from '../../settings/radio-schema.ts';
import { Network } from '../../network/network.ts';
import { formatDuration, parseDuration } from '../../base/units.ts';
import { gapM, isAboveFloor, widened } from '../../network/areas.ts';
import { listed, nodesCalled, quote } from '../../base/words.ts';
import * as z from 'zod';

export interface Keys {
  move: string;
  /** x, y and perhaps z, in metres. In a topology of degrees, it may be in degrees. */
  to?: number[];
  over?: string;
}

export interface Values extends OnNodes {
  to: number[];
  /** `to` as it was given. A replay has this, so that it is read the same way. */
  written?: number[];
  overNs: number;
}

const target = is
  .list(is.number(-FARTHEST_M, FARTHEST_M), '[30, 40]')
  .refine(({ length }) => length === 2 || length === 3, 'needs x and y in metres, and perhaps z, such as [30, 40]');

export const move: FaultKind<Keys, Values, { to?: number[]; overNs?: number }> = {
  event: {
    fields: { move: is.text, to: target, over: is.duration() },
    mistake: ({ to }) => (to === undefined ? 'a move needs "to", such as to: [30, 40]' : undefined),
    mentions: (keys) => ({ moves: { node: keys.move, to: keys.to! } }),
    resolve: (keys, { network }) => ({
      nodes: [atKey(['move'], () => movable(keys.move, network))],
      to: atKey(['to'], () => soleTargetOf(keys.to!, network)),
      written: keys.to!,
      overNs: parseDuration(keys.over ?? '0s'),
    }),
    write: ({ nodes, to, written, overNs }, names) => ({
      move: names[nodes[0]!]!,
      to: written ?? to,
      over: formatDuration(overNs),
    }),
    liveCheck: withinKnownPairs,
  },
  entry: {
    fields: { to: z.array(z.number()), overNs: z.number() },
    of: ({ to, overNs }) => ({ to, overNs }),
    describe: ({ nodes, to }) => `move ${listed(nodes)} to (${to?.join(', ')})`,
  },
  apply: ({ nodes, to, overNs }, { channel }, atNs) => [
    ...channel!.move(nodes[0]!, to, atNs, overNs),
    ...channel!.refresh(atNs),
  ],
  redraws: () => true,
};

/** The engine adds one when a walk has gone on, or a jammer has stopped, so that other links may connect. */
export const relink: FaultKind<object, object> = {
  apply: (_, { channel }, atNs) => channel!.refresh(atNs),
};

function movable(name: string, network: Network): number {
  const node = ownAddress(name, network);
  if (!network.positions[node]) {
    throw new InputError(`node ${quote(name)} has no position. Use a topology with positions, such as "random"`);
  }
  if (network.tracks[node])
    throw new InputError(`node ${quote(name)} follows mobility.file, and cannot be moved as well`);
  if (!network.physical) throw new InputError(`${NEEDS_PHYSICAL}, and radio.pathLoss`);
  if (!network.physical.pathLoss) throw new InputError('needs radio.pathLoss, without which distance changes nothing');
  return node;
}

/** Refuses a walk that could bring the node near one with which it has no entry in the link table. */
function withinKnownPairs(network: Network): (fault: Values) => void {
  const areas = [...network.areas];
  return ({ nodes: [node = 0], to }) => {
    const area = widened(areas[node]!, to);
    const known = new Set([node, ...network.incoming[node]!.map((index) => network.links[index]!.from)]);
    const strangers = [...areas.keys()].filter(
      (other) =>
        areas[other] && !known.has(other) && isAboveFloor(network.physical!, node, other, gapM(area, areas[other])),
    );
    const [who, whom] = [[node], strangers].map((nodes) => nodesCalled(nodes, network.names));
    if (strangers.length > 0)
      throw new InputError(`cannot move ${who} there now, since it could disturb ${whom}. ${ONLY_IN_SCENARIO}`);
    areas[node] = area;
  };
}
