import { positionAt, type Track } from '@floodlab/node-agent';
import { countBelow } from '../../base/numbers.ts';

export function placeOf({ xyz }: Track, waypoint: number): number[] {
  return xyz.slice(3 * waypoint, 3 * waypoint + 3);
}

export function isSamePlace(a: number[], b: number[]): boolean {
  return a.every((value, axis) => value === b[axis]);
}

/** Adds a waypoint, unless it repeats the last. */
export function extend(track: Track, atNs: number, place: number[]): void {
  if (track.atNs.at(-1) === atNs && isSamePlace(place, track.xyz.slice(-3))) return;
  track.atNs.push(atNs);
  track.xyz.push(place[0]!, place[1]!, place[2]!);
}

/** The node stands until `atNs`, and is then at `place`. Of several jumps at one time, only the last place counts. */
export function jump(track: Track, atNs: number, place: number[]): void {
  while (track.atNs.at(-1) === atNs && (atNs === 0 || track.atNs.at(-2) === atNs)) {
    track.atNs.pop();
    track.xyz.length -= 3;
  }
  if (track.atNs.length > 0) {
    const before = track.xyz.slice(-3);
    if (isSamePlace(before, place)) return;
    extend(track, atNs, before);
  }
  extend(track, atNs, place);
}

/** Ends the track at `endNs`, wherever the node has got to. */
export function cut(track: Track, endNs: number): void {
  const { atNs, xyz } = track;
  if (atNs.at(-1)! <= endNs) return;
  let next = countBelow(atNs, endNs);
  while (atNs[next] === endNs) next++;
  const place = positionAt(track, endNs);
  atNs.length = next;
  xyz.length = 3 * next;
  extend(track, endNs, place);
}

export function moves({ xyz }: Track): boolean {
  return xyz.some((value, index) => value !== xyz[index % 3]);
}
