import Papa from 'papaparse';
import { InputError } from '../../base/errors.ts';
import { counted, quote } from '../../base/words.ts';
import type { Cursor } from './cursor.ts';

/** A space stands for any run of spaces and tabs. */
export type Separator = ';' | ',' | '|' | '\t' | ' ';

export interface Row {
  line: number;
  /** Trimmed. The last is not empty. */
  cells: string[];
}

const LONGEST_LINE = 65_536;
const MAX_SEPARATORS = 12_000_000;
const IS_MARK = Uint8Array.from({ length: 128 }, (_, code) => Number(',;|\t "'.includes(String.fromCharCode(code))));
const [LINE_END, SPACE] = [10, 32];
export const COMMENT_START = /^\s*(?:#|\/\/|%)+/;
/** These begin with #, so in the first cell they would turn the row into a comment. */
const SHEET_ERROR = /^#(?:N\/A|NAME\?|(?:DIV\/0|REF|VALUE|NUM|NULL)!)/;
const BLANKS = /("[^"\n]*")|[\t\u00a0 ]{2,}|[\t\u00a0]/g;
const LINE_WITH_COMMENT = /^[ \t]*(?:\/\/|%).*|^.*#.*/gm;
/** Where spaces separate the cells, a unit belongs to the cell before it: "3.3 us", "delay (us)". */
const UNIT_APART = /^(?:%|[nuµμm]?s|[([].{1,12}[)\]])$/i;

/** Done before any parsing, so that a file past the limits costs little. */
export function checkSize(text: string, mostLines: number, cursor: Cursor): void {
  let [line, start, marks, previous] = [1, 0, 0, 0];
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code < 128 && IS_MARK[code] && (code !== SPACE || previous !== SPACE)) marks++;
    previous = code;
    if (at - start > LONGEST_LINE) {
      cursor.line = line;
      throw new InputError(`the line is longer than the limit of ${counted(LONGEST_LINE, 'character')}`);
    }
    if (code !== LINE_END) continue;
    start = at + 1;
    if (++line > mostLines && start < text.length) {
      throw new InputError(`the file is longer than the limit of ${counted(mostLines, 'line')}`);
    }
  }
  if (marks > MAX_SEPARATORS)
    throw new InputError(`the file is past the limit of ${counted(MAX_SEPARATORS, 'separator')} and quotes`);
}

/**
 * Removes comments, and the blanks that Papa Parse cannot handle: runs of spaces that separate, and spaces before an
 * opening quote. Lines keep their numbers.
 */
export function tidied(text: string, separator: Separator, cursor: Cursor): string {
  const beforeQuote = new RegExp(`(^|[${separator}]) +"(?!"[^${separator}\n])`, 'gm');
  const withoutBlanks = (piece: string): string =>
    separator === ' '
      ? piece.replace(BLANKS, (_, quoted?: string) => quoted ?? ' ')
      : piece.replace(beforeQuote, '$1"');
  // In pieces, because one replacement of millions of matches takes many times the text's size.
  const pieces: string[] = [];
  let changed = false;
  for (let [start, line] = [0, 1]; start < text.length; ) {
    const end = text.indexOf('\n', start + LONGEST_LINE) + 1 || text.length;
    const piece = text.slice(start, end);
    const tidy = withoutBlanks(withoutComments(piece, line, separator, cursor));
    changed ||= tidy !== piece;
    // The round trip flattens a string that is made of many parts.
    pieces.push(tidy === piece ? piece : Buffer.from(tidy).toString());
    for (; start < end; line++) start = text.indexOf('\n', start) + 1 || end;
  }
  return changed ? pieces.join('') : text;
}

function withoutComments(text: string, firstLine: number, separator: Separator, cursor: Cursor): string {
  if (!/#|^[ \t]*(?:\/\/|%)/m.test(text)) return text;
  let [line, passed] = [firstLine, 0];
  return text.replace(LINE_WITH_COMMENT, (content: string, offset: number) => {
    for (let end; (end = text.indexOf('\n', passed)) >= 0 && end < offset; passed = end + 1) line++;
    cursor.line = line;
    const error = SHEET_ERROR.exec(content)?.[0];
    if (error) throw new InputError(`${quote(error)} is a spreadsheet's error. Mend the cell, or remove the row`);
    const start = COMMENT_START.test(content) ? 0 : trailingComment(content, separator);
    if (start < 0) return content;
    cursor.ignore('comment');
    return content.slice(0, start);
  });
}

function trailingComment(content: string, separator: Separator): number {
  let quoted = false;
  for (let at = 0; at < content.length; at++) {
    if (content[at] === '"') quoted = !quoted;
    if (quoted || content[at] !== '#') continue;
    const [before, after = ' '] = [content[at - 1]!, content[at + 1]];
    if (before !== ' ' && before !== '\t' && before !== separator) continue;
    if (separator === ' ' || /[\s#]/.test(after)) return at;
    // "Room #2" is a name, and so is a cell such as "#ff0000".
    if (before === separator || after === separator || /\d/.test(after)) continue;
    const rest = quote(content.slice(at));
    throw new InputError(`${rest} could be a comment or part of a name. Put a space after the #, or quote the name`);
  }
  return -1;
}

/** Visits each row of a tidied text that is not empty, with `cursor.line` set to it, until `visit` gives false. */
export function eachRow(
  text: string,
  separator: Separator,
  cursor: Cursor,
  visit: (cells: string[]) => boolean | void,
): void {
  const source = text.endsWith('\n') ? text : `${text}\n`;
  let [line, offset] = [1, 0];
  Papa.parse<string[]>(source, {
    delimiter: separator,
    newline: '\n',
    // The fast mode splits the whole text at once, which takes more memory.
    fastMode: false,
    step({ data, errors, meta }, parser) {
      cursor.line = line;
      for (; offset < meta.cursor; line++) offset = source.indexOf('\n', offset) + 1;
      if (errors.length > 0) {
        throw new InputError('a quote is not closed where its cell ends. Inside quotes, write a quote as ""');
      }
      const cells = separator === ' ' ? withUnitsJoined(data) : data.map((cell) => cell.trim());
      while (cells.at(-1) === '') cells.pop();
      if (cells.length > 0 && visit(cells) === false) parser.abort();
    },
  });
}

function withUnitsJoined(cells: string[]): string[] {
  const words: string[] = [];
  for (const cell of cells) {
    if (cell === '') continue;
    if ((words.length > 2 || (words.length > 1 && /^[([]/.test(cell))) && UNIT_APART.test(cell)) {
      words[words.length - 1] += ` ${cell}`;
    } else words.push(cell);
  }
  return words;
}
