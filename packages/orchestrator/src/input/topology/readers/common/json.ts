import { InputError } from '../../../../base/errors.ts';
import { lineAt } from '../../../../base/text.ts';
import type { ParseState } from './parse-state.ts';

/** The parser holds all of it in memory. Ten thousand nodes need a quarter of this. */
const LARGEST_MB = 16;

export function parseJson(text: string, state: ParseState): unknown {
  if (text.length > LARGEST_MB * 2 ** 20) throw new InputError(`JSON has a limit of ${LARGEST_MB} MB`);
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(String(error))?.[1];
    if (position !== undefined) state.line = lineAt(text, Number(position));
    throw new InputError('the JSON is cut short or malformed. It allows no comments, and no comma before a bracket');
  }
}

export function textOf(value: unknown): string {
  return typeof value === 'string' ? value.trim() : value === undefined || value === null ? '' : JSON.stringify(value);
}
