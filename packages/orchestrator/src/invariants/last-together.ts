import type { TrueNs } from '@floodlab/node-agent';
import type { Readings } from '../events/events.ts';
import type { Reach } from '../network/reach.ts';

/**
 * When each node's clock was last known to agree with every clock that it can now hear of. Two clocks have drifted for
 * no longer than since the earlier of their two times. A node that stays cut off thus widens nobody else's tolerance.
 */
export class LastTogether {
  /** By address. -Infinity for a time that has never agreed with the network's, and Infinity for no time at all. */
  private readonly atNs: TrueNs[];

  constructor(nodes: number) {
    this.atNs = Array.from({ length: nodes }, () => -Infinity);
  }

  of(node: number): TrueNs {
    return this.atNs[node]!;
  }

  /** The node has lost its time, and the network has no reason to take the one that it restarts with. */
  forget(node: number): void {
    this.atNs[node] = Infinity;
  }

  /** Any node of a part may take any other's time, and so may a node that has heard another over a weak link. */
  spread({ parts, partOf }: Reach, readings: Readings = []): void {
    const { atNs } = this;
    const earliestNs = parts.map((part) => this.earliest(part));
    for (const [node, reading] of readings.entries()) {
      const part = partOf[node]!;
      for (const sender of part < 0 ? [] : (reading?.overheard ?? []))
        earliestNs[part] = Math.min(earliestNs[part]!, atNs[sender]!);
    }
    for (const [index, part] of parts.entries()) for (const node of part) atNs[node] = earliestNs[index]!;
  }

  /** All of the part agree now. The others are as far from it as it was from them. */
  agree(part: readonly number[], atNs: TrueNs): void {
    const beforeNs = this.earliest(part);
    for (const [node, ownNs] of this.atNs.entries())
      if (ownNs !== Infinity) this.atNs[node] = Math.min(ownNs, beforeNs);
    for (const node of part) this.atNs[node] = atNs;
  }

  private earliest(nodes: readonly number[]): TrueNs {
    return nodes.reduce((least, node) => Math.min(least, this.atNs[node]!), Infinity);
  }
}
