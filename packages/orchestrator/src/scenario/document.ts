import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from 'yaml';
import { InputError, messageOf } from '../errors.ts';
import type { KeyPath } from './place.ts';

export interface Parsed {
  value: unknown;
  /** The line of the key at `path`, or of the nearest one above it that was written. */
  lineOf(path: KeyPath): number;
}

/** YAML or JSON. Every scalar stays text, so that a node can be called `007` or `no`. */
export function parseYaml(text: string, source: string): Parsed {
  const lines = new LineCounter();
  const document = parseDocument(text, { schema: 'failsafe', lineCounter: lines, prettyErrors: false });
  const [fault] = document.errors;
  if (fault) throw new InputError(`${source}:${lines.linePos(fault.pos[0]).line}: ${fault.message}`);
  try {
    return { value: document.toJS(), lineOf: (path) => lines.linePos(offsetOf(document.contents, path, 0)).line };
  } catch (error) {
    throw new InputError(`${source}: ${messageOf(error)}`);
  }
}

function offsetOf(node: unknown, [key, ...rest]: KeyPath, offset: number): number {
  const pair = isMap(node) ? node.items.find((item) => isScalar(item.key) && item.key.value === key) : undefined;
  const item = isSeq(node) && typeof key === 'number' ? node.items[key] : undefined;
  const start = pair?.key ?? item;
  return isNode(start) ? offsetOf(pair ? pair.value : item, rest, start.range?.[0] ?? offset) : offset;
}
