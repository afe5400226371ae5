// The positions.dat of Cooja's Mobility plugin: rows of "index time x y". A mote jumps at each of its rows, and when
// the last row is done the file starts over.
import type { Track } from '@floodlab/node-agent';
import { InputError } from '../../base/errors.ts';
import { quote } from '../../base/words.ts';
import type { Point } from '../topology/graph.ts';
import {
  ADD_HEADER,
  checkCount,
  coordinate,
  eachLine,
  type MovementBuilder,
  nanosecondsOf,
  numberOf,
} from './movement.ts';
import { extend, jump, placeOf } from './tracks.ts';

/** `isNamed` tells that the file's name or a comment says what it is. */
export function readCooja(text: string, builder: MovementBuilder, isNamed: boolean): void {
  checkCount(text, /^[ \t]*\d/gm);
  const otherwise = `If the file is not Cooja's, ${ADD_HEADER}`;
  let [latestNs, hasDecimalTime] = [0, false];
  eachLine(text, builder, (content) => {
    const words = content.split(/\s+/, 5);
    if (words.length !== 4 || !/^\d{1,9}$/.test(words[0]!))
      throw new InputError(`${quote(content)} is not a row of Cooja's "index time x y". ${otherwise}`);
    const [index, seconds, x, y] = words.map(numberOf) as [number, number, number, number];
    const atNs = nanosecondsOf(seconds);
    if (atNs < latestNs) {
      throw new InputError(
        `${seconds} s is before the row above, and Cooja plays rows in the file's order. Sort them by time. ${otherwise}`,
      );
    }
    latestNs = atNs;
    hasDecimalTime ||= words[1]!.includes('.');
    builder.countWaypoint();
    extend(builder.trackOf(String(index)), atNs, [coordinate(x), coordinate(y), 0]);
  });
  builder.line = undefined;
  if (isNamed || hasDecimalTime) return;
  throw new InputError(
    `the rows could be Cooja's "index time x y", or "time node x y". If the file is Cooja's, end its name in .dat. If not, ${ADD_HEADER}`,
  );
}

/** Plays a mote's rows from each of `startsNs`. It is at `home` until its first row, and keeps that height. */
export function jumpsOf(rows: Track, home: Point | undefined, startsNs: number[], endNs: number): Track {
  const z = home?.z ?? 0;
  const track: Track = { atNs: [0], xyz: home ? [home.x, home.y, z] : placeOf(rows, 0) };
  for (const startNs of startsNs) {
    for (const [row, atNs] of rows.atNs.entries()) {
      if (startNs + atNs >= endNs) return track;
      jump(track, startNs + atNs, placeOf(rows, row).with(2, z));
    }
  }
  return track;
}
