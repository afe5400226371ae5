import {
  attenuationBetween,
  fromDecibels,
  type Jammer,
  type Leg,
  type Position,
  positionAt,
  type TrueNs,
} from '@floodlab/node-agent';
import { positionOf, standingAt } from './areas.ts';
import { changedLink, type NetworkLink } from './link-table.ts';
import type { Network } from './network.ts';
import type { Physical } from './physical.ts';

/** The physical model's part of the world: where nodes are, who is jammed, and so which links are weak. */
export class Channel {
  /** By address. A node that follows a track has none. */
  private readonly legs: (Leg | undefined)[];
  private jams: (Jammer & { nodes: number[] })[] = [];
  private walkEndsNs: TrueNs[];
  /** When the last of the tracks ends. */
  private readonly tracksEndNs: TrueNs;

  /** `links` is the world's list, whose entries this replaces. */
  constructor(
    private readonly network: Network,
    private readonly physical: Physical,
    private readonly links: NetworkLink[],
  ) {
    const { positions, tracks } = network;
    this.legs = positions.map((point, node) => (point && !tracks[node] ? standingAt(positionOf(point)) : undefined));
    this.tracksEndNs = tracks.reduce((latest, track) => Math.max(latest, track?.atNs.at(-1) ?? 0), 0);
    this.walkEndsNs = this.tracksEndNs > 0 ? [this.tracksEndNs] : [];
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
    const path = this.legs[node] ?? this.network.tracks[node];
    return path && positionAt(path, atNs);
  }

  attenuationAt({ motion, attenuationDb, from, to }: NetworkLink, atNs: TrueNs): number {
    if (!motion) return attenuationDb!;
    return attenuationBetween(motion, this.positionAt(from, atNs)!, this.positionAt(to, atNs)!);
  }

  jammersAt(node: number): Jammer[] {
    return this.jams.flatMap(({ nodes, ...jammer }) => (nodes.includes(node) ? jammer : []));
  }

  jam(nodes: number[], jammer: Jammer): void {
    this.jams.push({ ...jammer, nodes });
  }

  /** Works out anew which links are weak. Returns the nodes at which that has changed. */
  refresh(atNs: TrueNs): Set<number> {
    const { legs, links, physical } = this;
    const endsNs = legs.map((leg) => (leg ? leg.atNs + leg.overNs : this.tracksEndNs));
    this.walkEndsNs = endsNs.filter((endNs) => endNs > atNs);
    this.jams = this.jams.filter(({ untilNs }) => untilNs > atNs);
    const jamMw = legs.map(() => 0);
    for (const { nodes, powerDbm } of this.jams) for (const node of nodes) jamMw[node]! += fromDecibels(powerDbm);

    const positions = legs.map((_, node) => this.positionAt(node, atNs));
    const changed = new Set<number>();
    let attenuationDb = 0;
    for (let index = 0; index < links.length; index++) {
      const link = links[index]!;
      const { from, to, motion } = link;
      const before = index > 0 ? links[index - 1] : undefined;
      // A pair's two directions mostly stand together, and have the same attenuation.
      if (!motion) attenuationDb = link.attenuationDb!;
      else if (!(before?.motion && before.from === to && before.to === from))
        attenuationDb = attenuationBetween(motion, positions[from]!, positions[to]!);
      const { weak, marginal } = physical.gradeOf(from, attenuationDb, jamMw[to], jamMw[from]);
      const silent = link.silent === true && physical.isSilent(from, attenuationDb);
      const stops = motion !== undefined && endsNs[from]! <= atNs && endsNs[to]! <= atNs;
      if (weak !== link.weak || marginal !== link.marginal) changed.add(to);
      else if (!stops && silent === link.silent) continue;
      links[index] = changedLink(link, { attenuationDb, weak, marginal, silent, motion: stops ? undefined : motion });
    }
    return changed;
  }

  /** A new walk starts from wherever the last one has got to. Returns the nodes whose links now move. */
  move(node: number, to: number[], atNs: TrueNs, overNs: number): Set<number> {
    const changed = new Set<number>();
    const { legs, links, physical } = this;
    const start = this.positionAt(node, atNs)!;
    legs[node] = { start, end: start.map((value, axis) => to[axis] ?? value), atNs, overNs };
    for (let index = 0; index < links.length; index++) {
      const link = links[index]!;
      if (!link.byDistance || (link.from !== node && link.to !== node)) continue;
      const shadowingDb = link.motion?.shadowingDb ?? physical.shadowingDb(link.from, link.to);
      links[index] = changedLink(link, {
        motion: physical.motionOf(shadowingDb, legs[link.from], legs[link.to]),
        silent: false,
      });
      changed.add(link.to);
    }
    return changed;
  }
}
