// A JSON list of nodes with their coordinates, as FIT IoT-LAB's tools print it.
import { InputError } from '../../../base/errors.ts';
import { listed, quote } from '../../../base/words.ts';
import { attributeReader } from './common/attributes.ts';
import { fieldOf, POSITION_ROLES } from './common/fields.ts';
import { parseJson, textOf } from './common/json.ts';
import type { ParseState } from './common/parse-state.ts';
import type { Values } from './common/values.ts';

export function readNodeList(text: string, state: ParseState): void {
  state.format = 'JSON node list';
  const items = itemsOf(text, state);
  const readAttribute = attributeReader('node', POSITION_ROLES, state);
  const { builder, pointOf } = state;
  const keys = Object.keys(items[0] ?? {});
  const nameKey = keys.find((key) => key === 'network_address') ?? keys.find((key) => fieldOf(key)?.role === 'name');
  for (const [index, item] of items.entries()) {
    try {
      const name = nameKey === undefined ? String(index) : textOf(item[nameKey]);
      if (builder.has(name)) throw new InputError(`an earlier item is called ${quote(name)} too`);
      const values: Values = {};
      for (const key of Object.keys(item)) if (key !== nameKey) readAttribute(key, textOf(item[key]), values);
      state.node(name);
      builder.node(name, pointOf(values));
    } catch (error) {
      throw error instanceof InputError ? new InputError(`item ${index + 1}: ${error.message}`) : error;
    }
  }
  if (!builder.graph.positions.some(Boolean)) throw new InputError('no item of the list has x and y, or lat and lon');
  const sites = [...new Set(items.map(({ site }) => textOf(site)).filter(Boolean))];
  if (nameKey === 'network_address' && sites.length > 1) {
    throw new InputError(`the sites ${listed(sites)} each have coordinates of their own. List one, with --site`);
  }
  state.linkByRangeIfNoEdges();
}

function itemsOf(text: string, state: ParseState): Record<string, unknown>[] {
  if (/^\s*\{/.test(text) && /"(?:links|edges)"\s*:\s*\[/.test(text)) {
    throw new InputError('JSON with links is not read. Save the graph as GraphML or as an edge list');
  }
  const value = parseJson(text, state);
  const { items, nodes } = Object(value);
  const list: unknown = items ?? nodes ?? value;
  if (!Array.isArray(list) || list.some((item) => typeof item !== 'object' || item === null || Array.isArray(item))) {
    throw new InputError('a topology in JSON is a list of nodes, such as [{ "id": "a", "x": 0, "y": 0 }]');
  }
  return list as Record<string, unknown>[];
}
