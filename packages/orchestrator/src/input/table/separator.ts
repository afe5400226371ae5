import { COMMENT_START, type Separator } from './rows.ts';

/** In order of preference, since commas also occur in numbers and names. Spaces are the last resort. */
export const SEPARATORS = [';', '\t', ',', '|'] as const;
const SAMPLE_LINES = 200;
const DECIMAL_COMMA = /^[+-]?\d+,\d+[^,\d]*(?:\d+)?$/;
/** A number after a space, inside what would be one cell between tabs. */
const SPACED_NUMBER = /(?:^|\t)(?:[-\d.,]+ +[-\d.,]+|\S+ +[01][.,]\d+)(?:[\t ]|$)/;

/** The separator that splits the most lines. It must split more than spaces do, or else give a header. */
export function findSeparator(text: string, headerScore: (cells: string[]) => number): Separator {
  const lines = firstLines(text);
  const givesHeader = (separator: Separator): boolean =>
    lines.slice(0, 20).some((line) => headerScore(line.split(separator).filter((cell) => cell.trim())) > 0);
  let best: { separator: Separator; count: number } = { separator: ' ', count: 0 };
  for (const separator of SEPARATORS) {
    const count = lines.filter((line) => separates(separator, line)).length;
    const spaced = lines.filter((line) => !separates(separator, line) && /\s/.test(line.trim())).length;
    if (count > best.count && (count >= spaced || givesHeader(separator))) best = { separator, count };
  }
  if (best.separator !== '\t' || givesHeader('\t')) return best.separator;
  // Typed files mix tabs and spaces. Saved ones have tabs only, and may have spaces in names.
  const spacedNames = lines.some((line) => /^\S+ +[^\t]*\S *\t/.test(line));
  const mixed = lines.slice(1).some((line) => !line.includes('\t') && /\S +\S/.test(line));
  return !spacedNames && (mixed || lines.some((line) => SPACED_NUMBER.test(line))) ? ' ' : '\t';
}

/** Without comments, and with what is quoted masked. */
function firstLines(text: string): string[] {
  const lines: string[] = [];
  for (const [line] of text.matchAll(/.+/g)) {
    if (COMMENT_START.test(line) || line.trim() === '') continue;
    const masked = line.replace(/"[^"]*"/g, (cell) => cell.replace(/[\s;,|#]/g, '_').slice(1, -1));
    if (lines.push(masked.replace(/\s#\s.*/, '')) === SAMPLE_LINES) break;
  }
  return lines;
}

function separates(separator: Separator, line: string): boolean {
  if (separator === '\t') return /[^,|\s] *\t\s*\S|^\S[^\t,|]*\t\s*$/.test(line);
  if (!line.includes(separator)) return false;
  if (separator !== ',') return true;
  const [first, ...rest] = line.trim().split(/\s+/);
  const decimal = rest.length > 1 && rest.every((word) => !word.includes(',') || DECIMAL_COMMA.test(word));
  return first!.includes(',') || !decimal;
}
