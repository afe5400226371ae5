// Each parser throws an InputError that names the value. Its caller adds the location.
import { InputError } from './errors.ts';
import { quote } from './words.ts';

/** Largest first, for formatting. */
const DURATION_UNITS = { d: 86_400e9, h: 3600e9, m: 60e9, s: 1e9, ms: 1e6, us: 1e3, ns: 1 };
const UNIT_SPELLINGS: [RegExp, number][] = [
  [/^(?:w|weeks?)$/, 7 * DURATION_UNITS.d],
  [/^(?:d|days?)$/, DURATION_UNITS.d],
  [/^(?:h|hrs?|hours?)$/, DURATION_UNITS.h],
  [/^(?:m|mins?|minutes?)$/, DURATION_UNITS.m],
  [/^(?:s|secs?|seconds?)$/, DURATION_UNITS.s],
  [/^(?:ms|(?:m|milli)sec(?:ond)?s?)$/, DURATION_UNITS.ms],
  [/^(?:[uµμ]s|(?:[uµμ]|micro)sec(?:ond)?s?)$/, DURATION_UNITS.us],
  [/^(?:ns|(?:n|nano)sec(?:ond)?s?)$/, DURATION_UNITS.ns],
];
export const DAYS_A_YEAR = 365;
export const NS_A_DAY = DURATION_UNITS.d;
const UNITS_LISTED = 'ns, us, ms, s, m, h or d';
/** Between a unit and the next number: "1h30m", "1 hour, 30 minutes". The e of 1e3 is no unit. */
const BETWEEN_PARTS = /(?<=[a-z])(?<![\d.,]e)(?:,? and |, |\s*)(?=\d)/i;
const PLUS_MINUS = /±|\+\/?[-−]/;
const LEADING_PLUS_MINUS = new RegExp(`^\\s*(?:${PLUS_MINUS.source})`);
const QUANTITY = /^([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?)\s*([^\s\d.,]*)$/i;

/** A number with a point or a decimal comma, and the unit after it in lower case. Undefined for other text. */
function splitQuantity(text: string): { value: number; unit: string } | undefined {
  const [, digits, unit] = QUANTITY.exec(text.trim().replace('−', '-')) ?? [];
  if (digits === undefined) return undefined;
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(digits)) {
    const [decimal, thousands] = [digits.replace(',', '.'), digits.replace(',', '')];
    throw new InputError(`${quote(text)} could mean ${decimal} or ${thousands}. Write one of those`);
  }
  const value = Number(digits.replace(',', '.'));
  return Number.isFinite(value) ? { value, unit: unit!.toLowerCase() } : undefined;
}

export function parseNumber(text: string): number {
  const quantity = splitQuantity(text);
  if (quantity?.unit !== '') throw new InputError(`${quote(text)} is not a number`);
  return quantity.value;
}

/** In whole nanoseconds. */
export function parseDuration(text: string): number {
  if (PLUS_MINUS.test(text)) {
    throw new InputError(
      `${quote(text)} has a ±, but a duration is one value. A delay's standard deviation is links.jitter, without the ±`,
    );
  }
  let [total, lastScale] = [0, Infinity];
  for (const part of text.split(BETWEEN_PARTS)) {
    const { value, scale } = durationPart(part, text);
    if (scale >= lastScale) throw new InputError(`${quote(text)} must go from larger units to smaller, as in 1h30m`);
    [total, lastScale] = [total + value * scale, scale];
  }
  const ns = Math.round(total);
  if (ns === 0 && total > 0) throw new InputError(`${quote(text)} is shorter than the 1ns that time counts in`);
  return ns;
}

function durationPart(part: string, whole: string): { value: number; scale: number } {
  const quantity = splitQuantity(part);
  if (!quantity) throw new InputError(`${quote(whole)} is not a duration. Write a number and one of ${UNITS_LISTED}`);
  const { value, unit } = quantity;
  if (value < 0) throw new InputError(`${quote(whole)} is negative`);
  if (unit === '') {
    if (value === 0) return { value, scale: 0 };
    throw new InputError(`${quote(whole)} needs a unit${part === whole ? '' : ' after each number'}: ${UNITS_LISTED}`);
  }
  const scale = UNIT_SPELLINGS.find(([spelling]) => spelling.test(unit))?.[1];
  if (!scale) throw new InputError(`${quote(whole)} has an unknown unit. Use ${UNITS_LISTED}`);
  return { value, scale };
}

