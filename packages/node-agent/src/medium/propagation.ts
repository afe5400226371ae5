// Where nodes are, and what distance does to a signal. Motes and the orchestrator work this out alike.
import type { TrueNs } from '../base/time.ts';

/** x, y and z, in metres. */
export type Position = number[];

/** A straight walk at constant speed. Before it the node is at `start`, and after it at `end`. */
export interface Leg {
  start: Position;
  end: Position;
  atNs: TrueNs;
  overNs: number;
}

/**
 * All of a node's movement, known in advance: waypoints in order of time, with x, y and z for each. The node goes straight
 * from one to the next, jumps between two of the same time, and stands still before the first and after the last.
 */
export interface Track {
  atNs: TrueNs[];
  xyz: number[];
}

export interface PathLoss {
  at1mDb: number;
  exponent: number;
}

/** The attenuation of a link with an end that moves. An end that follows a track has no leg. */
export interface Motion extends PathLoss {
  sender?: Leg | undefined;
  receiver?: Leg | undefined;
  shadowingDb: number;
}

export function positionAt(path: Leg | Track, nowNs: TrueNs): Position {
  return 'xyz' in path ? positionOnTrack(path, nowNs) : positionOnLeg(path, nowNs);
}

function positionOnTrack({ atNs, xyz }: Track, nowNs: TrueNs): Position {
  // Finds the last waypoint that has been reached, or else the first.
  let last = 0;
  for (let high = atNs.length - 1; last < high; ) {
    const middle = (last + high + 1) >> 1;
    if (atNs[middle]! <= nowNs) last = middle;
    else high = middle - 1;
  }
  const walks = last + 1 < atNs.length && nowNs > atNs[last]!;
  const done = walks ? (nowNs - atNs[last]!) / (atNs[last + 1]! - atNs[last]!) : 0;
  const along = (index: number): number => xyz[index]! + (walks ? (xyz[index + 3]! - xyz[index]!) * done : 0);
  return [along(3 * last), along(3 * last + 1), along(3 * last + 2)];
}

function positionOnLeg({ start, end, atNs, overNs }: Leg, nowNs: TrueNs): Position {
  if (nowNs >= atNs + overNs) return end;
  const done = nowNs > atNs ? (nowNs - atNs) / overNs : 0;
  return start.map((from, axis) => from + (end[axis]! - from) * done);
}

/** The log-distance model. It does not hold in the near field, so nodes count as at least 1 m apart. */
export function pathLossDb({ at1mDb, exponent }: PathLoss, metres: number): number {
  return at1mDb + 10 * exponent * Math.log10(Math.max(1, metres));
}

export function attenuationBetween(motion: Motion, a: Position, b: Position): number {
  const metres = Math.hypot(a[0]! - b[0]!, a[1]! - b[1]!, a[2]! - b[2]!);
  return pathLossDb(motion, metres) + motion.shadowingDb;
}
