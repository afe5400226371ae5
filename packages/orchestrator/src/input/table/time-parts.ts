// Times that are spread over several columns, such as a year, a month and a day.
import { InputError } from '../../base/errors.ts';
import { quote } from '../../base/words.ts';
import { isCalled } from './columns.ts';
import { isDate } from './dates.ts';
import { packedWidth, withColons } from './packed-clock.ts';
import { namesDate, namesTime, secondsPerUnit, timeColumns } from './times.ts';

/** From the year down. "MM" is a month or a minute, by its place. */
const PARTS = [
  /^(?:year|yr|yy|yyyy|jahr|annee|ano)$/,
  /^(?:month|mon|mo|mm|monat|mois|mes)$/,
  /^(?:day|dy|da|dd|day of month|tag|jour|dia)$/,
  /^(?:hour|hr|hh|stunde)(?: utc| lst)?$/,
  /^(?:minute|min|mn|mi|mm)$/,
  /^(?:second|sec|ss|sekunde)$/,
];

export function namesPartOfTime(heading: string): boolean {
  return namesTime(heading) || namesDate(heading) || PARTS.some((part) => isCalled(heading, part));
}

/** A year, a month, a day and as many smaller parts as follow. Empty without the first three. */
export function calendarColumns(header: string[]): number[] {
  const columns = partsFrom(header, 0);
  return columns.length < 3 ? [] : columns;
}

/** Each way to read the time, as the columns for `timeJoiner`. `row` is the first with a reading. */
export function timeChoices(header: string[], row: string[], holdsOther: (heading: string) => boolean): number[][] {
  const isPart = (column: number): boolean => PARTS.some((part) => isCalled(header[column]!, part));
  const candidates = timeColumns(header, holdsOther);
  const calendar = calendarColumns(header);
  const whole = candidates.filter((column) => !isPart(column));
  if (calendar.length > 0) {
    const isClock = (column: number): boolean =>
      /^\d\d?:\d\d/.test(row[column] ?? '') ||
      (/^\d{1,6}$/.test(row[column] ?? '') && secondsPerUnit(header[column]!) === undefined);
    if (whole.length === 0) return [calendar];
    if (whole.every(isClock)) return whole.map((column) => [...calendar.slice(0, 3), column]);
  } else if (whole.length === 0 && /^\d+$/.test(row[candidates[0] ?? -1] ?? '')) {
    refusePartOfDate(header, header[candidates[0]!]!);
  }
  const usable = calendar.length > 0 ? whole : candidates;
  const dates = usable.filter((column) => namesDate(header[column]!));
  const others = usable.filter((column) => !dates.includes(column));
  if (dates.length !== 1) return usable.map((column) => [column]);
  if (others.length > 0) return others.map((column) => [dates[0]!, column]);
  const date = row[dates[0]!] ?? '';
  return [isDate(date) && !date.includes(':') ? [dates[0]!, ...partsFrom(header, 3)] : dates];
}

/** The columns are a date, or a year, a month and a day. Then come a time of day, or an hour, a minute and a second. */
export function timeJoiner(headings: string[]): (cells: string[]) => string {
  if (headings.length === 1) return (cells) => cells[0]!;
  const inHours = headings.map((heading) => isCalled(heading, PARTS[3]!));
  const last = headings.at(-1)!;
  const [width, isElapsed] = [packedWidth(last), secondsPerUnit(last) !== undefined && !inHours.at(-1)];
  return (written) => {
    // pandas writes whole numbers so, if their column has a gap.
    const cells = written.map((cell) => cell.replace(/^(\d+)\.0$/, '$1'));
    const inParts = cells.length > 2 && /^(?:\d\d){1,2}$/.test(cells[0]!);
    const date = inParts ? `${cells[0]!.padStart(4, '20')}-${cells[1]}-${cells[2]}` : cells[0]!;
    const clock = cells.slice(inParts ? 3 : 1);
    const [hour = '', minute = '0', second = '0'] = clock;
    // After a day's number, digits could be anything.
    if (clock.length === 0 || /^\d{1,7}$/.test(date)) return [date, ...clock].join(' ').trim();
    if ((clock.length > 1 || inHours.at(-1)) && clock.every((cell) => /^\d\d?(?:[.,]\d+)?$/.test(cell)))
      return `${date} ${hour}:${minute.padStart(2, '0')}:${second.replace(/^\d\b/, '0$&')}`;
    const digits = width ?? (!isElapsed && /^(?:\d{4}|\d{6})$/.test(hour) ? hour.length : 0);
    return `${date} ${withColons(clock.join(' '), digits)}`.trim();
  };
}

function partsFrom(header: string[], first: number): number[] {
  const columns: number[] = [];
  for (const [index, part] of PARTS.entries()) {
    if (index < first) continue;
    // Away from the hour, "min" is a minimum and "mm" is rain.
    const fits = (column: number): boolean =>
      !columns.includes(column) && (index < 4 || column === columns.at(-1)! + 1);
    const column = header.findIndex((heading, each) => isCalled(heading, part) && fits(each));
    if (column < 0) break;
    columns.push(column);
  }
  return columns;
}

/** Beside a year or a month, a day's number is no elapsed time. */
function refusePartOfDate(header: string[], heading: string): void {
  const larger = header.find((each) => isCalled(each, /^(?:year|month|doy|day of year)$/));
  if (larger === undefined) return;
  throw new InputError(
    `beside ${quote(larger)}, the column ${quote(heading)} could be part of a date. A date needs a year, a month and a day. ` +
      `If it is elapsed time, write columns: { time: ${quote(heading)} } beside file`,
  );
}
