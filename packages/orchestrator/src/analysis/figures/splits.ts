import { nodesCalled } from '../../base/words.ts';
import { connects } from '../../scenario/plan/link-table.ts';
import { hopsFrom, listenersOf } from '../../input/topology/graph.ts';
import type { Reach } from '../../events/reach.ts';
import type { World } from '../../events/world.ts';

/** Counts the triggers at which the live nodes form several parts. Errors are taken within parts, so they hide that. */
export class Splits {
  private readonly triggers = { all: 0, split: 0, unexplained: 0 };
  private readonly cutOff = new Set<number>();
  private latest: { reach: Reach; cutOff: number[] } | undefined;

  constructor(private readonly world: World) {}

  get fraction(): number | null {
    return this.triggers.all > 0 ? this.triggers.split / this.triggers.all : null;
  }

  get warning(): string | undefined {
    const { all, unexplained } = this.triggers;
    if (unexplained === 0) return undefined;
    const nodes = [...this.cutOff].sort((a, b) => a - b);
    return (
      `At ${Number(((100 * unexplained) / all).toPrecision(3))}% of the triggers the network was split, with no kill, pause or partition to explain it: ` +
      `weak, dead or missing links cut off ${nodesCalled(nodes, this.world.network.names)}. Errors are measured within each part.`
    );
  }

  add(reach: Reach): void {
    this.triggers.all++;
    if (reach.parts.length < 2) return;
    this.triggers.split++;
    if (this.latest?.reach !== reach) this.latest = { reach, cutOff: this.cutOffByLinks(reach) };
    if (this.latest.cutOff.length > 0) this.triggers.unexplained++;
    for (const node of this.latest.cutOff) this.cutOff.add(node);
  }

  /** The nodes outside the largest part that no root could serve with it, even with every node up and no partition. */
  private cutOffByLinks({ parts }: Reach): number[] {
    const { links, network } = this.world;
    const listeners = listenersOf(network.names.length, links.filter(connects));
    const largest = parts.reduce((a, b) => (b.length > a.length ? b : a));
    const fromRoot = hopsFrom(network.root, listeners);
    const hops = fromRoot[largest[0]!] === Infinity ? hopsFrom(largest[0]!, listeners) : fromRoot;
    return parts.flatMap((part) => (part === largest ? [] : part.filter((node) => hops[node] === Infinity)));
  }
}
