import { LinkModel, NOBODY, type Ramp, type TrueNs } from '@floodlab/node-agent';
import type { Plan } from '../scenario/plan/plan.ts';
import { changesReach, type Observer, type Readings, type RunEvent, type TimedEvent } from '../events/events.ts';
import { type Reach, reachOf } from '../network/reach.ts';
import type { NodeState, World } from '../network/world.ts';
import type { NetworkLink } from '../network/link-table.ts';

/** Frames of one sender that are no further apart than this are one burst, as for a reading's `missed`. */
const BURST_GAP_NS = 50e6;

/** The part of a run that is kept: a snapshot at each `stepNs` from `fromNs` to `toNs`. */
export interface Span {
  fromNs: TrueNs;
  /** The snapshot that is nearest to the time in question. */
  focusNs: TrueNs;
  toNs: TrueNs;
  stepNs: number;
}

/** The network at one instant, and what happened since the snapshot before. Arrays are by address. */
export interface Snapshot {
  atNs: TrueNs;
  /** NaN for a node that is down. */
  logicalNs: Float64Array;
  synced: Uint8Array;
  root: Int32Array;
  parent: Int32Array;
  /** Whether its parent sent a frame, over a link that no partition cuts. */
  offered: Uint8Array;
  sent: Uint8Array;
  missed: Map<number, number[]>;
  states: NodeState[];
  /** The groups that one root could serve, each in order of succession. */
  parts: number[][];
  /** The node's index in `parts`, or -1 if it is down. */
  partOf: number[];
  /** In the order of `Network.links`. */
  links: NetworkLink[];
  /** The part of `logicalNs` that is a stamped trigger's own noise, for the nodes that have any. */
  triggerErrorsNs: Map<number, number>;
}

/** A burst on one link. `late` of its frames were stamped late. */
export interface LateBurst {
  from: number;
  atNs: TrueNs;
  lastNs: TrueNs;
  frames: number;
  late: number;
  totalNs: number;
  mostNs: number;
}

export interface DelayChange {
  from: number;
  to: number;
  atNs: TrueNs;
  beforeNs: number;
  afterNs: number;
  /** How many links the same event changed. */
  links: number;
}

export function inOnePart({ partOf }: Snapshot, node: number, other: number): boolean {
  return partOf[node] !== -1 && partOf[node] === partOf[other];
}

/** Records the readings of a span, and the physics behind them. It reads no payload, so it suits any protocol. */
export class History implements Observer {
  readonly wantsFrames = true;
  readonly names: string[];
  readonly snapshots: Snapshot[] = [];
  readonly events: { atNs: TrueNs; kind: string }[] = [];
  readonly referenceSteps: { atNs: TrueNs; byNs: number }[] = [];
  /** By link, as its index in `Network.links`. */
  readonly jitterChanges: { link: number; atNs: TrueNs }[] = [];
  /** These are by address. A late burst is its receiver's, and a delay change belongs to both ends. */
  readonly lateBursts: LateBurst[][];
  readonly delayChanges: DelayChange[][];
  readonly ramps: Ramp[][];
  readonly bootsNs: TrueNs[][];
  /** The nodes that estimate the delay, and so depend on the link to their parent as well. */
  readonly twoWay = new Set<number>();
  private readonly mostlyAsleep = new Set<number>();
  private readonly namesParent = new Set<number>();
  private readonly bursts = new WeakMap<NetworkLink, { model: LinkModel; latest?: LateBurst }>();
  private links: NetworkLink[];
  private spiky: Map<number, NetworkLink[]> | undefined;
  private layout: { states: NodeState[]; reach: Reach } | undefined;
  private firstSentNs = new Map<number, TrueNs>();
  private missed = new Map<number, number[]>();

  constructor(
    readonly plan: Plan,
    readonly span: Span,
    private readonly world: World,
  ) {
    this.names = plan.network.names;
    const lists = <T>(): T[][] => plan.network.names.map(() => []);
    this.lateBursts = lists();
    this.delayChanges = lists();
    this.ramps = world.ramps;
    this.bootsNs = lists();
    this.links = [...world.links];
  }

