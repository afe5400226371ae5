import { expect, test } from 'vitest';
import { positionAt } from './propagation.ts';

// It stands until 10, walks 100 m east and 10 m up by 20, and then jumps north.
const track = { atNs: [10, 20, 20], xyz: [0, 0, 0, 100, 0, 10, 100, 50, 10] };

test.for([
  [0, [0, 0, 0]],
  [10, [0, 0, 0]],
  [12.5, [25, 0, 2.5]],
  [20, [100, 50, 10]],
  [99, [100, 50, 10]],
])('at %d, a node on a track is at %j', ([atNs, position]) => expect(positionAt(track, atNs)).toEqual(position));
