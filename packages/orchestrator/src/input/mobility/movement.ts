// What every reader of a movement file gives, and the checks that they share.
import type { Track } from '@floodlab/node-agent';
import { InputError } from '../../base/errors.ts';
import { FARTHEST_M, MAX_NODES, MAX_WAYPOINTS } from '../../base/limits.ts';
import { counted, quote } from '../../base/words.ts';
import { Cursor } from '../table/cursor.ts';

export type MovementFormat = 'BonnMotion' | 'ns-2' | 'Cooja' | 'table';

export interface Movement {
  format: MovementFormat;
  /** By the node's name in a table, and otherwise by its number. Cooja's hold only the places that a node jumps to. */
  tracks: Map<string, Track>;
  /** As the file gives them. */
  waypoints: number;
  firstNs: number;
  lastNs: number;
  /** What was left out, each as a phrase. */
  ignored: string[];
}

export const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
export const ADD_HEADER = 'start it with a header such as time,node,x,y';

/** Collects tracks within the limits. */
export class MovementBuilder extends Cursor {
  readonly tracks = new Map<string, Track>();
  private waypoints = 0;

  trackOf(node: string): Track {
    let track = this.tracks.get(node);
    if (track) return track;
    if (this.tracks.size === MAX_NODES)
      throw new InputError(`the file is over the limit of ${counted(MAX_NODES, 'node')}`);
    this.tracks.set(node, (track = { atNs: [], xyz: [] }));
    return track;
  }

  countWaypoint(): void {
    if (++this.waypoints > MAX_WAYPOINTS) throw tooManyWaypoints();
  }

  finish(format: MovementFormat): Movement {
    this.line = undefined;
    if (this.tracks.size === 0) throw new InputError('the file has no waypoints');
    const entries = [...this.tracks];
    if (format !== 'table') entries.sort(([a], [b]) => Number(a) - Number(b));
    return {
      format,
      tracks: new Map(entries),
      waypoints: this.waypoints,
      firstNs: entries.reduce((first, [, { atNs }]) => Math.min(first, atNs[0]!), Infinity),
      lastNs: entries.reduce((last, [, { atNs }]) => Math.max(last, atNs.at(-1)!), 0),
      ignored: this.ignored(),
    };
  }
}

export function tooManyWaypoints(): InputError {
  return new InputError(`the file is over the limit of ${counted(MAX_WAYPOINTS, 'waypoint')}. Thin it out, or cut it`);
}

/** Counts marks before parsing, so that a file past the limit is refused quickly. */
export function checkCount(text: string, marks: RegExp, most = MAX_WAYPOINTS): void {
  for (let count = 1; marks.test(text); count++) if (count > most) throw tooManyWaypoints();
}

/** Visits each line that holds more than a comment, trimmed and without the comment, until `visit` gives false. */
export function eachLine(text: string, cursor: Cursor, visit: (content: string) => boolean | void): void {
  for (let [start, line] = [0, 1]; start < text.length; line++) {
    const end = text.indexOf('\n', start) + 1 || text.length;
    const whole = text.slice(start, end);
    const comment = whole.indexOf('#');
    const content = (comment < 0 ? whole : whole.slice(0, comment)).trim();
    cursor.line = line;
    if (content && visit(content) === false) return;
    start = end;
  }
}

/** The tools that write these formats use a decimal point, whatever the language. */
export function numberOf(word: string): number {
  if (NUMBER.test(word) && Number.isFinite(Number(word))) return Number(word);
  const advice = word.includes(',') ? '. Write decimals with a point, and put spaces between numbers' : '';
  throw new InputError(`${quote(word)} is not a number${advice}`);
}

export function nanosecondsOf(seconds: number): number {
  if (seconds < 0) throw new InputError(`the time ${seconds} is negative`);
  if (seconds > 1e12) throw new InputError(`the time ${seconds} is too large for seconds since the start`);
  return Math.round(seconds * 1e9);
}

export function coordinate(metres: number): number {
  if (Math.abs(metres) <= FARTHEST_M) return metres;
  throw new InputError(`the coordinate ${metres} is past the limit of ${counted(FARTHEST_M, 'metre')}`);
}
