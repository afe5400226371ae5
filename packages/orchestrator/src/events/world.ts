import { attenuationAt, type Link, NOBODY, type TrueNs } from '@floodlab/node-agent';
import type { Fault } from '../scenario/plan/faults.ts';
import { isUsable } from '../scenario/plan/link-table.ts';
import type { Network, NetworkLink } from '../scenario/plan/network.ts';
import { Channel } from './channel.ts';
import type { RunEvent } from './events.ts';

/** `starting` is before a power-on that is still to come. */
export type NodeState = 'starting' | 'up' | 'paused' | 'dead';

const CHANNEL_FAULTS: Fault['kind'][] = ['links', 'connect', 'move', 'noise', 'relink'];

/** The state of the network, as the events so far have left it. */
export class World {
  /** By address: the root that each follows. */
  readonly rootOf: number[];
  /** In the order of `Network.links`. */
  readonly links: NetworkLink[];
  /** Only with the physical model. */
  readonly channel: Channel | undefined;
  /** How far the external clock has jumped ahead of true time. */
  referenceAheadNs = 0;
  private readonly power: ('starting' | 'up' | 'dead')[];
  private readonly paused: boolean[];
  /** Nodes hear each other only on the same side of every partition. */
  private readonly sides: number[];
  private lastSide = 0;
  private probedNs: TrueNs = 0;

  constructor(readonly network: Network) {
    this.power = network.names.map(() => 'starting');
    this.paused = network.names.map(() => false);
    this.sides = network.names.map(() => 0);
    this.rootOf = network.names.map(() => NOBODY);
    this.links = [...network.links];
    this.channel = network.physical && new Channel(network, network.physical, this.links);
  }

  get isPartitioned(): boolean {
    return this.sides.some((side) => side !== this.sides[0]);
  }

  observe(event: RunEvent): void {
    if (event.type === 'root') this.rootOf[event.node] = event.root;
    else if (event.type === 'fault') this.apply(event.fault, event.atNs);
    else if (event.type === 'probe') this.probedNs = event.atNs;
    else if (event.type === 'boot') this.power[event.node] = 'up';
  }

  state(node: number): NodeState {
    return this.paused[node] ? 'paused' : this.power[node]!;
  }

  nodesThatAre(state: NodeState): number[] {
    return [...this.power.keys()].filter((node) => this.state(node) === state);
  }

  /** The nodes that lead and are up. */
  roots(): number[] {
    return [...this.rootOf.keys()].filter((node) => this.rootOf[node] === node && !this.paused[node]);
  }

  isCut({ from, to }: NetworkLink): boolean {
    return this.sides[from] !== this.sides[to];
  }

  /** The links that a drawing shows, as `[from, to]`. */
  usableLinks(): [from: number, to: number][] {
    return this.links.filter(isUsable).map(({ from, to }) => [from, to]);
  }

  /** Where a node was at the last trigger. */
  placeOf(node: number): { x?: number; y?: number } {
    const start = this.network.positions[node];
    const [x, y] = this.channel?.positionAt(node, this.probedNs) ?? [start?.x, start?.y];
    return { x, y };
  }

  /** What a node's channel is to let through. */
  linksInto(node: number): Link[] {
    return this.network.incoming[node]!.map((place) => this.links[place]!).filter(
      (link) => !link.absent && !this.isCut(link),
    );
  }

  /** Returns the nodes at which links have become weak or usable, or have begun to move. */
  apply(fault: Fault, atNs: TrueNs): Iterable<number> {
    if (fault.kind === 'heal') this.sides.fill(0);
    else if (fault.kind === 'partition') this.split(fault.nodes);
    else if (fault.kind === 'stepReference') this.referenceAheadNs += fault.byNs;
    else if (fault.kind === 'links') {
      for (const place of fault.places) this.links[place] = { ...this.links[place]!, ...fault.quality };
    } else if (fault.kind === 'connect') this.connect(fault.nodes, atNs);
    else if (fault.kind === 'kill' || fault.kind === 'restart' || fault.kind === 'pause' || fault.kind === 'resume') {
      for (const node of fault.nodes) {
        this.paused[node] = fault.kind === 'pause';
        if (fault.kind === 'pause' || fault.kind === 'resume') continue;
        this.power[node] = fault.kind === 'kill' ? 'dead' : 'starting';
        this.rootOf[node] = NOBODY;
      }
    }
    return this.channel && CHANNEL_FAULTS.includes(fault.kind) ? this.channel.apply(fault, atNs) : [];
  }

  /** A pair that is there, and too weak, gets the scenario's usual attenuation. */
  private connect(nodes: number[], atNs: TrueNs): void {
    const { physical } = this.network;
    for (const place of this.network.placesBetween(nodes)) {
      const link = (this.links[place] = { ...this.links[place]! });
      const attenuationDb = link.motion ? attenuationAt(link.motion, atNs) : link.attenuationDb!;
      if (physical && !link.absent && physical.marginDb(attenuationDb) < 0)
        Object.assign(link, { attenuationDb: physical.usualDb, byDistance: false, motion: undefined });
      link.absent = false;
    }
  }

  /** Earlier partitions stay in force among the nodes that are cut off. */
  private split(nodes: number[]): void {
    const renamed = new Map<number, number>();
    for (const node of nodes) {
      const side = this.sides[node]!;
      if (!renamed.has(side)) renamed.set(side, ++this.lastSide);
      this.sides[node] = renamed.get(side)!;
    }
  }
}
