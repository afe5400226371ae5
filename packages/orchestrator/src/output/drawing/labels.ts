import { printable } from '../../words.ts';

/** A user's text, cut to fit a drawing. */
export function shortened(text: string, most: number): string {
  const characters = Array.from(printable(text));
  return characters.length > most ? `${characters.slice(0, most - 1).join('')}…` : characters.join('');
}

/** An estimate for 12 px type that errs on the wide side, since the reader's font is not known. */
export function widthOf(text: string): number {
  const narrow = /[ !'(),.:;Iijlrtf|]/;
  const wide = /[%@A-Zmw\u{2000}-\u{10ffff}]/u;
  return Array.from(text).reduce((sum, each) => sum + (narrow.test(each) ? 5 : wide.test(each) ? 12 : 7.7), 0);
}
