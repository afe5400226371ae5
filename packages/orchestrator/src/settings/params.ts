// `protocol.params`: free for a user's module, and declared by a built-in protocol.
import { type Params, PROTOCOLS } from '@floodlab/node-agent';
import * as z from 'zod';
import * as is from '../base/fields.ts';
import { atKey, InputError, KeyError } from '../base/errors.ts';
import { didYouMean, quote } from '../base/words.ts';

const MAX_PARAMS = 100;
const MAX_TEXT = 10_000;
const NAME = /^[a-z][\w-]{0,63}$/i;
/** Not `007`, which would lose its zeros. */
const NUMBER = /^[+-]?((0|[1-9]\d*)(\.\d*)?|\.\d+)(e[+-]?\d+)?$|^0x[\da-f]+$/i;

/** A file's values are all text, so a value's form gives its type, whether or not it is quoted. */
const value = is.field((text) => {
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  if (text.length > MAX_TEXT) throw new InputError('is over the limit of 10,000 characters');
  if (!NUMBER.test(text)) return text;
  if (!Number.isFinite(Number(text))) throw new InputError(`${quote(text)} is too large a number`);
  return Number(text) || 0;
});

export const paramsSchema: z.ZodType<Params> = z.preprocess(
  (given, context) => {
    const names = typeof given === 'object' && !Array.isArray(given) ? Object.keys(given ?? {}) : [];
    const odd = names.find((name) => !NAME.test(name));
    if (odd !== undefined)
      context.addIssue(`${quote(odd)} is no name: write a letter, then up to 63 letters, digits, _ or -`);
    if (names.length > MAX_PARAMS) context.addIssue(`has more than the limit of ${MAX_PARAMS} parameters`);
    return given || (given === 0 || given === false ? given : {});
  },
  z.record(z.string(), value, { error: 'expected keys with values, such as { gain: 0.5 }' }),
);

/** Refuses what a built-in protocol does not declare, and what is out of range. */
export function checkedParams(protocol: string, params: Params, path: (string | number)[]): Params {
  const declared = PROTOCOLS[protocol]?.parameters ?? {};
  const names = Object.keys(declared);
  const entries = Object.entries(params).map(([name, given]) => {
    if (!names.includes(name)) {
      const advice = didYouMean(name, names) || (names.length > 0 ? `. It has ${names.join(', ')}` : '. It has none');
      throw new KeyError([...path, 'params'], `${protocol} has no parameter ${quote(name)}${advice}`, name);
    }
    const { least, most, whole } = declared[name]!;
    const read = whole ? is.readInteger : is.readNumber;
    return [name, atKey([...path, 'params', name], () => read(String(given), least, most))];
  });
  return Object.fromEntries(entries);
}
