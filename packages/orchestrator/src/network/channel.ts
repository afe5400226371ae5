import {
  attenuationAt,
  fromDecibels,
  type Jammer,
  type Leg,
  type Position,
  positionAt,
  type TrueNs,
} from '@floodlab/node-agent';
import { positionOf } from './areas.ts';
import type { NetworkLink } from './link-table.ts';
import type { Network } from './network.ts';
import type { Physical } from './physical.ts';

/** The physical model's part of the world: where nodes are, who is jammed, and so which links are weak. */
export class Channel {
  /** By address. */
  private readonly legs: (Leg | undefined)[];
  private jams: (Jammer & { nodes: number[] })[] = [];
  private jamMw: number[] = [];
  private walkEndsNs: TrueNs[] = [];

  /** `links` is the world's list, whose entries this replaces. */
  constructor(
    network: Network,
    private readonly physical: Physical,
    private readonly links: NetworkLink[],
  ) {
    this.legs = network.positions.map(
      (point) => point && { start: positionOf(point), end: positionOf(point), atNs: 0, overNs: 0 },
    );
  }

  get isMoving(): boolean {
    return this.walkEndsNs.length > 0;
  }

  /** When a jammer or a walk next ends. */
  get nextEndNs(): TrueNs {
    const endsNs = [...this.walkEndsNs, ...this.jams.map(({ untilNs }) => untilNs)];
    return endsNs.reduce((a, b) => Math.min(a, b), Infinity);
  }

  positionAt(node: number, atNs: TrueNs): Position | undefined {
    const leg = this.legs[node];
    return leg && positionAt(leg, atNs);
  }

  jammersAt(node: number): Jammer[] {
    return this.jams.flatMap(({ nodes, ...jammer }) => (nodes.includes(node) ? jammer : []));
  }

  jam(nodes: number[], jammer: Jammer): void {
    this.jams.push({ ...jammer, nodes });
  }

  /** Works out anew which links are weak. Returns the nodes at which that has changed. */
  refresh(atNs: TrueNs): Set<number> {
    const changed = new Set<number>();
    this.walkEndsNs = this.legs.flatMap((leg) => (leg && leg.atNs + leg.overNs > atNs ? leg.atNs + leg.overNs : []));
    this.jams = this.jams.filter(({ untilNs }) => untilNs > atNs);
    this.jamMw = [];
    for (const { nodes, powerDbm } of this.jams)
      for (const node of nodes) this.jamMw[node] = (this.jamMw[node] ?? 0) + fromDecibels(powerDbm);
    for (const [index, link] of this.links.entries()) {
      const { weak, marginal } = (this.links[index] = this.refreshed(link, atNs));
      if (weak !== link.weak || marginal !== link.marginal) changed.add(link.to);
    }
    return changed;
  }

  /** A new walk starts from wherever the last one has got to. Returns the nodes whose links now move. */
  move(node: number, to: number[], atNs: TrueNs, overNs: number): Set<number> {
    const changed = new Set<number>();
    const { legs, links, physical } = this;
    const start = this.positionAt(node, atNs)!;
    legs[node] = { start, end: start.map((value, axis) => to[axis] ?? value), atNs, overNs };
    for (const [index, link] of links.entries()) {
      if (!link.byDistance || (link.from !== node && link.to !== node)) continue;
      const shadowingDb = physical.shadowingDb(link.from, link.to);
      const motion = { ...physical.pathLoss!, shadowingDb, sender: legs[link.from]!, receiver: legs[link.to]! };
      links[index] = { ...link, motion, silent: false };
      changed.add(link.to);
    }
    return changed;
  }

  private refreshed(link: NetworkLink, atNs: TrueNs): NetworkLink {
    const { physical, jamMw } = this;
    const attenuationDb = link.motion ? attenuationAt(link.motion, atNs) : link.attenuationDb!;
    const { weak, marginal } = physical.gradeOf(attenuationDb, jamMw[link.to], jamMw[link.from]);
    const silent = link.silent === true && physical.isSilent(attenuationDb);
    const motion =
      link.motion && [link.motion.sender, link.motion.receiver].some((leg) => leg.atNs + leg.overNs > atNs)
        ? link.motion
        : undefined;
    const same = !link.motion && weak === link.weak && marginal === link.marginal && silent === link.silent;
    return same ? link : { ...link, attenuationDb, weak, marginal, silent, motion };
  }
}
