import {
  COLLECTION_STYLE,
  EVENT_ID,
  type Event,
  getScalarValue,
  parseEvents,
  SCALAR_STYLE,
  YAMLException,
} from 'js-yaml';
import { InputError, type KeyPath } from '../../base/errors.ts';
import { counted, printable, quote } from '../../base/words.ts';
import { MAX_NODES } from '../../base/limits.ts';
import { BACKSLASH, slipAt } from './syntax-causes.ts';
import { lineAt } from '../../base/text.ts';

export interface Parsed {
  value: unknown;
  /** The line of the key at `path`, or of the nearest one above it that was written. */
  lineOf(path: KeyPath): number;
}

/** Keys and list items, with aliases written out. Room for 100,000 events or edges. */
const MOST_ENTRIES = 600_000;
const MOST_CHARACTERS = 16 * 2 ** 20;
const LONG_TEXT = 100;
const PATH_KEYS = ['file', 'module'];
const TOO_MANY = `more than the limit of ${counted(MOST_ENTRIES, 'key')} and items`;

/** YAML or JSON. Every scalar stays text, so that a node can be called `007` or `no`. */
export function parseYaml(written: string, source: string): Parsed {
  checkSize(written, source);
  const text = forgiven(written);
  const builder = new Builder(text, source, eventsOf(text, source));
  const value = builder.document();
  return { value, lineOf: (path) => lineAt(text, builder.offsetOf(path)) };
}