  observe(event: RunEvent): void {
    if (changesReach(event, this.layout?.reach)) this.layout = undefined;
    if (event.type === 'fault') this.fault(event);
    else if (event.type === 'boot') this.bootsNs[event.node]!.push(event.atNs);
    else if (event.type === 'frame' && this.covers(event.atNs)) this.frame(event);
    else if (event.type === 'probe' && this.covers(event.atNs)) this.probe(event.atNs, event.readings);
  }

  /** How many snapshots that many periods take. */
  steps(periods: number): number {
    return Math.ceil((periods * this.plan.periodNs) / this.span.stepNs);
  }

  /** The index of the first snapshot at or after that time. It may lie outside the span. */
  indexAt(atNs: TrueNs): number {
    return Math.ceil((atNs - this.span.fromNs) / this.span.stepNs);
  }

  /** Whether a burst that was sent just before this snapshot failed to arrive. The news may come a snapshot later. */
  misses(node: number, sender: number, index: number): boolean {
    return [index, index + 1].some((each) => this.snapshots[each]?.missed.get(node)?.includes(sender));
  }

  /** Whether it is the tuning fork that sets the node's rate, and not the main crystal. */
  runsOnFork(node: number): boolean {
    const { crystal, scenario } = this.plan;
    return crystal.maxForkSkewPpm !== undefined && (Boolean(scenario.protocol.sleep) || this.mostlyAsleep.has(node));
  }

  /** The snapshots of that many periods, up to and including `until`. */
  recent(periods: number, until: number): Snapshot[] {
    return this.snapshots.slice(Math.max(0, until - this.steps(periods)), until + 1);
  }

  /** The link's index in `Network.links`, unless it is absent at that snapshot. */
  linkIndex(from: number, to: number, index: number): number | undefined {
    const { links } = this.snapshots[index]!;
    return this.plan.network.incoming[to]!.find((each) => links[each]!.from === from && !links[each]!.absent);
  }

  link(from: number, to: number, index: number): NetworkLink | undefined {
    return this.snapshots[index]!.links[this.linkIndex(from, to, index) ?? -1];
  }

  /** The node, its parent, and so on up the flood tree. */
  ancestry(node: number, index: number): number[] {
    const { parent } = this.snapshots[index]!;
    const nodes = new Set([node]);
    for (const each of nodes) if (parent[each] !== NOBODY) nodes.add(parent[each]!);
    return [...nodes];
  }

  private covers(atNs: TrueNs): boolean {
    return atNs > this.span.fromNs - this.span.stepNs && atNs <= this.span.toNs;
  }

  private fault({ atNs, fault }: Extract<TimedEvent, { type: 'fault' }>): void {
    // Links change by themselves as nodes move, or as a jammer stops.
    this.events.push({ atNs, kind: fault.kind === 'relink' ? 'links' : fault.kind });
    if (fault.kind === 'stepReference') this.referenceSteps.push({ atNs, byNs: fault.byNs });
    // The link table tells what changed, whichever kind of event did it.
    const changed = this.world.links.flatMap(({ from, to, delayNs }, index) => {
      const beforeNs = this.links[index]?.delayNs ?? delayNs;
      return beforeNs === delayNs ? [] : { from, to, atNs, beforeNs, afterNs: delayNs };
    });
    for (const change of changed) {
      for (const end of [change.from, change.to]) this.delayChanges[end]!.push({ ...change, links: changed.length });
    }
    for (const [link, { jitterNs }] of this.world.links.entries()) {
      if (jitterNs !== this.links[link]?.jitterNs) this.jitterChanges.push({ link, atNs });
    }
    this.links = [...this.world.links];
    this.spiky = undefined;
  }

