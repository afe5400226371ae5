// Where each node can be in the course of a run, and so which pairs can ever meet.
import { type Leg, type Position, pathLossDb, type Track } from '@floodlab/node-agent';
import type { Point } from '../input/topology/graph.ts';
import type { Physical } from './physical.ts';

/** A box round a node's start and its targets. It holds every walk between them, also one that is cut short. */
export interface Area {
  least: Position;
  most: Position;
}

export function positionOf({ x, y, z = 0 }: Point): Position {
  return [x, y, z];
}

export function standingAt(position: Position): Leg {
  return { start: position, end: position, atNs: 0, overNs: 0 };
}

export function areaOf({ xyz }: Track): Area {
  const [least, most] = [xyz.slice(0, 3), xyz.slice(0, 3)];
  for (const [index, value] of xyz.entries()) {
    least[index % 3] = Math.min(least[index % 3]!, value);
    most[index % 3] = Math.max(most[index % 3]!, value);
  }
  return { least, most };
}

/** A target of two coordinates leaves the height alone. */
export function widened({ least, most }: Area, target: readonly number[]): Area {
  return {
    least: least.map((value, axis) => Math.min(value, target[axis] ?? value)),
    most: most.map((value, axis) => Math.max(value, target[axis] ?? value)),
  };
}

export function gapM(a: Area, b: Area): number {
  let squared = 0;
  for (let axis = 0; axis < 3; axis++)
    squared += Math.max(0, a.least[axis]! - b.most[axis]!, b.least[axis]! - a.most[axis]!) ** 2;
  return Math.sqrt(squared);
}

/** Whether two nodes this far apart are above the floor in either direction, with some room for rounding. */
export function isAboveFloor(physical: Physical, a: number, b: number, metres: number): boolean {
  const floorDb = Math.max(physical.floorDbOf(a), physical.floorDbOf(b));
  return pathLossDb(physical.pathLoss!, metres) + physical.shadowingDb(a, b) <= floorDb + 1e-6;
}

/** Each pair once. */
export function* pairsAboveFloor(areas: (Area | undefined)[], physical: Physical): Generator<[number, number]> {
  const reachM = Math.max(1, physical.reachM) * (1 + 1e-6);
  const placed = areas.flatMap((area, node) => (area ? [{ ...area, node }] : []));
  placed.sort((a, b) => a.least[0]! - b.least[0]!);
  for (const [index, a] of placed.entries()) {
    for (let next = index + 1; next < placed.length && placed[next]!.least[0]! - a.most[0]! <= reachM; next++) {
      const b = placed[next]!;
      const metres = gapM(a, b);
      if (metres <= reachM && isAboveFloor(physical, a.node, b.node, metres)) yield [a.node, b.node];
    }
  }
}
