// Finds a scenario's further mistakes by leaving out those that are known and checking it again.
// So no check has to cope with a scenario that is half valid.
import { InputError, KeyError, type KeyPath } from '../../base/errors.ts';
import { isMap, valueAt } from '../../base/fields.ts';
import { MAX_MISTAKES } from '../../base/limits.ts';

const RADIO = ['radio', 'links', 'events', 'topology', 'mobility'];
/** By a key that was left out: where a mistake may then be only the result of that, and so is not reported. */
const DEPENDANTS: Record<string, string[]> = {
  duration: ['duration', 'events', 'clock', 'measure', 'chaos'],
  'measure.every': ['duration', 'measure'],
  'protocol.name': ['protocol', 'events'],
  'protocol.module': ['protocol', 'events'],
  'protocol.period': ['protocol', 'duration', 'measure'],
  'protocol.externalClock': ['expect', 'events'],
  'radio.model': RADIO,
  'radio.pathLoss': RADIO,
  'radio.csma': ['radio'],
  'radio.noise': ['radio'],
  'radio.cca': ['radio'],
  root: ['battery'],
  battery: ['battery', 'expect.batteryLife'],
  events: ['events'],
};
/** These depend on the topology alone. */
const OF_NAMES = /^there is no node |^the range .* runs backwards/;
/** This depends on no other event. */
const TOO_LATE = /is not before the end of the run/;

export function keysOf({ path, key }: KeyError): KeyPath {
  return key === undefined ? path : [...path, key];
}

/** `first` is what `attempt` threw for `input`. Gives one more than `MAX_MISTAKES` at most. */
export async function mistakesIn(
  input: unknown,
  first: KeyError,
  attempt: (input: unknown) => Promise<unknown>,
): Promise<InputError[]> {
  let latest = [first, ...first.others];
  // A movement file can stand for the topology, which then only seems to be missing.
  if (valueAt(input, ['topology']) === undefined && latest.some(({ path }) => path[0] === 'mobility'))
    latest = latest.filter(({ path }) => path[0] !== 'topology');
  const found: InputError[] = [...latest];
  const leftOut: KeyPath[] = [];
  const doubted: KeyPath[] = [];
  for (let round = 0; round < 2 * MAX_MISTAKES && found.length <= MAX_MISTAKES; round++) {
    const parts = latest.map((mistake) => partAround(mistake, input, leftOut));
    // Without the nodes, nothing more can be checked.
    if (parts.some(([key]) => key === undefined || key === 'topology' || key === 'mobility')) break;
    leftOut.push(...parts);
    // An unknown key may have been meant as any key of its map.
    doubted.push(...parts, ...latest.flatMap(({ key, path }) => (key === undefined ? [] : [path])));
    try {
      await attempt(without(input, leftOut));
      break;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (!(error instanceof KeyError)) {
        // A file that the scenario names, and whose reader asks for a range unless the radio has a path loss.
        if (!doubted.some((path) => overlaps(path, 'radio'))) found.push(error);
        break;
      }
      latest = [error, ...error.others].map(
        ({ path, reason, key }) => new KeyError(asWritten(path, leftOut), reason, key),
      );
      found.push(...latest.filter((mistake) => isIndependent(mistake, input, leftOut, doubted)));
    }
  }
  return found.slice(0, MAX_MISTAKES + 1);
}

function isIndependent({ path, reason }: KeyError, input: unknown, leftOut: KeyPath[], doubted: KeyPath[]): boolean {
  // What was left out now seems to be missing, or its map to be incomplete.
  const isGap = (part: KeyPath): boolean => overlaps(part, path.join('.')) && valueAt(input, part) !== undefined;
  if (leftOut.some(isGap)) return false;
  if (OF_NAMES.test(reason))
    return !doubted.some((each) => each.length === 0) || valueAt(input, ['topology']) !== undefined;
  return !Object.entries(DEPENDANTS).some(
    ([key, dependants]) =>
      (key === 'duration' || !TOO_LATE.test(reason)) &&
      doubted.some((each) => overlaps(each, key)) &&
      dependants.some((dependant) => overlaps(path, dependant)),
  );
}

/** What to leave out for a mistake: its item of a list, its key, or the map that lacks its key. */
function partAround(mistake: KeyError, input: unknown, leftOut: KeyPath[]): KeyPath {
  const keys = keysOf(mistake);
  const item = keys.findIndex((step) => typeof step === 'number');
  let part = item < 0 ? keys : keys.slice(0, item + 1);
  const isGone = (path: KeyPath): boolean => leftOut.some((each) => each.join('.') === path.join('.'));
  while (part.length > 0 && (valueAt(input, part) === undefined || isGone(part))) part = part.slice(0, -1);
  return part;
}

function without(tree: unknown, parts: KeyPath[]): unknown {
  if (parts.length === 0 || !(isMap(tree) || Array.isArray(tree))) return tree;
  const entries = Object.entries(tree).flatMap(([key, value]): [string, unknown][] => {
    const inside = parts.filter(([first]) => String(first) === key).map((part) => part.slice(1));
    return inside.some(({ length }) => length === 0) ? [] : [[key, without(value, inside)]];
  });
  return Array.isArray(tree) ? entries.map(([, value]) => value) : Object.fromEntries(entries);
}

/** An item that is left out moves the later ones up. This gives a path its index in the file again. */
function asWritten(path: KeyPath, leftOut: KeyPath[]): KeyPath {
  const depth = path.findIndex((step) => typeof step === 'number');
  if (depth < 0) return path;
  const list = path.slice(0, depth).join('.');
  const gone = new Set(
    leftOut.filter((part) => part.slice(0, -1).join('.') === list).map((part) => Number(part.at(-1))),
  );
  const index = [...gone].sort((a, b) => a - b).reduce((at, each) => (each <= at ? at + 1 : at), Number(path[depth]));
  return path.with(depth, index);
}

/** Whether one is the other, or holds it. */
export function overlaps(path: KeyPath, key: string): boolean {
  return key.split('.').every((step, depth) => depth >= path.length || step === String(path[depth]));
}
