import type { TrueNs } from '@floodlab/node-agent';
import type { DeadLinks } from './link-watch.ts';
import { applyFault, type Fault } from '../../faults/faults.ts';
import type { NetworkLink } from '../../network/link-table.ts';
import type { TimedEvent } from '../../events/events.ts';
import { World } from '../../network/world.ts';
import { formatProbability } from '../../base/units.ts';
import { hopsFrom, listenersOf } from '../../input/topology/graph.ts';

/**
 * Puts the real network's dead links into a run's stream as partitions, heals and link changes, so that every observer
 * and the replay treat them as they do a scripted fault. The motes are told nothing, since the fault is real.
 */
export class OutsideFaults {
  private readonly waiting: DeadLinks[] = [];
  private dead: ReadonlySet<number> = new Set();
  /** The network as the scenario and the live page alone have left it. A heal from outside must not undo that. */
  private readonly scripted: World;
  /** The links whose loss has been recorded as 100%. */
  private readonly silenced = new Set<number>();
  private hasPartition = false;

  /** `record` puts a fault into the stream, and so into `world`. */
  constructor(
    private readonly world: World,
    private readonly record: (fault: Fault, atNs: TrueNs) => void,
  ) {
    this.scripted = new World(world.network);
  }

  add(change: DeadLinks): void {
    this.waiting.push(change);
  }

  /** Call before the stream passes `atNs`. */
  before(atNs: TrueNs): void {
    while (this.waiting.length > 0 && this.waiting[0]!.atNs <= atNs) {
      const change = this.waiting.shift()!;
      this.dead = change.indexes;
      this.reconcile(change.atNs);
    }
  }

  /** A scripted heal does not mend the real network, and a node that comes up may be on either side of its partition. */
  after(event: TimedEvent): void {
    if (event.type === 'fault') applyFault(event.fault, this.scripted, event.atNs);
    if ((event.type === 'fault' || event.type === 'boot') && this.dead.size > 0) this.reconcile(event.atNs);
  }

  private reconcile(atNs: TrueNs): void {
    const { world, scripted, dead } = this;
    const isWronglyCut = (link: NetworkLink, index: number): boolean =>
      world.isCut(link) && !scripted.isCut(link) && !dead.has(index) && this.joinsLiveNodes(link);
    if (this.hasPartition && (dead.size === 0 || world.links.some(isWronglyCut))) {
      this.hasPartition = false;
      if (world.isPartitioned) this.record({ kind: 'heal' }, atNs);
      for (const nodes of scripted.sideGroups().slice(1)) this.record({ kind: 'partition', nodes }, atNs);
    }
    for (const index of this.silenced) {
      if (!dead.has(index) && this.silenced.delete(index)) this.setLoss(index, scripted.links[index]!.loss, atNs);
    }
    for (const nodes of this.cutOffGroups()) {
      this.hasPartition = true;
      this.record({ kind: 'partition', nodes }, atNs);
    }
    for (const index of this.unrecorded()) {
      this.silenced.add(index);
      this.setLoss(index, 1, atNs);
    }
  }

  /** The dead links that the stream still has as working. */
  private unrecorded(): number[] {
    return [...this.dead].filter((index) => {
      const link = this.world.links[index]!;
      return this.joinsLiveNodes(link) && !this.world.isCut(link) && link.loss < 1;
    });
  }

  /** The groups of nodes that dead links part from each other in both directions, less the largest. */
  private cutOffGroups(): number[][] {
    const { links, network } = this.world;
    const working = links.filter(
      (link, index) => !this.dead.has(index) && this.joinsLiveNodes(link) && !this.world.isCut(link),
    );
    const neighbours = listenersOf(network.names.length, [
      ...working,
      ...working.map(({ from, to }) => ({ from: to, to: from })),
    ]);
    const groups: number[][] = [];
    const groupOf = (node: number): number[] =>
      groups.find((group) => group.includes(node)) ??
      (groups[groups.length] = hopsFrom(node, neighbours).flatMap((hops, other) => (hops === Infinity ? [] : other)));
    const parted = this.unrecorded().flatMap((index) => {
      const ends = [groupOf(links[index]!.from), groupOf(links[index]!.to)];
      return ends[0] === ends[1] ? [] : ends;
    });
    const weightOf = (group: number[]): number => group.length + (group.includes(network.root) ? 0.5 : 0);
    return [...new Set(parted)].sort((a, b) => weightOf(b) - weightOf(a)).slice(1);
  }

  private joinsLiveNodes({ from, to, absent }: NetworkLink): boolean {
    return !absent && this.world.state(from) === 'up' && this.world.state(to) === 'up';
  }

  private setLoss(index: number, loss: number, atNs: TrueNs): void {
    const { names, links } = this.world.network;
    const change = { from: names[links[index]!.from]!, to: names[links[index]!.to]!, loss: formatProbability(loss) };
    this.record({ kind: 'links', indexes: [index], quality: { loss }, change }, atNs);
  }
}
