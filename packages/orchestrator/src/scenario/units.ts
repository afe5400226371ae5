// Each parser throws an InputError that names the value. Its caller adds the place.
import { InputError } from '../errors.ts';
import { quote } from '../words.ts';

/** Largest first, for formatting. */
const DURATION_UNITS = { d: 86_400e9, h: 3600e9, m: 60e9, s: 1e9, ms: 1e6, us: 1e3, ns: 1 };
const NS_PER_UNIT = new Map([...Object.entries(DURATION_UNITS), ['min', 60e9], ['µs', 1e3], ['μs', 1e3]]);
const QUANTITY = /^([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?)\s*([^\s\d.,]*)$/i;

/** A number with a point or a decimal comma, and the unit after it in lower case. Undefined for other text. */
function splitQuantity(text: string): { value: number; unit: string } | undefined {
  const [, digits, unit] = QUANTITY.exec(text.trim()) ?? [];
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
  const quantity = splitQuantity(text);
  const units = 'ns, us, ms, s, m, h or d';
  if (!quantity) throw new InputError(`${quote(text)} is not a duration. Write a number and one of ${units}`);
  if (quantity.value < 0) throw new InputError(`${quote(text)} is negative`);
  if (quantity.unit === '') {
    if (quantity.value === 0) return 0;
    throw new InputError(`${quote(text)} needs a unit: ${units}`);
  }
  const scale = NS_PER_UNIT.get(quantity.unit);
  if (!scale) throw new InputError(`${quote(text)} has an unknown unit. Use ${units}`);
  const ns = Math.round(quantity.value * scale);
  if (ns === 0 && quantity.value > 0)
    throw new InputError(`${quote(text)} is shorter than the 1ns that time counts in`);
  return ns;
}

/** Exact: `parseDuration` gives the same nanoseconds back. */
export function formatDuration(ns: number): string {
  for (const [unit, scale] of Object.entries(DURATION_UNITS)) {
    if (ns >= scale && (scale <= 1e9 || ns % scale === 0)) return `${ns / scale}${unit}`;
  }
  return '0s';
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

export function parsePpm(text: string): number {
  const quantity = splitQuantity(text);
  if (quantity?.value === 0 && quantity.unit === '') return 0;
  if (!quantity || (quantity.unit !== 'ppm' && quantity.unit !== 'ppb')) {
    throw new InputError(`${quote(text)} needs a number and the unit ppm or ppb`);
  }
  if (quantity.value < 0) throw new InputError(`${quote(text)} is negative`);
  return quantity.unit === 'ppm' ? quantity.value : tidy(quantity.value / 1000);
}

/** Drops the last bits that scaling by a power of ten disturbs, so that 7% and 0.07 are one number. */
function tidy(value: number): number {
  return Number(value.toPrecision(14));
}
