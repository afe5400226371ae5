// The errors at one trigger. Each is null where there is no pair of synced nodes to compare.
import { NOBODY } from '@floodlab/node-agent';
import type { Reach } from '../../events/reach.ts';
import { larger } from '../../base/numbers.ts';
import type { Readings } from '../../events/events.ts';

/** The largest difference between two synced nodes of the part. */
export function errorWithin(part: readonly number[], readings: Readings): number | null {
  let [least, most, count] = [Infinity, -Infinity, 0];
  for (const node of part) {
    const reading = readings[node];
    if (!reading?.synced) continue;
    least = Math.min(least, reading.logicalNs);
    most = Math.max(most, reading.logicalNs);
    count++;
  }
  return count > 1 ? most - least : null;
}

export function globalError({ parts }: Reach, readings: Readings): number | null {
  return parts.reduce<number | null>((worst, part) => larger(worst, errorWithin(part, readings)), null);
}

export function localError({ links, partOf }: Reach, readings: Readings): number | null {
  let worst: number | null = null;
  for (const { from, to } of links) {
    const a = readings[from];
    const b = readings[to];
    if (a?.synced && b?.synced && partOf[from] === partOf[to])
      worst = larger(worst, Math.abs(a.logicalNs - b.logicalNs));
  }
  return worst;
}

export function withoutTriggerError(readings: Readings): Readings {
  return readings.map((reading) => reading && { ...reading, logicalNs: reading.logicalNs - reading.triggerErrorNs });
}

/** Against the external clock, which is `aheadNs` from true time once it has jumped. */
export function trueTimeError(readings: Readings, aheadNs = 0): number | null {
  let worst: number | null = null;
  for (const reading of readings)
    if (reading?.synced) worst = larger(worst, Math.abs(reading.logicalNs - reading.atNs - aheadNs));
  return worst;
}

/** How far a synced node is ahead of the root that it follows. Null unless that root is synced and in its part. */
export function errorToRoot({ partOf }: Reach, readings: Readings, node: number): number | null {
  const reading = readings[node];
  const root = reading?.synced && partOf[reading.root] === partOf[node] ? readings[reading.root] : undefined;
  return reading && root?.synced ? reading.logicalNs - root.logicalNs : null;
}

/** The node that is furthest from its root, the first on a tie. Null if no node can be compared with another. */
export function worstNode(reach: Reach, readings: Readings): number | null {
  let [worst, worstNs]: [number | null, number] = [null, -1];
  for (let node = 0; node < readings.length; node++) {
    const errorNs = readings[node]?.root === node ? null : errorToRoot(reach, readings, node);
    if (errorNs !== null && Math.abs(errorNs) > worstNs) [worst, worstNs] = [node, Math.abs(errorNs)];
  }
  return worst;
}

/** The mean absolute error to the root that a node follows, by the hop that it last heard it at. */
export class ErrorByHop {
  private readonly sums: ({ totalNs: number; count: number } | undefined)[] = [];

  add(reach: Reach, readings: Readings): void {
    for (const [node, reading] of readings.entries()) {
      const errorNs = errorToRoot(reach, readings, node);
      // A user's protocol can claim any hop.
      if (!reading || errorNs === null || reading.hop === NOBODY || reading.hop >= readings.length) continue;
      const sum = (this.sums[reading.hop] ??= { totalNs: 0, count: 0 });
      sum.totalNs += Math.abs(errorNs);
      sum.count++;
    }
  }

  meansNs(): (number | null)[] {
    return Array.from(this.sums, (sum) => (sum ? sum.totalNs / sum.count : null));
  }
}
