import type { TrueNs } from '@floodlab/node-agent';
import type { Readings } from '../events/events.ts';

/** What the radios have told of each link, so that a protocol is not blamed for what the channel did. */
export class LinkLog {
  /** By link: when a whole burst was last lost or collided. */
  private readonly missedNs = new Map<number, TrueNs>();
  /** By weak link: when a frame last got through. */
  private readonly overheardNs = new Map<number, TrueNs>();

  constructor(private readonly nodes: number) {}

  add(atNs: TrueNs, readings: Readings): void {
    for (let node = 0; node < readings.length; node++) {
      const reading = readings[node];
      if (!reading) continue;
      for (const sender of reading.missed) this.missedNs.set(this.keyOf(sender, node), atNs);
      for (const sender of reading.overheard ?? []) this.overheardNs.set(this.keyOf(sender, node), atNs);
    }
  }

  /** Whether the link has lost no whole burst after `fromNs`. */
  deliveredAll(from: number, to: number, fromNs: TrueNs): boolean {
    return (this.missedNs.get(this.keyOf(from, to)) ?? -Infinity) <= fromNs;
  }

  /** The weak links over which a frame got through after `fromNs`. */
  overheardAfter(fromNs: TrueNs): { from: number; to: number }[] {
    return [...this.overheardNs].flatMap(([key, atNs]) =>
      atNs > fromNs ? { from: Math.floor(key / this.nodes), to: key % this.nodes } : [],
    );
  }

  private keyOf(from: number, to: number): number {
    return from * this.nodes + to;
  }
}
