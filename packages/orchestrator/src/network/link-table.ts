import { type Link, pathLossDb } from '@floodlab/node-agent';
import { MAX_LINKS, MAX_NODES } from '../base/limits.ts';
import { KeyError } from '../base/errors.ts';
import type { Graph, GraphLink, Point } from '../input/topology/graph.ts';
import { type Area, pairsAboveFloor } from './areas.ts';
import type { Physical } from './physical.ts';

export interface NetworkLink extends Link {
  to: number;
  /** It is not there until a `connect`. */
  absent?: boolean;
  /** Its attenuation follows the positions of its ends. */
  byDistance?: boolean;
  /** It is weak, and yet carries a frame now and then. */
  marginal?: boolean;
  /** So far it has always been too weak for any frame. */
  silent?: boolean;
}

type Pair = readonly [number, number];

/** The pairs that a scenario speaks of, which must have an entry in the table. */
export interface Mentions {
  connected: Pair[];
  changed: Pair[];
  areas: (Area | undefined)[];
}

/** Every directed pair that can ever matter in a run. */
export function linkTableOf(
  graph: Graph,
  usual: Omit<Link, 'from'>,
  physical: Physical | undefined,
  { connected, changed, areas }: Mentions,
): NetworkLink[] {
  const linkOf = ({ from, to, loss = usual.loss, delayNs = usual.delayNs, attenuationDb }: GraphLink): NetworkLink => {
    // A spread with more keys after it would give each link a hidden class of its own, which is large and slow.
    const link = Object.assign({ from, to }, usual, { loss, delayNs });
    return physical ? withAttenuation(link, attenuationDb, graph.positions, physical) : link;
  };
  if (!physical && connected.length === 0) return graph.links.map(linkOf);
  const named = new Set([...connected, ...changed].flatMap(([a, b]) => [keyOf(a, b), keyOf(b, a)]));
  const links = graph.links
    .filter(
      ({ from, to, attenuationDb = -Infinity }) =>
        attenuationDb <= (physical?.floorDbOf(from) ?? 0) || named.has(keyOf(from, to)),
    )
    .map(linkOf);
  const known = new Set(links.map(({ from, to }) => keyOf(from, to)));
  const add = ([a, b]: Pair, more?: Partial<NetworkLink>): void => {
    if (!known.has(keyOf(a, b))) links.push(Object.assign(linkOf({ from: a, to: b }), more));
    if (!known.has(keyOf(b, a))) links.push(Object.assign(linkOf({ from: b, to: a }), more));
    known.add(keyOf(a, b)).add(keyOf(b, a));
    if (links.length <= MAX_LINKS) return;
    const reason = 'makes more links than the limit of 1,000,000, counting those that only interfere';
    throw new KeyError(physical?.pathLoss ? ['radio', 'pathLoss'] : ['events'], reason);
  };
  if (physical?.pathLoss) {
    for (const pair of pairsAboveFloor(areas, physical)) add(pair);
    for (const pair of [...connected, ...changed]) if (pair.every((node) => areas[node])) add(pair);
  }
  for (const pair of connected) add(pair, { absent: true });
  return links;
}

/** A spread with more keys after it would give each link a hidden class of its own, which is large and slow. */
export function changedLink(link: NetworkLink, change: Partial<NetworkLink>): NetworkLink {
  return Object.assign({}, link, change);
}

/** Whether it counts for errors and invariants, as far as the link itself goes. */
export function connects(link: NetworkLink): boolean {
  return link.loss < 1 && isUsable(link);
}

/** It is there, and strong enough. */
export function isUsable({ absent, weak }: NetworkLink): boolean {
  return !absent && !weak;
}

/** A measured attenuation includes the shadowing, so none is added to it. */
function withAttenuation(
  link: NetworkLink,
  measuredDb: number | undefined,
  positions: (Point | undefined)[],
  physical: Physical,
): NetworkLink {
  const [a, b] = [positions[link.from], positions[link.to]];
  const { pathLoss } = physical;
  link.byDistance = Boolean(measuredDb === undefined && pathLoss && a && b);
  const meanDb = link.byDistance
    ? pathLossDb(pathLoss!, Math.hypot(a!.x - b!.x, a!.y - b!.y, (a!.z ?? 0) - (b!.z ?? 0)))
    : physical.usualDb;
  link.attenuationDb = measuredDb ?? meanDb + physical.shadowingDb(link.from, link.to);
  link.powerDbm = physical.ownPowersDbm.get(link.from);
  link.motion = undefined;
  return link;
}

function keyOf(from: number, to: number): number {
  return from * MAX_NODES + to;
}
