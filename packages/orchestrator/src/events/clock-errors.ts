// The errors at one trigger. Each is null where there is no pair of synced nodes to compare.
import type { Reach } from '../network/reach.ts';
import { larger } from '../base/numbers.ts';
import type { Readings } from './events.ts';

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

export function globalErrorOf({ parts }: Reach, readings: Readings): number | null {
  return parts.reduce<number | null>((worst, part) => larger(worst, errorWithin(part, readings)), null);
}

export function localErrorOf({ links, partOf }: Reach, readings: Readings): number | null {
  let worst: number | null = null;
  for (const { from, to } of links) {
    const a = readings[from];
    const b = readings[to];
    if (a?.synced && b?.synced && partOf[from] === partOf[to])
      worst = larger(worst, Math.abs(a.logicalNs - b.logicalNs));
  }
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

/** A node that is alone in its part while others live is compared with nobody, whatever it says of itself. */
export function isAlone({ parts, partOf }: Reach, node: number, live: number): boolean {
  return live > 1 && parts[partOf[node]!]?.length === 1;
}

/** How many nodes say synced, and are not alone. */
export function countSynced(reach: Reach, readings: Readings, live: number): number {
  return readings.filter((reading, node) => reading?.synced && !isAlone(reach, node, live)).length;
}

/** How many nodes should have given a reading. One that runs, but cannot be reached, is a gap in the evidence. */
export function countUp({ parts }: Reach, live: number): number {
  return Math.max(
    live,
    parts.reduce((sum, part) => sum + part.length, 0),
  );
}
