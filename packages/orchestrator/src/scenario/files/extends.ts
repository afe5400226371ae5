// `extends`: a scenario is laid over the one that it names, before anything is checked.
import { realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { InputError, type KeyPath } from '../../base/errors.ts';
import { isEmpty, isMap, valueAt } from '../../base/fields.ts';
import { printable } from '../../base/words.ts';
import { displacedBy, type Override, withFullPaths } from './overrides.ts';

/** One scenario of a chain. A program's own object has no path, and a topology file has no lines. */
export interface Layer {
  value: unknown;
  path?: string;
  lineOf?(keys: KeyPath): number;
}

export function folderOf({ path }: Layer): string {
  return path === undefined ? '.' : dirname(path);
}

export function placeOf(layer: Layer, keys: KeyPath): string | undefined {
  return layer.lineOf ? `${layer.path}:${layer.lineOf(keys)}` : layer.path;
}

/** `top`, then what it extends, and so on. `given` is a `--set extends=…`, which replaces that of `top`. */
export async function layersOf(
  top: Layer,
  given: Override | undefined,
  read: (name: string, folder: string) => Promise<Layer>,
): Promise<Layer[]> {
  const layers = [top];
  for (const layer of layers) {
    const override = layer === top ? given : undefined;
    const name = override ? override.value : valueAt(layer.value, ['extends']);
    if (name === undefined) break;
    const fail = (reason: string): never => {
      const place = override?.written ?? placeOf(layer, ['extends']);
      throw new InputError(`${place ? `${place}: ` : ''}extends: ${reason}`);
    };
    if (typeof name !== 'string' || name.trim() === '')
      return fail('needs one shipped name or one path, such as paper-testbed');
    const base = await read(name.trim(), override ? '.' : folderOf(layer)).catch((error: unknown) => {
      if (error instanceof InputError) return fail(error.message);
      throw error;
    });
    if (!isMap(base.value))
      fail(`${printable(base.path!)} is not a scenario. A topology file goes under topology.file`);
    if (layers.some(({ path }) => path !== undefined && realpathSync(path) === realpathSync(base.path!))) {
      const chain = [...layers, base].flatMap(({ path }) => path ?? []).join(' extends ');
      fail(`a scenario cannot extend itself, but ${printable(chain)}`);
    }
    layers.push(base);
  }
  return layers;
}

/** The paths of the first layer stay as written. Those of the others are made absolute, since their folders differ. */
export function merged(layers: Layer[]): unknown {
  const values = layers.map((layer, depth) => {
    if (!isMap(layer.value)) return layer.value;
    const own = Object.entries(layer.value).filter(([key]) => key !== 'extends' && key !== '$schema');
    return Object.fromEntries(
      depth === 0 ? own : own.map(([key, value]) => [key, withFullPaths(key, value, folderOf(layer))]),
    );
  });
  return values.reduceRight((base, over) => merge(base, over, ''));
}

function merge(base: unknown, over: unknown, path: string): unknown {
  if (over === undefined) return base;
  if (!isMap(base) || path === 'topology') return over;
  // A section that is left empty counts as {}.
  if (!isMap(over)) return isEmpty(over) ? base : over;
  const entries = new Map(Object.entries(base));
  const given = Object.keys(over).filter((key) => over[key] !== undefined);
  for (const other of given.flatMap((key) => displacedBy(path, key))) entries.delete(other);
  for (const [key, value] of Object.entries(over))
    entries.set(key, merge(entries.get(key), value, path ? `${path}.${key}` : key));
  return Object.fromEntries(entries);
}

/** The layer that gave `input` its value at `keys`, or else the nearest map or list around that. */
export function writerOf(layers: Layer[], input: unknown, keys: KeyPath): Layer {
  if (keys.length > 0 && valueAt(input, keys) === undefined) return writerOf(layers, input, keys.slice(0, -1));
  return layers.find(({ value }) => valueAt(value, keys) !== undefined) ?? layers[0]!;
}