  private frame({ atNs, envelope: { sender, number } }: Extract<TimedEvent, { type: 'frame' }>): void {
    if (!this.firstSentNs.has(sender)) this.firstSentNs.set(sender, atNs);
    for (const link of (this.spiky ??= this.spikyLinks()).get(sender) ?? []) {
      if (this.world.state(link.to) !== 'up') continue;
      const state = this.bursts.get(link) ?? { model: new LinkModel(link, this.plan.scenario.seed, link.to) };
      this.bursts.set(link, state);
      if (!state.latest || atNs - state.latest.lastNs > BURST_GAP_NS) {
        state.latest = { from: sender, atNs, lastNs: atNs, frames: 0, late: 0, totalNs: 0, mostNs: 0 };
      }
      const [burst, lateNs] = [state.latest, state.model.spikeNs(number)];
      burst.lastNs = atNs;
      burst.frames++;
      burst.totalNs += lateNs;
      burst.mostNs = Math.max(burst.mostNs, lateNs);
      if (lateNs > 0 && ++burst.late === 1) this.lateBursts[link.to]!.push(burst);
    }
  }

  /** By sender. */
  private spikyLinks(): Map<number, NetworkLink[]> {
    const bySender = new Map<number, NetworkLink[]>();
    for (const link of this.links) {
      if (link.spikeProbability === 0 || link.absent || link.silent || this.world.isCut(link)) continue;
      if (!bySender.get(link.from)?.push(link)) bySender.set(link.from, [link]);
    }
    return bySender;
  }

  private probe(atNs: TrueNs, readings: Readings): void {
    for (const [node, reading] of readings.entries()) {
      if (reading?.missed.length) this.missed.set(node, [...(this.missed.get(node) ?? []), ...reading.missed]);
    }
    if (atNs !== this.span.fromNs + this.snapshots.length * this.span.stepNs) return;
    const { world } = this;
    const { length } = readings;
    this.layout ??= { states: readings.map((_, node) => world.state(node)), reach: reachOf(world) };
    const snapshot: Snapshot = {
      atNs,
      logicalNs: new Float64Array(length).fill(Number.NaN),
      synced: new Uint8Array(length),
      root: new Int32Array(length).fill(NOBODY),
      parent: new Int32Array(length).fill(NOBODY),
      offered: new Uint8Array(length),
      sent: new Uint8Array(length),
      missed: this.missed,
      links: this.links,
      triggerErrorsNs: new Map(),
      states: this.layout.states,
      parts: this.layout.reach.parts,
      partOf: this.layout.reach.partOf,
    };
    for (const sender of this.firstSentNs.keys()) snapshot.sent[sender] = 1;
    for (const [node, reading] of readings.entries()) {
      if (!reading) continue;
      if (reading.parent in readings) this.namesParent.add(node);
      if (!Number.isNaN(reading.delayNs)) this.twoWay.add(node);
      if (reading.downNs > reading.onNs) this.mostlyAsleep.add(node);
      const senders = this.sendersTo(node, reading.parent);
      const parent = this.namesParent.has(node) ? reading.parent : this.likelyParent(node, senders);
      snapshot.logicalNs[node] = reading.logicalNs;
      if (reading.triggerErrorNs !== 0) snapshot.triggerErrorsNs.set(node, reading.triggerErrorNs);
      snapshot.synced[node] = Number(reading.synced);
      if (reading.root in readings) snapshot.root[node] = reading.root;
      if (parent in readings && parent !== node && reading.root !== node) snapshot.parent[node] = parent;
      snapshot.offered[node] = Number(senders.includes(parent));
    }
    this.snapshots.push(snapshot);
    this.firstSentNs = new Map();
    this.missed = new Map();
  }

  private sendersTo(node: number, parent: number): number[] {
    const { world } = this;
    return world.network.incoming[node]!.flatMap((index) => {
      const link = world.links[index]!;
      const reaches = !link.absent && (!link.weak || link.from === parent);
      return reaches && this.firstSentNs.has(link.from) && !world.isCut(link) ? link.from : [];
    });
  }

  /** For a protocol that names no parent: the first to be heard of the neighbours that are nearer the root. */
  private likelyParent(node: number, senders: number[]): number {
    const { hops } = this.plan.network;
    const heard = senders.filter((sender) => hops[sender]! < hops[node]! && !this.missed.get(node)?.includes(sender));
    heard.sort((a, b) => this.firstSentNs.get(a)! - this.firstSentNs.get(b)!);
    return heard[0] ?? this.snapshots.at(-1)?.parent[node] ?? NOBODY;
  }
}
