import type { TrueNs } from '@floodlab/node-agent';
import { type AirStatus, DEAD_AFTER_BEACONS } from '@floodlab/node-agent/agent';
import { Network } from '../../network/network.ts';
import { countBelow } from '../../base/numbers.ts';

/** From `atNs` on, these are the links on which no datagram arrives, as indexes in `Network.links`. */
export interface DeadLinks {
  atNs: TrueNs;
  indexes: ReadonlySet<number>;
}

interface LinkState {
  from: number;
  to: number;
  /** Nothing that was sent until then is missing, or can be held against the link. */
  checkedNs: TrueNs;
  /** The receiver's reports that have not been looked at yet. */
  arrivals: AirStatus['arrivals'];
  dead: boolean;
  changedNs: TrueNs;
}

const LEAST_BEACON_MS = 100;
/** A dense network sends its beacons less often, so that they take little of the host. */
const MAX_ARRIVALS_A_SECOND = 2000;
/** Links that die or return within this many beacons of each other do so by one fault. */
const SAME_FAULT_BEACONS = 10;
/** A gap that has neither ended nor grown long enough by then never will, since its sender has stopped. */
const UNDECIDED_BEACONS = 2 * DEAD_AFTER_BEACONS;

/** Compares what attached agents have sent with what has arrived, to find the links that the real network has cut. */
export class LinkWatch {
  readonly beaconMs: number;
  /** Every link's state before this time is known, and has been passed on. */
  decidedNs: TrueNs = 0;
  private readonly links: LinkState[];
  private readonly sentNs: TrueNs[][];
  private readonly statusNs: TrueNs[];
  private changes: { atNs: TrueNs; index: number; dead: boolean }[] = [];
  private readonly dead = new Set<number>();

  constructor(
    private readonly network: Network,
    private readonly changed: (links: DeadLinks) => void,
  ) {
    this.beaconMs = Math.max(LEAST_BEACON_MS, Math.ceil((1000 * network.links.length) / MAX_ARRIVALS_A_SECOND));
    this.links = network.links.map(({ from, to }) => ({
      from,
      to,
      checkedNs: 0,
      arrivals: [],
      dead: false,
      changedNs: 0,
    }));
    this.sentNs = network.names.map(() => []);
    this.statusNs = network.names.map(() => 0);
  }

  /** Nothing is expected of the node for the time before this. */
  started(node: number, atNs: TrueNs): void {
    this.statusNs[node] = atNs;
    for (const index of this.network.incoming[node]!) this.excuse(this.links[index]!, atNs);
  }

  add(node: number, { atNs, listeningSinceNs, beaconsSentNs, arrivals }: AirStatus): void {
    // The run has gone on without this node, and what it tells of that time is too late.
    if (atNs < this.decidedNs) return this.started(node, this.decidedNs);
    const sentNs = this.sentNs[node]!;
    sentNs.push(...beaconsSentNs.filter((ns) => ns > (sentNs.at(-1) ?? 0)));
    this.statusNs[node] = atNs;
    const bySender = new Map(arrivals.map((each) => [each.sender, each]));
    for (const index of this.network.incoming[node]!) {
      const link = this.links[index]!;
      this.excuse(link, listeningSinceNs);
      if (bySender.has(link.from)) link.arrivals.push(bySender.get(link.from)!);
    }
  }

  /** `awaited` are the nodes whose status is to be waited for. `unreachable` ones cannot tell theirs, but still run. */
  advance(nowNs: TrueNs, speed: number, awaited: ReadonlySet<number>, unreachable: ReadonlySet<number>): void {
    const beaconNs = this.beaconMs * 1e6 * speed;
    const knownNs = [...awaited].reduce((least, node) => Math.min(least, this.statusNs[node]!), nowNs);
    for (const node of unreachable) {
      const sentNs = this.sentNs[node]!;
      for (let ns = (sentNs.at(-1) ?? this.statusNs[node]!) + beaconNs; ns <= knownNs; ns += beaconNs)
        sentNs.push(Math.ceil(ns));
    }
    // A datagram that was sent just before a status may arrive just after it.
    let decidedNs = Math.floor(knownNs - beaconNs);
    for (const [index, link] of this.links.entries()) {
      const gapNs = this.check(index, Math.min(knownNs, this.statusNs[link.to]!));
      if (knownNs - gapNs < UNDECIDED_BEACONS * beaconNs && awaited.has(link.to))
        decidedNs = Math.min(decidedNs, gapNs);
    }
    for (const node of unreachable) this.mirrorLinksInto(node);
    this.decidedNs = Math.max(this.decidedNs, this.publish(decidedNs, SAME_FAULT_BEACONS * beaconNs));
    for (const sentNs of this.sentNs)
      sentNs.splice(0, countBelow(sentNs, this.decidedNs - UNDECIDED_BEACONS * beaconNs));
  }

  private excuse(link: LinkState, untilNs: TrueNs): void {
    link.checkedNs = Math.max(link.checkedNs, untilNs);
  }

  /** Goes through the link's arrivals up to `untilNs`. Returns when a gap began that is still too short to judge. */
  private check(index: number, untilNs: TrueNs): TrueNs {
    const link = this.links[index]!;
    const sentNs = this.sentNs[link.from]!;
    for (;;) {
      const next = link.arrivals[0]?.firstNs ?? Infinity;
      const first = countBelow(sentNs, link.checkedNs + 1);
      const missing = countBelow(sentNs, Math.min(next, untilNs)) - first;
      if (!link.dead && missing >= DEAD_AFTER_BEACONS) this.change(index, true, sentNs[first]!);
      if (next > untilNs) return !link.dead && missing > 0 ? sentNs[first]! : Infinity;
      const { firstNs, lastNs } = link.arrivals.shift()!;
      if (link.dead && lastNs > link.changedNs) this.change(index, false, Math.max(firstNs, link.changedNs + 1));
      this.excuse(link, lastNs);
    }
  }

  /** What an unreachable node hears is not known, so each link into it is taken to be like the link back. */
  private mirrorLinksInto(node: number): void {
    for (const index of this.network.incoming[node]!) {
      const link = this.links[index]!;
      const back = this.network.incoming[link.from]!.map((each) => this.links[each]!).find(({ from }) => from === node);
      if (back && back.dead !== link.dead) this.change(index, back.dead, back.changedNs);
    }
  }

  private change(index: number, dead: boolean, atNs: TrueNs): void {
    Object.assign(this.links[index]!, { dead, changedNs: atNs });
    this.changes.push({ atNs, index, dead });
  }

  /** Passes on each fault whose links are all known by `decidedNs`. Returns the time up to which none is held back. */
  private publish(decidedNs: TrueNs, sameFaultNs: number): TrueNs {
    this.changes.sort((a, b) => a.atNs - b.atNs);
    while (this.changes.length > 0) {
      const { atNs, dead } = this.changes[0]!;
      if (atNs + sameFaultNs > decidedNs) return Math.min(atNs, decidedNs);
      const isPart = (change: { atNs: TrueNs; dead: boolean }): boolean =>
        change.dead === dead && change.atNs <= atNs + sameFaultNs;
      for (const { index } of this.changes.filter(isPart)) {
        if (dead) this.dead.add(index);
        else this.dead.delete(index);
      }
      this.changes = this.changes.filter((change) => !isPart(change));
      this.changed({ atNs: Math.max(atNs, this.decidedNs), indexes: new Set(this.dead) });
    }
    return decidedNs;
  }
}
