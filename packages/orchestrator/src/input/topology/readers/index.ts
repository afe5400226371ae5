import { InputError } from '../../../base/errors.ts';
import { readText } from '../../../base/text.ts';
import { holdsMovement } from '../../mobility/detect.ts';
import type { Movement } from '../../mobility/movement.ts';
import { readMovement } from '../../mobility/read-movement.ts';
import type { Graph, TopologyFileInfo } from '../graph.ts';
import { ParseState, type TopologyFileOptions } from './common/parse-state.ts';
import { placeNodes } from './movement.ts';

export type { TopologyFileOptions };

const HEAD_CHARACTERS = 65_536;
const DOT_COMMENT = /\/\*[^]*?(?:\*\/|$)|(?:\/\/|#).*/g;
const DOT_START = /^\s*(?:strict\s+)?(?:di)?graph\b\s*(?:(?:"[^"]*"|[^\s{"]+)\s*)?\{/i;
const NODE_LIST_START = /^\s*(?:\[\s*\{|\{[^]*"(?:items|nodes)"\s*:\s*\[)/i;
const GEOJSON_START = /^\s*\{[^]*"(?:type"\s*:\s*"Feature(?:Collection)?"|features"\s*:\s*\[)/;
const GEOMETRY_START = /^\s*\{[^{]*"(?:coordinates|geometries)"\s*:\s*\[/;
/** A line of JSON with a row below it. */
const K7_START = /^\s*\{.*\}[ \t]*\n\s*[\w"]/;
const FOREIGN_START =
  /^\s*(?:graph\s*\[|Creator\s+"|\*vertices\b|%%MatrixMarket|\[\s*[[{]|(?:---\s+)?topology\s*:(?:\s+\{|\s*\n\s+\w+:))/i;

/** `movement` is what the file holds, if it has been read as `mobility.file` already. */
export async function readTopologyFile(
  path: string,
  options: TopologyFileOptions & { movement?: Movement | undefined },
): Promise<{ graph: Graph; fileInfo: TopologyFileInfo }> {
  if (options.movement) return placeNodes(path, options.movement, options);
  const text = await readText(path);
  if (!/\S/.test(text)) throw new InputError(`${path} is empty`);
  if (!options.columns && holdsMovement(path, text)) return placeNodes(path, readMovement(path, text), options);
  const state = new ParseState(options);
  try {
    const read = await readerFor(path, text.slice(0, HEAD_CHARACTERS));
    read(text, state);
    return state.finish();
  } catch (error) {
    throw state.locate(path, error);
  }
}

/** By content first, since files get renamed. Each parser is loaded only when a file needs it. */
async function readerFor(path: string, head: string): Promise<(text: string, state: ParseState) => void> {
  const extension = /\.(\w+)(?:\.gz)?$/i.exec(path)?.[1]?.toLowerCase() ?? '';
  const code = head.replace(DOT_COMMENT, ' ');
  if (DOT_START.test(code) || ['dot', 'gv'].includes(extension)) return (await import('./dot/dot.ts')).readDot;
  if (/^\s*<(?:[?!]|graphml|simconf|\w+\s+xmlns)/.test(head) || ['graphml', 'csc', 'xml'].includes(extension)) {
    return (await import('./xml/xml.ts')).readXml;
  }
  if (GEOJSON_START.test(head) || GEOMETRY_START.test(head) || extension === 'geojson') {
    return (await import('./geojson.ts')).readGeoJson;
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
  return (await import('./table/read-table.ts')).readTable;
}
