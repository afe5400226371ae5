// The kinds of value in a scenario. Each takes text or a program's own value, and gives one normal form.
import { z } from 'zod';
import { InputError, KeyError } from './errors.ts';
import { nearest, quote } from './words.ts';
import {
  formatDuration,
  formatProbability,
  parseDbm,
  parseDecibels,
  parseDuration,
  formatSignedDuration,
  parseLifetime,
  parseMilliampHours,
  parseMilliamps,
  parseNumber,
  parsePpm,
  parseProbability,
  parseSigned,
} from './units.ts';
import { withDigits } from './format.ts';

/** Records the schema that a transform applies internally, so that code which lists a scenario's keys can find it. */
export const innerSchemas = z.registry<{ inner: unknown }>();

export function field<T>(read: (text: string) => T): z.ZodType<T> {
  return z.unknown().transform((value, context) => {
    try {
      return read(textOf(value));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      context.addIssue(error.message);
      return z.NEVER;
    }
  });
}

export const text = field((value) => value);
export const probability = field((value) => formatProbability(parseProbability(value)));

export const flag = field((value) => {
  if (/^(true|yes|on)$/i.test(value)) return true;
  if (/^(false|no|off)$/i.test(value)) return false;
  throw new InputError(`${quote(value)} is neither true nor false`);
});

export function duration(least = '0s', most = '30d'): z.ZodType<string> {
  const [leastNs, mostNs] = [parseDuration(least), parseDuration(most)];
  return field((value) => formatDuration(within(value, parseDuration(value), [leastNs, least], [mostNs, most])));
}

export function ppm(most: number): z.ZodType<string> {
  return field((value) => `${within(value, parsePpm(value), [0, '0ppm'], [most, `${most}ppm`])}ppm`);
}

export function signedPpm(most: number): z.ZodType<string> {
  return field(
    (value) => `${within(value, parseSigned(value, parsePpm), [-most, `-${most}ppm`], [most, `${most}ppm`])}ppm`,
  );
}

export function signedDuration(most: string): z.ZodType<string> {
  const mostNs = parseDuration(most);
  return field((value) => {
    const ns = within(value, parseSigned(value, parseDuration), [-mostNs, `-${most}`], [mostNs, most]);
    return formatSignedDuration(ns);
  });
}

export function dbm(least: number, most: number): z.ZodType<string> {
  return field((value) => `${within(value, parseDbm(value), [least, `${least}dBm`], [most, `${most}dBm`])}dBm`);
}

export function decibels(most: number): z.ZodType<string> {
  return field((value) => `${within(value, parseDecibels(value), [0, '0dB'], [most, `${most}dB`])}dB`);
}

export const current = field((value) => `${within(value, parseMilliamps(value), [0, '0mA'], [1000, '1A'])}mA`);

export const capacity = field(
  (value) => `${within(value, parseMilliampHours(value), [0.001, '1uAh'], [1e6, '1000Ah'])}mAh`,
);

export const lifetime = field((value) =>
  formatDuration(within(value, parseLifetime(value), [1e9, '1s'], [parseLifetime('100y'), '100y'])),
);

export const volts = field((value) => readNumber(value.replace(/\s*v$/i, ''), 0.1, 100));

export function number(least: number, most: number): z.ZodType<number> {
  return field((value) => readNumber(value, least, most));
}

export function integer(least: number, most: number): z.ZodType<number> {
  return field((value) => readInteger(value, least, most));
}

export function readNumber(value: string, least: number, most: number): number {
  const read = parseNumber(value);
  // Writing a limit out takes far longer than reading a number, and is needed only for a refusal.
  if (read >= least && read <= most) return read;
  return within(value, read, [least, withDigits(least)], [most, withDigits(most)]);
}

export function readInteger(value: string, least: number, most: number): number {
  const read = readNumber(value, least, most);
  if (!Number.isInteger(read)) throw new InputError(`${quote(value)} is not a whole number`);
  return read;
}

export function choice<const T extends string>(choices: readonly T[]): z.ZodType<T> {
  return field((value) => {
    const chosen = choices.find((each) => each === value.toLowerCase());
    if (chosen === undefined) throw new InputError(`${quote(value)} is not one of ${choices.join(', ')}`);
    return chosen;
  });
}

/** A map of known keys. One left empty in a file counts as `{}`. */
export function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<z.output<z.ZodObject<Shape>>> {
  const keys = Object.keys(shape);
  const map = z.strictObject(shape, {
    error: (issue) => {
      if (issue.code !== 'unrecognized_keys') return `expected keys with values, such as { ${keys[0]}: … }`;
      const key = issue.keys[0]!;
      const advice = /^\d/.test(key)
        ? 'Inside { }, a comma ends a value: write decimals with a point'
        : `The nearest valid key is ${quote(nearest(key, keys))}`;
      return `unknown key ${quote(key)}. ${advice}`;
    },
  });
  return z.preprocess((value) => (isEmpty(value) ? {} : value), map);
}

/** One value, or else a map. A union would hide the message of the form that was meant. */
export function valueOrSection<Value, Map>(single: z.ZodType<Value>, map: z.ZodType<Map>): z.ZodType<Value | Map> {
  const either = z.unknown().transform((value, context) => {
    const isMap = typeof value === 'object' && value !== null && !Array.isArray(value);
    const result = (isMap ? map : single).safeParse(value);
    if (result.success) return result.data;
    for (const issue of result.error.issues) context.addIssue({ ...issue });
    return z.NEVER;
  });
  return either.register(innerSchemas, { inner: map });
}

export function list<T>(item: z.ZodType<T>, example: string): z.ZodType<T[]> {
  // Stops at the first bad item: a message for each of 100,000 would take seconds, and only one is shown.
  const items = z.array(z.unknown(), { error: `expected a list, such as ${example}` }).transform((values, context) => {
    const read: T[] = [];
    for (const [index, value] of values.entries()) {
      const result = item.safeParse(value);
      if (!result.success) {
        for (const issue of result.error.issues) context.addIssue({ ...issue, path: [index, ...issue.path] });
        return z.NEVER;
      }
      read.push(result.data);
    }
    return read;
  });
  return z.preprocess((value) => (isEmpty(value) ? [] : value), items.register(innerSchemas, { inner: item }));
}

/** Throws only one of the errors. An unknown key comes first, since a mistyped key also makes another seem missing. */
export function validate<T>(schema: z.ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const { issues } = result.error;
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0]!;
  const key = issue.code === 'unrecognized_keys' ? issue.keys[0] : undefined;
  throw new KeyError(issue.path as (string | number)[], issue.message, key);
}

export function isEmpty(value: unknown): boolean {
  return value === undefined || value === null || value === '';
}

function textOf(value: unknown): string {
  if (typeof value === 'number' || typeof value === 'boolean') return String(value);
  if (typeof value === 'string' && value.trim() !== '') return value.trim();
  if (typeof value !== 'object' || value === null) throw new InputError('needs a value');
  throw new InputError(`expected one value, not a ${Array.isArray(value) ? 'list' : 'map'}`);
}

function within(written: string, value: number, least: [number, string], most: [number, string]): number {
  if (value < least[0]) throw new InputError(`${quote(written)} is below the limit of ${least[1]}`);
  if (value > most[0]) throw new InputError(`${quote(written)} is over the limit of ${most[1]}`);
  return value;
}
