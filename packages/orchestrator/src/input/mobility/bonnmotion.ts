// BonnMotion's own format: a line for each node, of "time x y" again and again. After a line "#3D" each also has a z.
import { InputError } from '../../base/errors.ts';
import { MAX_WAYPOINTS } from '../../base/limits.ts';
import { counted } from '../../base/words.ts';
import {
  ADD_HEADER,
  checkCount,
  coordinate,
  eachLine,
  type MovementBuilder,
  nanosecondsOf,
  numberOf,
} from './movement.ts';
import { extend } from './tracks.ts';

/** "#2D" is a comment to BonnMotion, and settles a doubt here. */
export const DIMENSIONS = /^[ \t]*#[ \t]*([23])D[ \t]*$/im;

/** `isNamed` tells that the file's name says what it is. */
export function readBonnMotion(text: string, builder: MovementBuilder, isNamed: boolean): void {
  const stated = DIMENSIONS.exec(text)?.[1];
  const width = stated === '3' ? 4 : 3;
  checkCount(text, /#.*|\S+/g, (width + 1) * MAX_WAYPOINTS);
  const lines: { line: number | undefined; numbers: number[] }[] = [];
  eachLine(text, builder, (content) => {
    builder.trackOf(String(lines.length));
    lines.push({ line: builder.line, numbers: content.split(/\s+/).map(numberOf) });
  });
  builder.line = undefined;
  if (!stated && !isNamed && lines.some(({ numbers }) => numbers[0] !== 0)) {
    throw new InputError(
      `the file does not say what its numbers are. If it is a table, ${ADD_HEADER}. If it is BonnMotion's, end its name in .movements`,
    );
  }
  const fits = (each: number): boolean => lines.every(({ numbers }) => !flawOf(numbers, each));
  if (!stated && lines.length > 0 && fits(4)) {
    throw new InputError(
      fits(3)
        ? 'the waypoints could be "time x y" or "time x y z". Start the file with a line #2D or #3D'
        : 'the waypoints have four numbers each. If they are "time x y z", start the file with a line #3D',
    );
  }
  for (const [node, { line, numbers }] of lines.entries()) {
    builder.line = line;
    const flaw = flawOf(numbers, width);
    if (flaw) throw new InputError(stated || isNamed ? flaw : `${flaw}. If the file is a table, ${ADD_HEADER}`);
    const track = builder.trackOf(String(node));
    for (let at = 0; at < numbers.length; at += width) {
      builder.countWaypoint();
      const place = [numbers[at + 1]!, numbers[at + 2]!, width === 4 ? numbers[at + 3]! : 0];
      extend(track, nanosecondsOf(numbers[at]!), place.map(coordinate));
    }
  }
}

/** Why a line is no series of waypoints with `width` numbers each. */
function flawOf(numbers: number[], width: number): string | undefined {
  if (numbers.length % width !== 0) {
    return `the line has ${counted(numbers.length, 'number')}, and BonnMotion has "time x y${width === 4 ? ' z' : ''}" for each waypoint`;
  }
  for (let at = width; at < numbers.length; at += width) {
    if (numbers[at]! < numbers[at - width]!)
      return `waypoint ${at / width + 1} is at ${numbers[at]} s, which is before the ${numbers[at - width]} s of the one before it`;
  }
  return undefined;
}
