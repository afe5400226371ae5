// Finds a table's time column and turns it into seconds. Where one cell is ambiguous, the whole column decides.
import { InputError } from '../../base/errors.ts';
import { parseDuration } from '../../base/units.ts';
import { quote } from '../../base/words.ts';
import type { Cursor } from './cursor.ts';
import { DAY_S, type DateTime, midnightOf, type Order, ordersOf, readDateTime } from './dates.ts';
import { columnsWhere, hasWord, isCalled, onlyColumn } from './columns.ts';
import { doubtAboutSeconds, packedWidth, withColons } from './packed-clock.ts';

export interface TimedRow {
  line: number;
  time: string;
  node: string;
}

export interface TimeColumn {
  heading: string;
  rows: TimedRow[];
  /** What the rest of the file shows its decimal mark to be. */
  decimalMark: '.' | ',' | undefined;
  /** The order that the user has given, for dates whose form allows it. */
  dates?: Order | undefined;
  /** Whether the user has a key `dates` to give it with. */
  takesDates?: boolean;
  /** Is told of a reading that is likely, but not certain. */
  warn?: (doubt: string) => void;
}

const DATE = /^(?:date|datum|fecha|day)$/;
const TIME = /^(?:time|times|timestamp|datetime|elapsed|uptime|epoch|unix|utc|zeit|uhrzeit|zeitstempel|heure|hora)$/;
const SHORT_TIME = /^(?:t|ts|created at|hhmm|hhmmss)$/;
const NOT_A_TIME = /^(?:zone|offset|interval)$/;
const UNITS: [RegExp, number][] = [
  [/^(?:ns|nanos|nanoseconds?)$/, 1e-9],
  [/^(?:[uμ]s|[uμ]sec|micros|microseconds?)$/, 1e-6],
  [/^(?:ms|msecs?|millis|milliseconds?)$/, 1e-3],
  [/^(?:s|secs?|seconds?|sek|sekunden)$/, 1],
  [/^(?:m|mins?|minutes?|minuten)$/, 60],
  [/^(?:h|hrs?|hours?|std|stunden)$/, 3600],
  [/^(?:d|days?|tage)$/, DAY_S],
];
const NUMBER = /^[+-]?(?:\d[\d.,' \u00a0\u202f]*|[.,]\d+)(?:e[+-]?\d+)?$/i;
/** "1,250" or "1.250": the mark could be decimal, or could group thousands. */
const AMBIGUOUS_MARK = /^[1-9]\d{0,2}([.,])\d{3}$/;
const GROUPED = /^[1-9]\d{0,2}([.,' \u00a0\u202f])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;
/** The years 2000 to 2100. */
const EPOCH_S = { least: 946_684_800, most: 4_102_444_800 };
const SPREADSHEET_DAYS = { least: 36_526, most: 73_051 };
/** No run lasts this long, so a column that starts later holds times since 1970. */
const LATEST_START_S = 100 * DAY_S;

export function namesTime(heading: string): boolean {
  return hasWord(heading, TIME);
}

export function namesDate(heading: string): boolean {
  return hasWord(heading, DATE) && !namesTime(heading);
}

/** The columns that could hold the time, apart from those that the reader knows to hold something else. */
export function timeColumns(header: string[], holdsOther: (heading: string) => boolean): number[] {
  const candidates = (test: (heading: string) => boolean): number[] =>
    columnsWhere(header, (heading) => test(heading) && !holdsOther(heading) && !hasWord(heading, NOT_A_TIME));
  const named = candidates((heading) => namesTime(heading) || hasWord(heading, DATE) || isCalled(heading, SHORT_TIME));
  if (named.length > 0) return named;
  // A unit alone will do, as in "seconds" or "t (ms)".
  return candidates((heading) => isCalled(heading, /^(?:t )?\S+$/) && secondsPerUnit(heading) !== undefined);
}

/** One of the candidates, or one for the date and one for the time of day. */
export function chooseTimeColumns(header: string[], candidates: number[]): number[] {
  const dates = candidates.filter((column) => namesDate(header[column]!));
  const others = candidates.filter((column) => !dates.includes(column));
  const only = (columns: number[]): number => onlyColumn(header, columns, { name: 'time' })!;
  return dates.length === 1 && others.length > 0 ? [dates[0]!, only(others)] : [only(candidates)];
}

/** The unit that a heading names. */
export function secondsPerUnit(heading: string): number | undefined {
  return UNITS.find(([spelling]) => hasWord(heading, spelling))?.[1];
}

/** Elapsed times stay as they are. Dates, times of day and epoch times count from the earliest. */
export function readTimes(column: TimeColumn, cursor: Cursor): number[] {
  const [first] = column.rows;
  cursor.line = first!.line;
  const width = packedWidth(column.heading);
  if (width && /^\d{1,6}$/.test(first!.time)) {
    const rows = column.rows.map((row) => ({ ...row, time: withColons(row.time, width) }));
    return fromEarliest(calendarTimes({ ...column, rows }, cursor));
  }
  const isElapsed = NUMBER.test(first!.time) && secondsPerUnit(column.heading) !== undefined;
  return !isElapsed && readDateTime(first!.time, true)
    ? fromEarliest(calendarTimes(column, cursor))
    : numericTimes(column, cursor);
}

function eachOf<T>(rows: TimedRow[], cursor: Cursor, read: (row: TimedRow, index: number) => T): T[] {
  return rows.map((row, index) => {
    cursor.line = row.line;
    return read(row, index);
  });
}

function fromEarliest(seconds: number[]): number[] {
  const earliest = seconds.reduce((a, b) => Math.min(a, b));
  return seconds.map((each) => each - earliest);
}

function numericTimes({ heading, rows, decimalMark, warn }: TimeColumn, cursor: Cursor): number[] {
  const isDecimal = ({ time }: TimedRow): boolean => /^\d*[.,]\d+$/.test(time) && !AMBIGUOUS_MARK.test(time);
  const mark = rows.find(isDecimal)?.time.replace(/\d/g, '') ?? decimalMark;
  const stated = secondsPerUnit(heading);
  const first = rows[0]!.time;
  const doubt = stated === undefined && doubtAboutSeconds(rows.map(({ time }) => time));
  if (doubt) warn?.(doubt);
  const unit = stated ?? (NUMBER.test(first) ? impliedUnit(first, numberOf(first, mark), heading) : 1);
  const seconds = eachOf(rows, cursor, ({ time }) => {
    if (NUMBER.test(time)) return numberOf(time, mark) * unit;
    if (/^[\d.,]+ *\p{L}[\p{L}\d., ]*$/u.test(time)) return parseDuration(time) / 1e9;
    const like =
      time === first ? 'Write seconds, or a date and time as 2024-03-01 12:30:00' : `The first is ${quote(first)}`;
    throw new InputError(`${quote(time)} is not a time${time === first ? '' : ' of this column'}. ${like}`);
  });
  const isEpoch = seconds[0]! > LATEST_START_S;
  eachOf(rows, cursor, ({ time }, index) => {
    if (isEpoch ? Math.abs(Math.log2(seconds[index]! / seconds[0]!)) > 1 : seconds[index]! >= EPOCH_S.least) {
      throw new InputError(`${quote(time)} does not count from the same start as ${quote(first)}`);
    }
  });
  return isEpoch ? fromEarliest(seconds) : seconds;
}

function numberOf(cell: string, decimalMark: string | undefined): number {
  const mark = AMBIGUOUS_MARK.exec(cell)?.[1];
  if (mark && !decimalMark) {
    throw new InputError(
      `${quote(cell)} could have decimals or thousands. Write ${cell}0 or ${cell.replace(mark, '')}`,
    );
  }
  const grouping = mark && mark === decimalMark ? undefined : GROUPED.exec(cell)?.[1];
  const value = Number((grouping ? cell.replaceAll(grouping, '') : cell).replace(',', '.'));
  if (!Number.isFinite(value)) throw new InputError(`${quote(cell)} is not a number`);
  if (value < 0) throw new InputError(`the time ${quote(cell)} is negative`);
  return value;
}

/** Seconds, unless the first number's size says otherwise. */
function impliedUnit(cell: string, value: number, heading: string): number {
  const refuse = (what: string): never => {
    throw new InputError(
      `${quote(cell)} ${what}. Give the column a unit, as in "time (s)" or "time (d)", or write dates in full`,
    );
  };
  if (/[([]\s*(?!utc|gmt|unix|epoch)\p{L}+\s*[)\]]/iu.test(heading)) {
    throw new InputError(`the column ${quote(heading)} has a unit that is unknown. Use ns, us, ms, s, min, h or d`);
  }
  const mayBeDay = value >= SPREADSHEET_DAYS.least && value < SPREADSHEET_DAYS.most;
  if (mayBeDay && (!Number.isInteger(value) || /dat/i.test(heading)))
    refuse("could be seconds or a spreadsheet's day number");
  if (value <= LATEST_START_S) return 1;
  if (/^20\d\d(?:0[1-9]|1[0-2])[0-3]\d[0-2]\d$/.test(cell))
    refuse('could be seconds since 1970, or a date and an hour');
  const unit = [1, 1e-3, 1e-6, 1e-9].find((each) => value * each >= EPOCH_S.least && value * each < EPOCH_S.most);
  return unit ?? refuse('is too large for elapsed seconds, and is no time since 1970');
}

function calendarTimes(column: TimeColumn, cursor: Cursor): number[] {
  const { heading, rows } = column;
  const minutesFirst = /(?<!:)\b(?:mm?|min):s/i.test(heading);
  const first = readDateTime(rows[0]!.time, minutesFirst)!;
  const all = eachOf(rows, cursor, ({ time }) => {
    const parsed = readDateTime(time, minutesFirst);
    if (!parsed || !parsed.date !== !first.date) {
      throw new InputError(`${quote(time)} is not a time of this column. The first is ${quote(rows[0]!.time)}`);
    }
    if (parsed.zone !== first.zone) {
      throw new InputError(
        `${quote(time)} is in another zone than the first row. Give every row an offset, such as +01:00`,
      );
    }
    // A stopwatch starts at 0:00, and passes 24:00.
    const mayBeStopwatch = parsed.isShort && (first.seconds < 3600 || parsed.seconds > DAY_S);
    if (mayBeStopwatch && !/\bhh?:m/i.test(heading)) {
      throw new InputError(
        `${quote(time)} could be hours and minutes, or minutes and seconds. Call the column "time (hh:mm)" or "time (mm:ss)"`,
      );
    }
    return parsed;
  });
  if (!first.date) return acrossMidnight(rows, all, cursor);
  const midnights = readDates(column, all, cursor);
  return all.map(({ date, seconds }) => midnights.get(date)! + seconds);
}

/** A time of day that falls by more than 12 hours is on the next day. A smaller fall may be a 12-hour clock's. */
function acrossMidnight(rows: TimedRow[], all: DateTime[], cursor: Cursor): number[] {
  const latest = new Map<string, number>();
  return eachOf(rows, cursor, ({ node, time }, index) => {
    const last = latest.get(node) ?? all[0]!.seconds;
    const written = all[index]!.seconds;
    const seconds = written + DAY_S * Math.max(0, Math.ceil((last - written) / DAY_S - 0.5));
    if (latest.has(node) && seconds < last) {
      throw new InputError(
        `${quote(time)} is out of order. Times without dates must rise, on a 24-hour clock or with AM and PM`,
      );
    }
    latest.set(node, seconds);
    return seconds;
  });
}

/** Each date's midnight. Every order that fits all dates must give the same days between them. */
function readDates(
  { heading, rows, dates, takesDates }: TimeColumn,
  all: DateTime[],
  cursor: Cursor,
): Map<string, number> {
  const stated = /\b(?:(y+\W?m+\W?d+)|(d+\Wm+)|(m+\Wd+))\b/i.exec(heading);
  const written = ordersOf(all[0]!.date);
  const hinted = written.filter((order) =>
    dates ? order === dates : stated?.[['ymd', 'dmy', 'mdy'].indexOf(order) + 1],
  );
  let candidates = (hinted.length > 0 ? hinted : written).map((order) => ({
    order,
    midnights: new Map<string, number>(),
  }));
  eachOf(rows, cursor, (_, index) => {
    const { date } = all[index]!;
    if (candidates[0]!.midnights.has(date)) return;
    candidates = candidates.filter(({ order, midnights }) => {
      const midnight = midnightOf(date, order);
      return midnight !== undefined && midnights.set(date, midnight);
    });
    if (candidates.length > 0) return;
    const order = hinted.length > 0 ? `as ${patternOf(hinted[0]!)}` : 'in the order of the dates before it';
    throw new InputError(`there is no day ${quote(date)}, ${order}`);
  });
  // With years of two digits, 24/03/01 and 24/03/02 are a day apart, and not a year.
  const hasShortYear = written.length > 1 && written.includes('ymd');
  const likely = hasShortYear ? candidates.filter(({ midnights }) => !skipsYear([...midnights.values()])) : [];
  const [chosen, ...others] = likely.length > 0 ? likely : candidates;
  // With points the day nearly always comes first. The month does in some exports, whose days then seem months apart.
  const isUsual = chosen!.order === 'dmy' && all[0]!.date.includes('.');
  const alternatives = others.filter(
    ({ order, midnights }) => !(isUsual && order === 'mdy' && spanOf(midnights) > spanOf(chosen!.midnights)),
  );
  const since = (midnights: Map<string, number>, date: string): number =>
    midnights.get(date)! - midnights.get(all[0]!.date)!;
  eachOf(rows, cursor, (_, index) => {
    const { date } = all[index]!;
    const alternative = alternatives.find(({ midnights }) => since(midnights, date) !== since(chosen!.midnights, date));
    if (!alternative) return;
    const [one, other] = [chosen!.order, alternative.order].map(patternOf);
    const keys = [chosen!.order, alternative.order]
      .filter((order) => order !== 'ymd')
      .map((order) => `dates: ${order}`);
    const advice =
      (takesDates ? `Beside file, write ${keys.join(' or ')}. Or call` : 'Call') +
      ` the column "date (${one})" or "date (${other})", or write dates as 2024-03-01`;
    throw new InputError(`${quote(date)} could be ${one} or ${other}. ${advice}`);
  });
  return chosen!.midnights;
}

function spanOf(midnights: Map<string, number>): number {
  const all = [...midnights.values()];
  return all.reduce((a, b) => Math.max(a, b)) - all.reduce((a, b) => Math.min(a, b));
}

function skipsYear(midnights: number[]): boolean {
  return midnights.some((midnight, index) => index > 0 && Math.abs(midnight - midnights[index - 1]!) >= 365 * DAY_S);
}

function patternOf(order: Order): string {
  return { ymd: 'yy/mm/dd', dmy: 'dd/mm/yy', mdy: 'mm/dd/yy' }[order];
}
