import { axesIfDegrees } from '../topology/degrees.ts';
import type { Movement } from './movement.ts';

/** Warns if the box around all waypoints looks like a site in degrees. */
export function degreeWarnings({ tracks }: Movement): string[] {
  const least = { x: Infinity, y: Infinity };
  const most = { x: -Infinity, y: -Infinity };
  for (const { xyz } of tracks.values()) {
    for (let at = 0; at < xyz.length; at += 3) {
      least.x = Math.min(least.x, xyz[at]!);
      least.y = Math.min(least.y, xyz[at + 1]!);
      most.x = Math.max(most.x, xyz[at]!);
      most.y = Math.max(most.y, xyz[at + 1]!);
    }
  }
  if (!axesIfDegrees([least, most])) return [];
  return [
    "The movement's x and y look like degrees, but are taken as metres, so its nodes stay within about a metre. Project degrees to metres.",
  ];
}
