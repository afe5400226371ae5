import { SaxesParser } from 'saxes';
import { InputError } from '../../../../base/errors.ts';
import { printable, quote } from '../../../../base/words.ts';
import { lineAt } from '../../../../base/text.ts';
import { checkEdgeCount, type ParseState } from '../common/parse-state.ts';
import { CoojaReader } from './cooja.ts';
import type { Element, ElementReader } from './element.ts';
import { GraphMlReader } from './graphml.ts';
import { figure } from '../../../../base/format.ts';

const DEEPEST = 100;
const MAX_ELEMENTS = 3_000_000;
const MAX_ATTRIBUTES = 100;
const PIECE = 2 ** 16;
/** Room for the pictures that editors embed. The parser's memory grows with a single tag or text. */
const LONGEST_RUN_MB = 4;
const LONGEST_TEXT = 4096;

/** GraphML or a Cooja simulation. Nothing that the file refers to is opened, and no entity is expanded. */
export function readXml(text: string, state: ParseState): void {
  checkEdgeCount(text, /<edge\b/g);
  const parser = new SaxesParser();
  // XML forbids space before its declaration, but pasting puts it there.
  const start = text.search(/\S/);
  const linesAbove = lineAt(text, start) - 1;
  let reader: ElementReader | undefined;
  let current: Element | undefined;
  let [depth, elements, lastTag] = [0, 0, 0];
  const fail = (message: string): never => {
    state.line = parser.line + linesAbove;
    throw new InputError(message);
  };
  const addText = (more: string): void => {
    if (current && current.text.length < LONGEST_TEXT)
      current.text = current.text ? current.text + more : more.trimStart();
  };

  parser.on('error', ({ message }) =>
    fail(`the XML is malformed: ${printable(message.replace(/^[\d:]+ |\.$/g, '').slice(0, 200))}`),
  );
  parser.on('doctype', (doctype) => {
    if (doctype.includes('<!ENTITY')) fail('the file defines XML entities, which are refused. Write their text out');
  });
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('opentag', ({ name, attributes, isSelfClosing }) => {
    if (++depth > DEEPEST) fail(`elements are nested deeper than the limit of ${DEEPEST}`);
    if (++elements > MAX_ELEMENTS) fail(`there are more elements than the limit of ${figure(MAX_ELEMENTS)}`);
    if (parser.position - lastTag > LONGEST_TEXT && Object.keys(attributes).length > MAX_ATTRIBUTES) {
      fail(`a tag has more attributes than the limit of ${MAX_ATTRIBUTES}`);
    }
    lastTag = parser.position;
    state.line = parser.line + linesAbove;
    current = { name: name.slice(name.indexOf(':') + 1), attributes, parent: current, text: '', line: state.line };
    if (!reader) {
      reader = readerFor(current.name, state);
      if (!isSelfClosing) checkEnd(text, name, state);
    }
    reader.open(current);
  });
  parser.on('closetag', () => {
    const element = current!;
    element.text = element.text.trimEnd();
    state.line = element.line;
    reader!.close(element);
    current = element.parent;
    depth--;
  });

  for (let offset = start; offset < text.length; offset += PIECE) {
    parser.write(text.slice(offset, offset + PIECE));
    if (offset - start - lastTag > LONGEST_RUN_MB * 2 ** 20)
      fail(`a tag or a text is longer than the limit of ${LONGEST_RUN_MB} MB`);
  }
  parser.close();
  state.line = undefined;
  reader!.finish();
}

function readerFor(root: string, state: ParseState): ElementReader {
  if (root === 'graphml') return new GraphMlReader(state);
  if (root === 'simconf') return new CoojaReader(state);
  throw new InputError(`the XML begins with ${quote(root)}. GraphML begins with "graphml", and Cooja with "simconf"`);
}

/** Detects a truncated file from its end, without parsing all of it first. */
function checkEnd(text: string, root: string, state: ParseState): void {
  if (text.lastIndexOf(`</${root}`) >= 0) return;
  state.line = lineAt(text, text.length);
  throw new InputError(`the file is cut short: </${root}> is missing`);
}
