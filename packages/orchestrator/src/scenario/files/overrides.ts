import { resolve } from 'node:path';
import { InputError } from '../../base/errors.ts';
import { printable, quote } from '../../base/words.ts';
import { parseYaml } from './document.ts';
import { TOPOLOGY_KINDS } from '../schema/schema.ts';

/** One `--set KEY=VALUE`. */
export interface Override {
  key: string;
  value: unknown;
  /** How the user wrote it, for messages. */
  written: string;
}

type Tree = Record<string, unknown>;

/** Paths on the command line are relative to the working directory, not to the scenario file. */
const PATH_KEYS = [
  'topology.file',
  'mobility.file',
  'events.N.temperature.file',
  ...['protocol', 'protocol.overrides.N', 'events.N.protocol'].flatMap((choice) =>
    ['module', 'c.sources', 'c.sources.N', 'c.include', 'c.include.N'].map((key) => `${choice}.${key}`),
  ),
];
/** Setting one key of a group removes the others. */
const ALTERNATIVES = new Map<string, readonly string[]>([
  ['topology', TOPOLOGY_KINDS],
  ['protocol', ['name', 'module']],
]);

export function parseOverride(text: string, flag = '--set'): Override {
  const [, key, value] = /^\s*([^=\s]+)\s*=(.*)$/s.exec(text) ?? [];
  if (!key || value === undefined) {
    throw new InputError(`${flag} ${quote(text)}: expected KEY=VALUE, such as links.loss=10%`);
  }
  const written = `${flag} ${printable(text)}`;
  return { key, value: /^\s*[[{"']/.test(value) ? parseYaml(value, written).value : value, written };
}

/** Returns a changed copy. Only the path to the key is copied, so YAML aliases elsewhere are left alone. */
export function applyOverride(scenario: unknown, { key, value, written }: Override): unknown {
  const set = (node: unknown, [first, ...rest]: string[], parent: string): unknown => {
    if (first === undefined) return withFullPaths(key, value);
    if (Array.isArray(node)) {
      if (!/^\d+$/.test(first) || Number(first) >= node.length) {
        throw new InputError(`${written}: ${parent} is a list of ${node.length}, and has no item ${quote(first)}`);
      }
      return node.with(Number(first), set(node[Number(first)], rest, first));
    }
    const map: Tree = typeof node === 'object' ? { ...node } : {};
    for (const other of displacedBy(parent, first)) delete map[other];
    return { ...map, [first]: set(Object.hasOwn(map, first) ? map[first] : undefined, rest, first) };
  };
  return set(scenario, key.split('.'), 'the scenario');
}

/** The keys of the map `parent` that cannot stay once `key` is set. */
export function displacedBy(parent: string, key: string): string[] {
  const group = ALTERNATIVES.get(parent) ?? [];
  const others = group.includes(key) ? group.filter((other) => other !== key) : [];
  return parent === 'protocol' && key === 'name' ? [...others, 'c'] : others;
}

/** A path can be the value itself, or stand in a whole section, as in `protocol={ module: mine.mjs }`. */
export function withFullPaths(key: string, value: unknown, folder = '.'): unknown {
  const general = key.replace(/\.\d+(?=\.|$)/g, '.N');
  if (typeof value === 'string') return value !== '' && PATH_KEYS.includes(general) ? resolve(folder, value) : value;
  if (typeof value !== 'object' || value === null || !PATH_KEYS.some((path) => path.startsWith(`${general}.`)))
    return value;
  if (Array.isArray(value)) return value.map((item, index) => withFullPaths(`${key}.${index}`, item, folder));
  return Object.fromEntries(
    Object.entries(value).map(([name, item]) => [name, withFullPaths(`${key}.${name}`, item, folder)]),
  );
}
