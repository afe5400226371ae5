// A scenario as text by dotted key, with a digest for each input file, so that two can be compared.
import { createHash } from 'node:crypto';
import type { FlatScenario } from '../results/studies.ts';
import { inputsOf } from '../scenario/files/inputs.ts';
import type { Scenario } from '../scenario/schema/scenario.ts';
import { type PackedInput, packInput } from './executor/input-files.ts';

export const NOT_RECORDED = 'not recorded';
/** A longer list, such as a topology's edges, stands as its length and a digest. */
const MAX_ITEMS = 20;

export function flatten(scenario: Scenario, digest: (key: string, path: string) => string | undefined): FlatScenario {
  const settings = Object.fromEntries(flattened(scenario, ''));
  for (const [key, path] of Object.entries(inputsOf(scenario))) {
    settings[key] = path.replace(/^.*[\\/]/, '');
    settings[`${key} contents`] = digest(key, path) ?? NOT_RECORDED;
  }
  return settings;
}

/** Of an input's bytes, and of those of the files that it imports. Undefined if it is not a plain file. */
export function digestOf(key: string, path: string): string | undefined {
  const packed = packInput(key, path);
  return packed && digestOfPacked(packed);
}

export function digestOfPacked({ files }: PackedInput): string {
  const digests = files.map(([, base64]) => hash(Buffer.from(base64, 'base64')));
  return hash(digests.sort().join());
}

function flattened(value: unknown, key: string): [string, string][] {
  if (value === undefined) return [];
  if (typeof value !== 'object' || value === null) return [[key, String(value as string)]];
  if (Array.isArray(value)) {
    if (value.length > MAX_ITEMS) return [[key, `${value.length} items, ${hash(JSON.stringify(value))}`]];
    if (value.length > 0 && value.every((item) => typeof item !== 'object')) return [[key, JSON.stringify(value)]];
  }
  return Object.entries(value).flatMap(([name, item]) => flattened(item, key ? `${key}.${name}` : name));
}

function hash(data: string | Buffer): string {
  return createHash('sha256').update(data).digest('hex').slice(0, 12);
}
