import type { Reading } from '@floodlab/node-agent';
import { nodesCalled } from '../base/words.ts';
import { hopsFrom, listenersOf } from '../input/topology/graph.ts';
import type { Readings } from '../events/events.ts';
import type { World } from '../network/world.ts';
import type { Tolerance } from './tolerance.ts';
import type { NetworkLink } from '../network/link-table.ts';
import type { Violation } from './violation.ts';
import type { BasePlan } from '../network/base-plan.ts';
import { timeSpan } from '../base/format.ts';

/** What is wrong with a node at one trigger. */
export type Flaw = 'no-root' | 'other-root' | 'unsynced' | 'other-time' | 'not-leading' | 'passed-over';

/** Compares a node's reading with what the invariants `one-root`, `succession` and `configured-root` ask of it. */
export class Flaws {
  /** By address: its least hop under the configured root since its power-on. */
  private readonly knownHops: number[];
  /** No node can believe itself nearer to the configured root than this. */
  private leastHops: number[] | undefined;
  private sameTimeNs = 0;

  constructor(
    private readonly plan: BasePlan,
    private readonly world: World,
    private readonly tolerance: Tolerance,
  ) {
    this.knownHops = plan.network.names.map(() => Infinity);
  }

  boot(node: number): void {
    this.knownHops[node] = Infinity;
  }

  afterFault(): void {
    this.leastHops = undefined;
  }

  /** Call at each trigger, before `of`. */
  probe(readings: Readings): void {
    this.sameTimeNs = this.tolerance.sameTimeNs;
    for (let node = 0; node < readings.length; node++) {
      const reading = readings[node];
      if (reading?.root === this.plan.network.root && reading.hop >= 0)
        this.knownHops[node] = Math.min(this.knownHops[node]!, reading.hop);
    }
  }

  /** `root` leads the node's group, from within it or from outside over a one-way link. */
  of(
    node: number,
    group: readonly number[],
    root: Leader | undefined,
    { logicalNs, ...own }: Reading,
  ): Flaw | undefined {
    if (!root) return 'no-root';
    if (own.root !== root.node) return 'other-root';
    if (!own.synced) return group.length > 1 ? 'unsynced' : undefined;
    if (Math.abs(logicalNs - root.reading.logicalNs) > this.sameTimeNs) return 'other-time';
    const configured = this.plan.network.root;
    if (root.node === node || root.node === configured) return undefined;
    if (node === configured) return 'not-leading';
    if (!root.isMember) return undefined;
    const [hops, rootHops] = [this.knownHops[node]!, this.leastHopsOf(root.node)];
    return hops < rootHops || (hops === rootHops && hops !== Infinity && node < root.node) ? 'passed-over' : undefined;
  }

  /** `nodes` have the flaw. The text ends a sentence that says for how long. */
  describe(flaw: Flaw, nodes: number[], root: number, readings: Readings): [Violation['invariant'], string] {
    const called = (...some: number[]): string => nodesCalled(some, this.plan.network.names);
    if (flaw === 'no-root')
      return ['one-root', `there has been no reachable root for ${nodesCalled(nodes, this.plan.network.names)}`];
    const [who, leader] = [nodesCalled(nodes, this.plan.network.names), called(root)];
    if (flaw === 'other-root') return ['one-root', `${who} and ${leader} have named different roots`];
    if (flaw === 'unsynced') return ['one-root', `${who} ${nodes.length === 1 ? 'has' : 'have'} not been synced`];
    if (flaw === 'not-leading') return ['configured-root', `${leader} has led in place of the configured root, ${who}`];
    if (flaw === 'passed-over')
      return [
        'succession',
        `${leader} has led, though ${called(nodes[0]!)} comes before it in the order of succession`,
      ];
    const offNs = Math.abs(readings[nodes[0]!]!.logicalNs - readings[root]!.logicalNs);
    return [
      'one-root',
      `${called(nodes[0]!)} has not kept the time of its root, ${leader}, and is ${timeSpan(offNs)} off`,
    ];
  }

  /** Over every link that has been able to carry a frame at some time, however weak it is. */
  private leastHopsOf(node: number): number {
    const isPossible = ({ absent, silent }: NetworkLink): boolean => !absent && !silent;
    this.leastHops ??= hopsFrom(
      this.plan.network.root,
      listenersOf(this.knownHops.length, this.world.links.filter(isPossible)),
    );
    return this.leastHops[node]!;
  }
}

export interface Leader {
  node: number;
  reading: Reading;
  isMember: boolean;
}
