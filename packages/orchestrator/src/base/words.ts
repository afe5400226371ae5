import { closest, distance } from 'fastest-levenshtein';
import { withDigits } from './format.ts';

const LONGEST_QUOTE = 60;
/** In each match the first group is kept and the rest is hidden. They are broad, since a URL may be mistyped. */
const SECRETS = [
  /\b((?:redis|valkey)s?:\/+)(?!\/|\[USER:)(?:\S*|[^\s:]*:(?!\d+\b).*)(?=@)/gi,
  /(:\/\/[^\s:/@[]*:)\S*(?=@)/g,
  /([?&]password=)[^\s'"]+/gi,
];

/** A user's text inside a message: truncated, and with control characters escaped for the terminal. */
export function quote(text: string): string {
  // Hide passwords before truncating, since they cannot be recognised in half a URL.
  const whole = withoutPasswords(text);
  const short = whole.length > LONGEST_QUOTE ? `${whole.slice(0, LONGEST_QUOTE)}…` : whole;
  return `"${printable(short)}"`;
}

/** For any message that may repeat a URL of the user's. */
export function withoutPasswords(text: string): string {
  return SECRETS.reduce((shown, secret) => shown.replace(secret, '$1***'), text);
}

export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

export function counted(count: number, noun: string): string {
  return `${withDigits(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** The first few of a list that may be long. */
export function listed(items: readonly string[], most = 8): string {
  const shown = items.slice(0, most).map(printable).join(', ');
  return items.length > most ? `${shown} and ${items.length - most} more` : shown;
}

/** The choice that is most like a mistyped word. */
function nearest(word: string, choices: readonly string[]): string {
  const lower = choices.map((choice) => choice.toLowerCase());
  return choices[lower.indexOf(closest(word.slice(0, LONGEST_QUOTE).toLowerCase(), lower))]!;
}

/** The key that was probably meant: one with a few letters changed or swapped, or one that was cut short or run on. */
export function nearKey(word: string, keys: readonly string[]): string | undefined {
  if (word.length > LONGEST_QUOTE) return undefined;
  const typed = word.toLowerCase();
  const letters = (text: string): string => text.split('').sort().join('');
  const near = keys.filter((each) => {
    const key = each.toLowerCase();
    const sharesStart = Math.min(typed.length, key.length) >= 4 && (key.startsWith(typed) || typed.startsWith(key));
    return sharesStart || distance(typed, key) <= typed.length / 3 || letters(typed) === letters(key);
  });
  return near.length > 0 ? nearest(word, near) : undefined;
}

/** A hint to end a message with, or nothing if no choice is close. */
export function didYouMean(word: string, choices: readonly string[]): string {
  if (choices.length === 0 || word.length > LONGEST_QUOTE) return '';
  const best = nearest(word, choices);
  return distance(word.toLowerCase(), best.toLowerCase()) <= word.length / 3 ? `. Did you mean ${quote(best)}?` : '';
}

export function nodesCalled(nodes: readonly number[], names: readonly string[]): string {
  return `${nodes.length === 1 ? 'node' : 'nodes'} ${listed(nodes.map((node) => quote(names[node]!)))}`;
}
