// Dates and times of day. Only the time between rows matters, so a file that keeps to one zone need not name it.
import { InputError } from '../../base/errors.ts';
import { quote } from '../../base/words.ts';

export const DAY_S = 86_400;

export type Order = 'ymd' | 'dmy' | 'mdy';

export interface DateTime {
  /** As written. Empty for a time of day alone. */
  date: string;
  /** Seconds from midnight, minus the zone's offset. */
  seconds: number;
  /** "offset" if `seconds` is corrected to UTC. Otherwise the zone's name, which may be empty. */
  zone: string;
  /** Two numbers alone, which could be hours and minutes or minutes and seconds. */
  isShort: boolean;
}

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +/i;
const CLOCK =
  /(?:^|,? +(?:at +)?|(?<=\d)[T_])(\d+):(\d\d)(?::(\d\d))?([.,]\d+)? *(?:([ap])\.?m\.?)? *(?:(?:utc|gmt)?([+-])(\d\d?):?(\d\d)?|([a-z]{1,5}))?$/i;
const COMPACT = /^((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)(?:[T_ ]?([0-2]\d)([0-5]\d)([0-5]\d)?(Z)?)?$/;
const DATE_PARTS =
  /^(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?[-/., ]+(\d\d?|[a-z]{3,9})(?:st|nd|rd|th)?[-/., ]+(\d{1,4})\.?$/i;

/** Undefined for text of another kind. With `minutesFirst`, "12:30" is minutes and seconds. */
export function readDateTime(cell: string, minutesFirst: boolean): DateTime | undefined {
  const text = spelledOut(cell.replace(/\s+/g, ' ').replace(WEEKDAY, ''));
  const clock = CLOCK.exec(text);
  const date = text.slice(0, clock?.index);
  if (date === '' ? !clock : !DATE_PARTS.test(date)) return undefined;
  if (!clock) return { date, seconds: 0, zone: '', isShort: false };
  const [, first, second, third, fraction = '', half, sign, zoneHours, zoneMinutes = 0, name = ''] = clock;
  const isShort = third === undefined && !date && !half;
  const lacksHours = isShort && (minutesFirst || fraction !== '');
  const [hours = 0, minutes = 0, seconds = 0] = (lacksHours ? [0, first, second] : [first, second, third ?? 0]).map(
    Number,
  );
  const isPossible = (lacksHours || minutes < 60) && seconds <= 60 && (half ? hours <= 12 : !date || hours <= 24);
  if (!isPossible) throw new InputError(`${quote(cell)} is no time of day`);
  const hour = half ? (hours % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : hours;
  const offset = sign ? Number(`${sign}1`) * (3600 * Number(zoneHours) + 60 * Number(zoneMinutes)) : 0;
  return {
    date,
    seconds: 3600 * hour + 60 * minutes + seconds + Number(fraction.replace(',', '.')) - offset,
    zone: sign || /^(?:z|utc|gmt)$/i.test(name) ? 'offset' : name.toUpperCase(),
    isShort: isShort && !lacksHours,
  };
}

/** Whether the cell begins as a date in digits does. */
export function isDate(cell: string): boolean {
  return /^\d{1,4}([-/.])\d\d?\1\d/.test(cell);
}

/** The orders that a date's form allows. */
export function ordersOf(date: string): Order[] {
  const [, first, second, third] = DATE_PARTS.exec(date)!;
  if (/^\d{4}$/.test(first!)) return ['ymd'];
  if (/^\D/.test(first!)) return ['mdy'];
  const orders: Order[] = /^\D/.test(second!) ? ['dmy'] : ['dmy', 'mdy'];
  return third!.length === 4 ? orders : [...orders, 'ymd'];
}

/** Its midnight in seconds since 1970, or undefined if there is no such day. */
export function midnightOf(date: string, order: Order): number | undefined {
  if (!ordersOf(date).includes(order)) return undefined;
  const parts = DATE_PARTS.exec(date)!.slice(1);
  const part = (letter: string): string => parts[order.indexOf(letter)]!;
  const year = Number(part('y')) + (part('y').length > 2 ? 0 : 2000);
  const month = /^\d/.test(part('m')) ? Number(part('m')) - 1 : MONTHS.indexOf(part('m').slice(0, 3).toLowerCase());
  const day = new Date(Date.UTC(year, month, Number(part('d'))));
  return day.getUTCMonth() === month && day.getUTCFullYear() === year ? day.getTime() / 1000 : undefined;
}

/** 20240301T1230 as 2024-03-01 12:30:00. */
function spelledOut(text: string): string {
  const [, year, month, day, hours = '00', minutes = '00', seconds = '00', zone = ''] = COMPACT.exec(text) ?? [];
  return year ? `${year}-${month}-${day} ${hours}:${minutes}:${seconds}${zone}` : text;
}