/** Mends what people type and strict YAML forbids. Lines keep their numbers. */
function forgiven(written: string): string {
  const text = written
    .replace(/^[ \t]*\/\/.*/gm, '')
    .replace(/(?:^|[:,-])[ ]*\u00a0[ \u00a0]*/gm, (blanks) => blanks.replaceAll('\u00a0', ' '))
    // YAML allows a tab before a bracket or a quote, but the parser takes it for indentation.
    .replace(/(?<=[:-]|&\w{1,40})[ \t]+(?=[[{"'&])/g, (blanks) => blanks.replaceAll('\t', ' '));
  // A closing bracket under its key should stand further in.
  return /^\s*\{/.test(text) ? text : text.replace(/^(?= *[\]}])/gm, ' '.repeat(16));
}

/** The parser holds the whole file as events, so what would be too many is counted first, by its punctuation. */
function checkSize(text: string, source: string): void {
  const advice = 'Keep a large network in a file of its own, under topology.file';
  if (text.length > MOST_CHARACTERS) {
    throw new InputError(
      `${source} is larger than the limit of ${MOST_CHARACTERS / 2 ** 20} MB for a scenario. ${advice}`,
    );
  }
  const marks = /[,[{]|[-?:]\s|^(?:---|\.\.\.)/gm;
  // An entry of a JSON map has a colon and a comma.
  for (let count = 0; marks.test(text); count++) {
    if (count > 1.5 * MOST_ENTRIES) throw new InputError(`${source} has ${TOO_MANY}. ${advice}`);
  }
}

function eventsOf(text: string, source: string): Event[] {
  try {
    return parseEvents(text, {});
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    const offset = error.mark?.position ?? 0;
    const cut = offset >= text.trimEnd().length;
    const line = lineAt(text, cut ? text.trimEnd().length : offset);
    const slip = slipAt(text, line, error.reason);
    if (slip) throw new InputError(`${source}:${slip.line}: ${slip.cause}`);
    const reason = cut ? endReason(error.reason) : printable(error.reason.slice(0, 200));
    throw new InputError(`${source}:${line}: ${reason}`);
  }
}

function endReason(reason: string): string {
  if (/mapping (?:entry|key)/.test(reason)) return 'the last line is not a key, a colon and a value';
  return 'the text ends before a bracket or a quote is closed';
}

/** Makes plain values of the parser's events. */
class Builder {
  private next = 0;
  private offset = 0;
  private entries = 0;
  private readonly anchors = new Map<string, { value: unknown; entries: number }>();

  constructor(
    private readonly text: string,
    private readonly source: string,
    private readonly events: Event[],
  ) {}

  document(): unknown {
    let value: unknown = '';
    while (this.next++ < this.events.length) {
      const content = this.value();
      if (value === '') value = content;
      else if (content !== '') this.fail('a second document begins above this line. A file holds one scenario');
      this.next++;
    }
    return value;
  }

  /** Walks the events again, since only a message needs this. */
  offsetOf(path: KeyPath): number {
    let found = 0;
    [this.next, this.entries] = [1, 0];
    for (const wanted of path) {
      const type = this.events[this.next++]?.type;
      if (type !== EVENT_ID.MAPPING && type !== EVENT_ID.SEQUENCE) break;
      for (let index = 0; ; index++) {
        if (this.events[this.next]!.type === EVENT_ID.POP) return found;
        const start = startOf(this.events[this.next]!);
        if (wanted === (type === EVENT_ID.MAPPING ? this.value() : index)) {
          found = start < 0 ? found : start;
          break;
        }
        this.value();
      }
    }
    return found;
  }

  private value(): unknown {
    const event = this.events[this.next++]!;
    if (!('anchorStart' in event)) return '';
    this.offset = Math.max(this.offset, startOf(event));
    const anchor = event.anchorStart < 0 ? '' : this.text.slice(event.anchorStart, event.anchorEnd);
    if (event.type === EVENT_ID.ALIAS) return this.alias(anchor);
    const before = this.entries;
    let value: unknown;
    if (event.type === EVENT_ID.SCALAR) value = getScalarValue(this.text, event);
    else value = event.type === EVENT_ID.SEQUENCE ? this.list() : this.map(event.style === COLLECTION_STYLE.FLOW);
    // A long text costs as much as many entries each time that an alias repeats it.
    if (typeof value === 'string') this.entries += Math.floor(value.length / LONG_TEXT);
    if (anchor) this.anchors.set(anchor, { value, entries: this.entries - before });
    return value;
  }

  private alias(name: string): unknown {
    const anchor = this.anchors.get(name) ?? this.fail(`${quote(`*${name}`)} refers to no anchor above it`);
    this.entries += anchor.entries;
    if (this.entries > MOST_ENTRIES) this.fail(`aliases make this ${TOO_MANY}`);
    return anchor.value;
  }

  private hasEntry(): boolean {
    if (this.events[this.next]!.type === EVENT_ID.POP) {
      this.next++;
      return false;
    }
    if (++this.entries > MOST_ENTRIES) this.fail(`there are ${TOO_MANY}`);
    return true;
  }

  private list(): unknown[] {
    const items = [];
    while (this.hasEntry()) items.push(this.value());
    return items;
  }

  private map(inBraces: boolean): object {
    const entries = new Map<string, unknown>();
    let merged: object[] = [];
    while (this.hasEntry()) {
      const key = this.value();
      if (typeof key !== 'string') this.fail('a key is a word, not a list or a map');
      if (entries.has(key)) this.fail(`the key ${quote(key)} stands twice. Keep one`);
      if (entries.size === MAX_NODES) this.fail(`a map has more than the limit of ${counted(MAX_NODES, 'key')}`);
      if (PATH_KEYS.includes(key)) this.checkPath();
      let value = this.value();
      if (inBraces && typeof value === 'string') value += this.decimals();
      if (key !== '<<') entries.set(key, value);
      else merged = merged.concat(value as object);
    }
    if (merged.some((map) => typeof map !== 'object' || Array.isArray(map))) this.fail('<< merges only maps');
    return Object.fromEntries([...merged.reverse().flatMap((map) => Object.entries(map)), ...entries]);
  }

  /** "data\new.csv" is valid YAML, with a line break in it. */
  private checkPath(): void {
    const event = this.events[this.next]!;
    if (event.type !== EVENT_ID.SCALAR || event.style !== SCALAR_STYLE.DOUBLE_QUOTED) return;
    const written = this.text.slice(event.valueStart, event.valueEnd).replaceAll('\\\\', '');
    if (/\\[0abefnrtvLNP_]/.test(written)) this.fail(BACKSLASH);
  }

  /** To YAML, `{ delay: 3,3us }` has a second key, `3us`, with no value. No key of ours begins with a digit. */
  private decimals(): string {
    const [key, value] = [this.events[this.next]!, this.events[this.next + 1]];
    if (key.type !== EVENT_ID.SCALAR || key.style !== SCALAR_STYLE.PLAIN) return '';
    if (value?.type !== EVENT_ID.SCALAR || value.valueEnd > value.valueStart) return '';
    if (!/^\d,\d$/.test(this.text.slice(key.valueStart - 2, key.valueStart + 1))) return '';
    this.next += 2;
    return `,${getScalarValue(this.text, key)}`;
  }

  private fail(reason: string): never {
    throw new InputError(`${this.source}:${lineAt(this.text, this.offset)}: ${reason}`);
  }
}

/** Negative for a value that was left empty. */
function startOf(event: Event): number {
  if ('valueStart' in event) return event.valueStart;
  if ('start' in event) return event.start;
  return 'anchorStart' in event ? event.anchorStart : -1;
}
