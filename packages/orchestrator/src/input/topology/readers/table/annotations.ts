// What NetworkX and RIOT write after a row's names. It is taken off first, since it holds commas and spaces.
import { InputError } from '../../../../base/errors.ts';
import { quote } from '../../../../base/words.ts';
import type { ParseState } from '../common/parse-state.ts';
import { COMMENT_START, type Separator } from '../../../table/rows.ts';

export interface Annotated {
  /** The text without annotations. Lines keep their numbers. */
  text: string;
  /** By line: whether it had an annotation. Only an edge list has any. */
  marked: boolean[];
  /** The separator found before NetworkX's dictionaries, if there are any. */
  separator?: Separator;
  /** Each Python dictionary from after its opening brace, by line. */
  dictionaries: (string | undefined)[];
}

const ANY = /[ \t,;|]\{(?:\}[ \t]*(?:#.*)?$|'[^'\n]*':|"[^"\n]*":)|[ \t]:=[ \t]|^\(\d+, \d/m;
const DICTIONARY_START = /([ \t,;|]) ?\{(?=['"}\d])/;
/** RIOT's way to give a node a MAC address. */
const PIN = /^(\s*\S+)[ \t]+:=[ \t]+[\da-f:]+/i;
/** NetworkX names the nodes of a grid "(0, 1)", and does not quote them. */
const TUPLES = /^(\([^()]*\))([ \t,;|])(\([^()]*\))/;
const TOKEN = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[^'"()[\]{},:]+|./g;

export function withoutAnnotations(text: string, state: ParseState): Annotated {
  const annotated: Annotated = { text, marked: [], dictionaries: [] };
  if (!ANY.test(text)) return annotated;
  const lines = text.split('\n').map((content, index) => {
    if (COMMENT_START.test(content)) return content;
    state.line = index + 1;
    const names = namesOf(content, annotated, state).replace(TUPLES, '"$1"$2"$3"');
    if (names !== content) annotated.marked[state.line] = true;
    return names;
  });
  state.line = undefined;
  return { ...annotated, text: lines.join('\n') };
}

function namesOf(content: string, annotated: Annotated, state: ParseState): string {
  if (PIN.test(content)) {
    state.ignore('pinned address');
    return content.replace(PIN, '$1');
  }
  const start = DICTIONARY_START.exec(content);
  const names = content.slice(0, start?.index);
  // Inside a quoted cell or a comment, a brace is text.
  if (!start || names.split('"').length % 2 === 0 || /\s#\s/.test(names)) return content;
  annotated.separator ??= start[1] as Separator;
  annotated.dictionaries[state.line!] = content.slice(start.index + start[0].length);
  return names;
}

/** `text` is what follows the opening brace. Values are text without their quotes, as a table's cells are. */
export function eachEntry(text: string, visit: (name: string, value: string) => void): void {
  let [depth, name, item] = [0, '', ''];
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (depth === 0 && token === ':') [name, item] = [item, ''];
    else if (depth === 0 && (token === ',' || token === '}')) {
      if (name !== '') visit(unwrapped(name), unwrapped(item));
      else if (item.trim() !== '')
        throw new InputError(`${quote(item.trim())} is not an attribute, such as 'loss': 0.1`);
      [name, item] = ['', ''];
      if (token === ',') continue;
      const rest = text.slice(index + 1);
      if (/^[\s,;|]*(?:#|$)/.test(rest)) return;
      throw new InputError(`${quote(rest.trim())} stands after the attributes, which must end the row`);
    } else {
      if ('([{'.includes(token)) depth++;
      if (')]}'.includes(token)) depth--;
      item += token;
    }
  }
  throw new InputError('the attributes are cut short: their } is missing');
}

/** NumPy 2 prints its numbers as np.float64(0.1). */
function unwrapped(text: string): string {
  return text
    .trim()
    .replace(/^np\.\w+\((.*)\)$/, '$1')
    .replace(/^(['"])(.*)\1$/, '$2');
}
