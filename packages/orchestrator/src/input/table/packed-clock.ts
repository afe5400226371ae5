// Times of day without colons, such as 0830, which look like elapsed seconds.
import { InputError } from '../../base/errors.ts';
import { quote } from '../../base/words.ts';

const ADVICE = 'Call the column "time (hhmm)", "time (hhmmss)" or "time (s)"';

/** The number of digits, if the heading states such a clock. */
export function packedWidth(heading: string): number | undefined {
  return /(?<![a-z])hhmm(?:ss)?(?![a-z])/i.exec(heading)?.[0].length;
}

/** 830 as 08:30:00. Text of another kind stays as it is. */
export function withColons(cell: string, width: number): string {
  if (!/^\d+$/.test(cell) || cell.length > width) return cell;
  return cell
    .padStart(width, '0')
    .padEnd(6, '0')
    .replace(/(..)(..)(..)/, '$1:$2:$3');
}

/** For times without a unit. Throws if they are more like a clock's than like seconds, and warns if they could be either. */
export function doubtAboutSeconds(times: string[]): string | undefined {
  if (!times.every((time) => /^(?:\d{0,3}[0-5])?\d$/.test(time) || /^\d{6}$/.test(time))) return undefined;
  const cells = [...new Set(times)];
  const width = cells.some((cell) => cell.length > 4) ? 6 : 4;
  const clock = cells.map((cell) => secondsOfDay(withColons(cell, width)));
  if (cells.length < 2 || clock.some(Number.isNaN)) return undefined;
  const padded = cells.find((cell) => cell.length === width && cell.startsWith('0'));
  const isEvenOnlyAsClock = cells.length > 3 && isEven(clock) && !isEven(cells.map(Number));
  const doubt = `${quote(padded ?? cells[0]!)} could be a time of day or elapsed seconds`;
  if (padded || isEvenOnlyAsClock) throw new InputError(`${doubt}. ${ADVICE}`);
  // Elapsed time starts near zero.
  return cells.every((cell) => cell.length >= width - 1) ? `${doubt}, and is read as seconds. ${ADVICE}` : undefined;
}

function secondsOfDay(clock: string): number {
  const [, hours, minutes, seconds] = /^([01]\d|2[0-4]):([0-5]\d):([0-5]\d)$/.exec(clock) ?? [];
  return 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds);
}

function isEven(values: number[]): boolean {
  return values.slice(2).every((value, index) => value - values[index + 1]! === values[1]! - values[0]!);
}
