// The kinds of value in a scenario. Each takes text or a program's own value, and gives one normal form.
import * as z from 'zod';
import { InputError, KeyError, type KeyPath } from './errors.ts';
import { MAX_MISTAKES } from './limits.ts';
import { nearKey, quote } from './words.ts';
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

/** The part of JSON Schema, draft 7, that describes a scenario. */
export interface JsonSchema {
  description?: string | undefined;
  default?: unknown;
  type?: string | string[];
  enum?: readonly string[];
  pattern?: string;
  minimum?: number;
  maximum?: number;
  anyOf?: JsonSchema[];
  items?: JsonSchema;
  minItems?: number;
  maxItems?: number;
  properties?: Record<string, JsonSchema>;
  additionalProperties?: JsonSchema | false;
  required?: string[];
}

/** What a field takes, for the JSON Schema. It is kept by the field's input, which a refined copy shares. */
export const writtenForms = new WeakMap<object, JsonSchema | z.ZodType>();

/** Other readers of YAML take `3` for a number and `true` for a boolean, even where it is a node's name. */
const SCALAR: JsonSchema = { type: ['string', 'number', 'boolean'] };

function input(form: JsonSchema | z.ZodType): z.ZodUnknown {
  const schema = z.unknown();
  writtenForms.set(schema, form);
  return schema;
}

/** JSON Schema's patterns have no flag to ignore case. */
function inAnyCase(words: readonly string[]): JsonSchema {
  const either = words.join('|').replace(/[a-z]/g, (letter) => `[${letter}${letter.toUpperCase()}]`);
  return { type: 'string', pattern: `^\\s*(${either})\\s*$` };
}

/** A number may also be text, such as "0,5". */
function numeric(type: 'number' | 'integer', minimum: number, maximum: number): JsonSchema {
  return { type: [type, 'string'], minimum, maximum, pattern: '^[-+−\\d\\s.,eE]+$' };
}

export function field<T>(read: (text: string) => T, form = SCALAR): z.ZodType<T> {
  return input(form).transform((value, context) => {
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

export const flag = field(
  (value) => {
    if (/^(true|yes|on)$/i.test(value)) return true;
    if (/^(false|no|off)$/i.test(value)) return false;
    throw new InputError(`${quote(value)} is neither true nor false`);
  },
  { anyOf: [{ type: 'boolean' }, inAnyCase(['true', 'yes', 'on', 'false', 'no', 'off'])] },
);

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
  return field((value) => readNumber(value, least, most), numeric('number', least, most));
}

export function integer(least: number, most: number): z.ZodType<number> {
  return field((value) => readInteger(value, least, most), numeric('integer', least, most));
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
  return field(
    (value) => {
      const chosen = choices.find((each) => each === value.toLowerCase());
      if (chosen === undefined) throw new InputError(`${quote(value)} is not one of ${choices.join(', ')}`);
      return chosen;
    },
    { anyOf: [{ enum: choices }, inAnyCase(choices)] },
  );
}

/** A map of known keys. One left empty in a file counts as `{}`. */
export function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<z.output<z.ZodObject<Shape>>> {
  const keys = Object.keys(shape);
  const map = z.strictObject(shape, {
    error: (issue) => {
      if (issue.code !== 'unrecognized_keys') return `expected keys with values, such as { ${keys[0]}: … }`;
      // One issue holds all of a map's unknown keys. `validate` gives each its own line of this.
      return issue.keys
        .slice(0, MAX_MISTAKES + 1)
        .map((key) => `unknown key ${quote(key)}. ${adviceOn(key, keys)}`)
        .join('\n');
    },
  });
  return z.preprocess((value) => (isEmpty(value) ? {} : value), map);
}

function adviceOn(unknown: string, keys: string[]): string {
  if (/^\d/.test(unknown)) return 'Inside { }, a comma ends a value: write decimals with a point';
  const near = nearKey(unknown, keys);
  return near ? `The nearest valid key is ${quote(near)}` : `The keys here are ${keys.join(', ')}`;
}

/** One value, or else a map. A union would hide the message of the form that was meant. */
export function valueOrSection<Value, Map>(single: z.ZodType<Value>, map: z.ZodType<Map>): z.ZodType<Value | Map> {
  const either = input(z.union([single, map])).transform((value, context) => {
    const result = (isMap(value) ? map : single).safeParse(value);
    if (result.success) return result.data;
    for (const issue of result.error.issues) context.addIssue({ ...issue });
    return z.NEVER;
  });
  return either.register(innerSchemas, { inner: map });
}

export function list<T>(item: z.ZodType<T>, example: string): z.ZodType<T[]> {
  // Stops after a few bad items: a message for each of 100,000 would take seconds, and only those are shown.
  const items = z.array(input(item), { error: `expected a list, such as ${example}` }).transform((values, context) => {
    const read: T[] = [];
    let bad = 0;
    for (const [index, value] of values.entries()) {
      const result = item.safeParse(value);
      if (result.success) read.push(result.data);
      else {
        for (const issue of result.error.issues) context.addIssue({ ...issue, path: [index, ...issue.path] });
        if (++bad > MAX_MISTAKES) break;
      }
    }
    return bad > 0 ? z.NEVER : read;
  });
  return z.preprocess((value) => (isEmpty(value) ? [] : value), items.register(innerSchemas, { inner: item }));
}

/** Throws one mistake, which carries the others. Unknown keys come first. */
export function validate<T>(schema: z.ZodType<T>, value: unknown): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const { issues } = result.error;
  const unknown = issues
    .filter((issue) => issue.code === 'unrecognized_keys')
    .flatMap(({ path, message, keys }) =>
      message.split('\n').map((reason, index) => new KeyError(path as KeyPath, reason, keys[index])),
    );
  // A mistyped key also makes another seem missing, and its map incomplete.
  const mistyped = new Set(unknown.map(({ path }) => path.join('.')));
  const follows = (path: KeyPath): boolean =>
    mistyped.has(path.join('.')) || (valueAt(value, path) === undefined && mistyped.has(path.slice(0, -1).join('.')));
  const rest = issues.filter(({ path }) => !follows(path as KeyPath)).slice(0, MAX_MISTAKES + 1);
  const [first, ...others] = [...unknown, ...rest.map(({ path, message }) => new KeyError(path as KeyPath, message))];
  throw new KeyError(first!.path, first!.reason, first!.key, others);
}

export function valueAt(tree: unknown, path: KeyPath): unknown {
  return path.reduce(
    (node, step) => (typeof node === 'object' && node && Object.hasOwn(node, step) ? Object(node)[step] : undefined),
    tree,
  );
}

export function isMap(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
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
