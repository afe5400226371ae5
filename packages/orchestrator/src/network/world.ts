import { type Link, NOBODY, type Ramp, type TrueNs } from '@floodlab/node-agent';
import { isUsable, type NetworkLink } from './link-table.ts';
import type { Network } from './network.ts';
import { Channel } from './channel.ts';

/** `starting` is before a power-on that is still to come. */
export type NodeState = 'starting' | 'up' | 'paused' | 'dead';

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
  /** By address: its changes of temperature so far, and how many readings their traces have in all. */
  readonly ramps: Ramp[][];
  readonly traceReadings: number[];
  /** The time of the latest trigger. */
  probedNs: TrueNs = 0;
  private readonly power: ('starting' | 'up' | 'dead')[];
  private readonly paused: boolean[];
  /** Nodes hear each other only on the same side of every partition. */
  private readonly sides: number[];
  private lastSide = 0;

  constructor(readonly network: Network) {
    this.power = network.names.map(() => 'starting');
    this.paused = network.names.map(() => false);
    this.sides = network.names.map(() => 0);
    this.rootOf = network.names.map(() => NOBODY);
    this.ramps = network.names.map(() => []);
    this.traceReadings = network.names.map(() => 0);
    this.links = [...network.links];
    this.channel = network.physical && new Channel(network, network.physical, this.links);
  }

  get isPartitioned(): boolean {
    return this.sides.some((side) => side !== this.sides[0]);
  }

  /** A power-on during a pause does not end the pause. */
  boot(node: number): void {
    this.power[node] = 'up';
  }

  /** `up` ends a pause, and leaves the node as it was before. */
  setState(node: number, state: NodeState): void {
    this.paused[node] = state === 'paused';
    if (state === 'paused' || state === 'up') return;
    this.power[node] = state;
    this.rootOf[node] = NOBODY;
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
  positionOf(node: number): { x?: number; y?: number } {
    const start = this.network.positions[node];
    const [x, y] = this.channel?.positionAt(node, this.probedNs) ?? [start?.x, start?.y];
    return { x, y };
  }

  /** What a node's channel is to let through. */
  linksInto(node: number): Link[] {
    return this.network.incoming[node]!.map((index) => this.links[index]!).filter(
      (link) => !link.absent && !this.isCut(link),
    );
  }

  /** The nodes on each side of the partitions, the largest side first. */
  sideGroups(): number[][] {
    const nodes = [...this.sides.keys()];
    const groups = [...new Set(this.sides)].map((side) => nodes.filter((node) => this.sides[node] === side));
    return groups.sort((a, b) => b.length - a.length);
  }

  heal(): void {
    this.sides.fill(0);
  }

  /** Cuts the nodes off from the rest. Earlier partitions stay in force among them. */
  split(nodes: number[]): void {
    const renamed = new Map<number, number>();
    for (const node of nodes) {
      const side = this.sides[node]!;
      if (!renamed.has(side)) renamed.set(side, ++this.lastSide);
      this.sides[node] = renamed.get(side)!;
    }
  }
}
