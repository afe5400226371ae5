// The DOT parsers on npm are unsuitable: they turn 007 into 7, refuse valid DOT, or need 500 MB for 100,000 edges.
import { InputError } from '../../../../base/errors.ts';
import { counted, quote } from '../../../../base/words.ts';
import type { ParseState } from '../common/parse-state.ts';

const KEYWORD = /^(?:strict|graph|digraph|subgraph|node|edge)$/i;
/** Wider than DOT's names and numerals, which would split 3us and 1e3 in two. */
const WORD = /-?[\w.\u0080-\u009f\u00a1-\uffff]+%?/y;
const MAX_TOKENS = 10_000_000;
/** Longer text is a label or a picture, whose content is never used. */
const LONGEST_USED = 1000;
const PUNCTUATION = '{}[]=;,:+';

/** The tokens of a DOT file, one at a time. `state.line` is the line of the last one that was taken. */
export class Tokens {
  /** "name", "end", a keyword in lower case, or the punctuation itself. */
  kind = '';
  private text = '';
  private offset = 0;
  private line = 1;
  private count = 0;

  constructor(
    private readonly source: string,
    private readonly state: ParseState,
  ) {
    this.advance();
  }

  accept(kind: string): boolean {
    if (this.kind !== kind) return false;
    this.state.line = this.line;
    this.advance();
    return true;
  }

  expect(kind: string, wanted = quote(kind)): void {
    if (this.accept(kind)) return;
    if (this.kind === 'end') this.fail(`the file is cut short: ${wanted} should follow`);
    this.fail(`${wanted} should stand where ${quote(this.text)} does. Quote a name that is not a plain word`);
  }

  name(): string {
    let name = '';
    do {
      if (name.length < LONGEST_USED) name += this.text;
      this.expect('name', 'a name');
    } while (this.accept('+'));
    return name;
  }

  private advance(): void {
    this.skipBlanks();
    if (++this.count > MAX_TOKENS) this.fail(`the file is past the limit of ${counted(MAX_TOKENS, 'token')}`);
    const { source, offset } = this;
    const character = source[offset];
    if (character === undefined) return this.found('end', offset);
    if (PUNCTUATION.includes(character)) return this.found(character, offset + 1);
    if (character === '"') return this.quoted();
    if (character === '<') return this.html();
    if (source.startsWith('--', offset)) return this.found('--', offset + 2);
    if (source.startsWith('->', offset)) return this.found('->', offset + 2);
    WORD.lastIndex = offset;
    if (!WORD.test(source)) this.fail(`${quote(character)} has no meaning here. Quote a name that holds it`);
    this.found('name', WORD.lastIndex);
    if (source[this.offset] === '-' && /\w/.test(source[this.offset + 1] ?? '')) {
      const whole = /^-?[^\s;[]{1,40}/.exec(source.slice(offset, offset + 41))![0];
      this.fail(`${quote(whole)} would be two nodes in DOT. Quote a name that holds a hyphen`);
    }
    if (this.text.length > 3 && this.text.length < 9 && KEYWORD.test(this.text)) this.kind = this.text.toLowerCase();
  }

  private found(kind: string, end: number): void {
    this.kind = kind;
    this.text = this.source.slice(this.offset, end);
    this.offset = end;
  }

  private skipBlanks(): void {
    const { source } = this;
    for (;;) {
      const code = source.charCodeAt(this.offset);
      if (code <= 0x20 || code === 0xa0) {
        if (code === 0x0a) this.line++;
        this.offset++;
      } else if (code === 0x23 || (code === 0x2f && source[this.offset + 1] === '/')) {
        const end = source.indexOf('\n', this.offset);
        this.offset = end < 0 ? source.length : end;
      } else if (code === 0x2f && source[this.offset + 1] === '*') {
        const end = source.indexOf('*/', this.offset + 2);
        if (end < 0) this.fail('the comment that begins here is never closed');
        this.passTo(end + 2);
      } else return;
    }
  }

  private quoted(): void {
    const { source } = this;
    let end = this.offset + 1;
    for (; source[end] !== '"'; end += source[end] === '\\' ? 2 : 1) {
      if (end >= source.length) this.fail('the quote that begins here is never closed');
    }
    this.enclosed(end);
    if (this.text.length < LONGEST_USED) this.text = this.text.replaceAll('\\\n', '').replaceAll('\\"', '"');
  }

  private html(): void {
    let end = this.offset;
    for (let depth = 1; depth > 0; ) {
      const character = this.source[++end];
      if (character === undefined) this.fail('the < that begins here is never closed');
      if (character === '<') depth++;
      if (character === '>') depth--;
    }
    this.enclosed(end);
  }

  private enclosed(end: number): void {
    this.kind = 'name';
    this.text = this.source.slice(this.offset + 1, end);
    this.passTo(end + 1);
  }

  private passTo(end: number): void {
    for (; this.offset < end; this.offset++) if (this.source.charCodeAt(this.offset) === 0x0a) this.line++;
  }

  private fail(message: string): never {
    this.state.line = this.line;
    throw new InputError(message);
  }
}
