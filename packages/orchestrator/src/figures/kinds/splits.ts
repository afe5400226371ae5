import { nodesCalled } from '../../base/words.ts';
import { connects } from '../../network/link-table.ts';
import { hopsFrom, listenersOf } from '../../input/topology/graph.ts';
import type { Reach } from '../../network/reach.ts';
import type { World } from '../../network/world.ts';
import type { Figure, Meter, Probe } from './figure.ts';
import { type Spread, SpreadMeter, spreadOrNullSchema, spreadText } from './spread.ts';
import { errorWithin } from '../../events/clock-errors.ts';
import { shareOf } from '../../base/numbers.ts';
import * as z from 'zod';
import { percent } from '../../base/format.ts';

export interface Values {
  splitFraction: number | null;
  /** As the global error, among all nodes that say synced, whatever their part. Null in folders of earlier releases. */
  networkErrorUs: Spread | null;
}

/** How often the live nodes form several parts, and how far apart those are. The other errors are taken within parts. */
export const splits: Figure<Values> = {
  schema: { splitFraction: z.number().nullable().default(null), networkErrorUs: spreadOrNullSchema },
  meter: ({ world }) => new Splits(world),
  rows: ({ splitFraction: share, networkErrorUs }) => [
    ['  all parts', !!share && networkErrorUs !== null && spreadText(networkErrorUs)],
    ['split', !!share && `into several parts at ${percent(share)} of triggers`],
  ],
};

class Splits implements Meter<Values> {
  private readonly triggers = { all: 0, split: 0, unexplained: 0 };
  private readonly errors = new SpreadMeter();
  private readonly cutOff = new Set<number>();
  private latest: { reach: Reach; cutOff: number[] } | undefined;

  constructor(private readonly world: World) {}

  values(): Values {
    return {
      splitFraction: shareOf(this.triggers.split, this.triggers.all),
      networkErrorUs: this.errors.inMicroseconds(),
    };
  }

  finish(): string | undefined {
    const { all, unexplained } = this.triggers;
    if (unexplained === 0) return undefined;
    const nodes = [...this.cutOff].sort((a, b) => a - b);
    return (
      `At ${percent(unexplained / all)} of the triggers the network was split, with no kill, pause or partition to explain it: ` +
      `weak, dead or missing links cut off ${nodesCalled(nodes, this.world.network.names)}. Errors are measured within each part.`
    );
  }

  measure({ reach, readings, sample }: Probe): void {
    this.errors.add(reach.parts.length > 1 ? errorWithin(reach.parts.flat(), readings) : sample.globalErrorNs);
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
