// The one place where numbers, percentages and times become text for people. It runs in the browser too.
// Values in CSV and JSON files are rounded by numbers.ts, and those in a scenario are written by units.ts.

const NOT_MEASURED = 'not measured';

/** Three significant digits, but never fewer than the whole part has. Large values in µs are given in ms or s. */
export function figure(value: number | null, unit = ''): string {
  if (value === null) return NOT_MEASURED;
  if (unit === 'µs' && Math.abs(value) >= 999.5) return figure(...inLargerUnit(value));
  return `${Math.abs(value) >= 100 ? withDecimals(value, 0) : withDigits(value, 3)}${unit && ' '}${unit}`;
}

/** At most this many significant digits. The default shows a count or a limit in full. */
export function withDigits(value: number, digits = 16): string {
  return value.toLocaleString('en-US', { maximumSignificantDigits: digits });
}

/** Exactly this many decimals, so that a column lines up. */
export function withDecimals(value: number, decimals: number): string {
  return value.toLocaleString('en-US', { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

/** For an axis, where there is little room: 10,000 becomes 10K. */
export function compact(value: number): string {
  const notation = Math.abs(value) >= 1e4 ? 'compact' : 'standard';
  return value.toLocaleString('en-US', { maximumSignificantDigits: 6, notation });
}

export function megabytes(bytes: number): string {
  return figure(bytes / 2 ** 20, 'MB');
}

/** A small share has three significant digits. A large one is rounded down, so that 100% means all. */
export function percent(share: number | null): string {
  if (share === null) return NOT_MEASURED;
  return `${share < 0.1 ? figure(100 * share) : Math.floor(share * 10_000 + 1e-9) / 100}%`;
}

/** For how much of a run is done or judged. It is rounded down too. */
export function wholePercent(share: number): string {
  return `${Math.floor(100 * share + 1e-9)}%`;
}

/** For a share that the user wrote, such as a limit. */
export function exactPercent(share: number): string {
  return `${withDigits(100 * share, 12)}%`;
}

/** A relative change, which may exceed 100%, to two significant digits. */
export function percentChange(ratio: number): string {
  return `${withDigits(100 * ratio, 2)}%`;
}

/** A deviation in whole percent, with its sign. */
export function signedPercent(ratio: number): string {
  return ratio.toLocaleString('en-US', { style: 'percent', signDisplay: 'exceptZero' });
}

/** In µs, ms or s, whichever keeps the figure short. */
export function timeSpan(ns: number): string {
  return figure(ns / 1000, 'µs');
}

/** Not rounded. Large values are given in ms or s. */
export function exactMicroseconds(us: number): string {
  const [value, unit] = Math.abs(us) >= 1000 ? inLargerUnit(us) : [us, 'µs'];
  return `${withDigits(value, 15)} ${unit}`;
}

/** An instant of true time to the microsecond. It has no separators, since people search logs for it. */
export function timestamp(ns: number): string {
  return `${(ns / 1e9).toFixed(6)} s`;
}

/** True time as h:mm:ss. */
export function clockTime(seconds: number): string {
  const two = (value: number): string => String(Math.floor(value) % 60).padStart(2, '0');
  return `${Math.floor(seconds / 3600)}:${two(seconds / 60)}:${two(seconds)}`;
}

/** As `clockTime`, with the milliseconds if there are any. */
export function preciseClockTime(seconds: number): string {
  const ms = Math.round(seconds * 1000);
  return clockTime(ms / 1000) + (ms % 1000 > 0 ? `.${String(ms % 1000).padStart(3, '0')}` : '');
}

function inLargerUnit(us: number): [value: number, unit: string] {
  return Math.abs(us) >= 999_500 ? [us / 1e6, 's'] : [us / 1e3, 'ms'];
}
