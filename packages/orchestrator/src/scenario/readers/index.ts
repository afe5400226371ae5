import { InputError } from '../../errors.ts';
import { readText } from '../text.ts';
import { type Graph, GraphBuilder, type Understanding } from '../topology/graph.ts';

export interface TopologyFileOptions {
  range?: number;
  channel?: number;
  columns?: string[];
}

export async function readTopologyFile(
  path: string,
  options: TopologyFileOptions,
): Promise<{ graph: Graph; understanding: Understanding }> {
  const builder = new GraphBuilder();
  for (const [index, line] of (await readText(path)).split('\n').entries()) {
    const names = line.split(/[\s,]+/).filter(Boolean);
    if (names.length > 2) throw new InputError(`${path}:${index + 1}: a link is two names`);
    const [from, to] = names.map((name) => builder.node(name));
    if (from !== undefined && to !== undefined) builder.linkBothWays(from, to);
  }
  const ignored = Object.entries(options).flatMap(([key, value]) => (value === undefined ? [] : [`topology.${key}`]));
  return { graph: builder.graph, understanding: { format: 'edge list', columns: ['from', 'to'], ignored } };
}