/** As `parseDuration`, and also in years. */
export function parseLifetime(text: string): number {
  const [, years] = /^(.*\d)\s*(?:y|yrs?|years?)$/i.exec(text) ?? [];
  // Whoever writes 6m for a battery means months, and any battery would last 6 minutes.
  if (/^[\d.,]+\s*(?:m|mo|months?)$/i.test(text))
    throw new InputError(`${quote(text)}: write a battery's life in days or years, such as 180d or 2y`);
  if (years === undefined) return parseDuration(text);
  return Math.round(tidy(parseNumber(years) * DAYS_A_YEAR) * NS_A_DAY);
}

/** Exact: `parseDuration` gives the same nanoseconds back. */
export function formatDuration(ns: number): string {
  for (const [unit, scale] of Object.entries(DURATION_UNITS)) {
    if (ns >= scale && (scale <= 1e9 || ns % scale === 0)) return `${ns / scale}${unit}`;
  }
  return '0s';
}

export function formatSignedDuration(ns: number): string {
  return `${ns < 0 ? '-' : ''}${formatDuration(Math.abs(ns))}`;
}

export function parseProbability(text: string): number {
  const quantity = splitQuantity(text);
  if (!quantity || (quantity.unit !== '' && quantity.unit !== '%')) {
    throw new InputError(`${quote(text)} is not a probability. Write it as 10% or 0.1`);
  }
  const probability = tidy(quantity.unit === '%' ? quantity.value / 100 : quantity.value);
  if (probability >= 0 && probability <= 1) return probability;
  if (quantity.unit === '' && probability > 1 && probability <= 100) {
    throw new InputError(`${quote(text)} is more than 1. Write ${probability}% or ${tidy(probability / 100)}`);
  }
  throw new InputError(`${quote(text)} is not between 0% and 100%`);
}

export function formatProbability(probability: number): string {
  return `${tidy(probability * 100)}%`;
}

/** Data sheets give a tolerance as ±50 ppm, which is what 50ppm means here. */
export function parsePpm(text: string): number {
  const quantity = splitQuantity(text.replace(LEADING_PLUS_MINUS, ''));
  if (quantity?.value === 0 && quantity.unit === '') return 0;
  if (!quantity || (quantity.unit !== 'ppm' && quantity.unit !== 'ppb')) {
    throw new InputError(`${quote(text)} needs a number and the unit ppm or ppb`);
  }
  if (quantity.value < 0) throw new InputError(`${quote(text)} is negative`);
  return quantity.unit === 'ppm' ? quantity.value : tidy(quantity.value / 1000);
}

/** A quantity that may have a sign, by a parser that takes none. */
export function parseSigned(text: string, parse: (text: string) => number): number {
  if (PLUS_MINUS.test(text)) throw new InputError(`${quote(text)} has a ±, but this is one exact value`);
  const [, sign, rest] = /^\s*([+−-]?)(?![+−-])(.*)$/s.exec(text) ?? [];
  if (rest === undefined) throw new InputError(`${quote(text)} has two signs`);
  return sign && sign !== '+' ? 0 - parse(rest) : parse(rest);
}

/** `units` gives the size of each spelling, in lower case. */
function parseQuantity(text: string, units: Record<string, number>, example: string): number {
  const quantity = splitQuantity(text);
  if (!quantity || !Object.hasOwn(units, quantity.unit)) {
    throw new InputError(`${quote(text)} needs a number and a unit, such as ${example}`);
  }
  return tidy(quantity.value * units[quantity.unit]!);
}

export function parseMilliamps(text: string): number {
  return parseQuantity(text, { a: 1000, ma: 1, ua: 0.001, µa: 0.001, μa: 0.001 }, '24mA');
}

export function parseMilliampHours(text: string): number {
  return parseQuantity(text, { ah: 1000, mah: 1, uah: 0.001, µah: 0.001, μah: 0.001 }, '2500mAh');
}

export function parseDbm(text: string): number {
  return parseQuantity(text, { dbm: 1 }, '-81dBm');
}

export function parseDecibels(text: string): number {
  return parseQuantity(text, { db: 1 }, '6dB');
}

/** Drops the last bits that scaling by a power of ten disturbs, so that 7% and 0.07 are one number. */
function tidy(value: number): number {
  return Number(value.toPrecision(14));
}
