import { InputError } from '../../../base/errors.ts';
import { readText } from '../../../base/text.ts';
import type { Graph, Understanding } from '../graph.ts';
import { Reading, type TopologyFileOptions } from './common/reading.ts';

export type { TopologyFileOptions };

const HEAD_CHARACTERS = 65_536;
const DOT_COMMENT = /\/\*[^]*?(?:\*\/|$)|(?:\/\/|#).*/g;
const DOT_START = /^\s*(?:strict\s+)?(?:di)?graph\b\s*(?:(?:"[^"]*"|[^\s{"]+)\s*)?\{/i;
const NODE_LIST_START = /^\s*(?:\[\s*\{|\{[^]*"(?:items|nodes)"\s*:\s*\[)/i;
/** A line of JSON with a row below it. */
const K7_START = /^\s*\{.*\}[ \t]*\n\s*[\w"]/;
const FOREIGN_START =
  /^\s*(?:graph\s*\[|Creator\s+"|\*vertices\b|%%MatrixMarket|\[\s*[[{]|(?:---\s+)?topology\s*:(?:\s+\{|\s*\n\s+\w+:))/i;

export async function readTopologyFile(
  path: string,
  options: TopologyFileOptions,
): Promise<{ graph: Graph; understanding: Understanding }> {
  const text = await readText(path);
  if (!/\S/.test(text)) throw new InputError(`${path} is empty`);
  const reading = new Reading(options);
  try {
    const read = await readerFor(path, text.slice(0, HEAD_CHARACTERS));
    read(text, reading);
    return reading.finish();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${path}${reading.line === undefined ? '' : `:${reading.line}`}: ${error.message}`);
  }
}

/** By content first, since files get renamed. Each parser is loaded only when a file needs it. */
async function readerFor(path: string, head: string): Promise<(text: string, reading: Reading) => void> {
  const extension = /\.(\w+)(?:\.gz)?$/i.exec(path)?.[1]?.toLowerCase() ?? '';
  const code = head.replace(DOT_COMMENT, ' ');
  if (DOT_START.test(code) || ['dot', 'gv'].includes(extension)) return (await import('./dot/dot.ts')).readDot;
  if (/^\s*<(?:[?!]|graphml|simconf|\w+\s+xmlns)/.test(head) || ['graphml', 'csc', 'xml'].includes(extension)) {
    return (await import('./xml/xml.ts')).readXml;
  }
  const json = NODE_LIST_START.test(code) || (extension === 'json' && /^\s*[[{]/.test(code));
  if (json && !K7_START.test(code)) return (await import('./node-list.ts')).readNodeList;
  if (/^\s*\{\s*["}]/.test(code) || extension === 'k7') return (await import('./table/k7.ts')).readK7;
  if (FOREIGN_START.test(code)) {
    const advice = /^\s*(?:---\s+)?topology/.test(code)
      ? 'It looks like a scenario, which is run directly and whose name ends in .yaml'
      : 'Save the graph as GraphML or as an edge list';
    throw new InputError(`this is not an edge list, a list of positions, DOT, GraphML, Cooja or k7. ${advice}`);
  }
  return (await import('./table/table.ts')).readTable;
}
