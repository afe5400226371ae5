// Finds a column by the words of its heading.
import { InputError } from '../../base/errors.ts';
import { listed, quote } from '../../base/words.ts';

/** In lower case and without accents: "Température_C" and "temperatureC" give the same two words. */
export function wordsOf(text: string): string[] {
  const plain = text.replace(/º/g, '°').normalize('NFKD').replace(/\p{M}/gu, '');
  const spaced = plain.replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ');
  return spaced.toLowerCase().match(/\p{L}+/gu) ?? [];
}

export function hasWord(heading: string, word: RegExp): boolean {
  return wordsOf(heading).some((each) => word.test(each));
}

/** Tests the whole heading, as its words with a space between them. */
export function isCalled(heading: string, name: RegExp): boolean {
  return name.test(wordsOf(heading).join(' '));
}

export function columnsWhere(header: string[], test: (heading: string) => boolean): number[] {
  return [...header.keys()].filter((column) => test(header[column]!));
}

/** The one column among the candidates. Of several, the one whose heading is exactly `name`, or else an error. */
export function onlyColumn(
  header: string[],
  candidates: number[],
  { name, holds = name, advice = '' }: { name: string; holds?: string; advice?: string },
): number | undefined {
  const exact = candidates.filter((column) => header[column]!.toLowerCase() === name);
  if (candidates.length < 2 || exact.length === 1) return exact[0] ?? candidates[0];
  const headings = listed(candidates.map((column) => quote(header[column]!)));
  throw new InputError(`each of ${headings} could be the ${holds}. Call just one of them ${name}${advice}`);
}

export function isNumber(cell: string): boolean {
  return /^[+−-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?$/i.test(cell);
}
