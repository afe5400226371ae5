import { InputError } from '../../../../base/errors.ts';
import { quote } from '../../../../base/words.ts';
import { MAX_DELAY_NS } from '../../../../base/limits.ts';
import { isOnEarth, project } from '../../degrees.ts';
import type { Graph, GraphLink, Point } from '../../graph.ts';
import { formatDuration, parseDuration, parseNumber, parseProbability } from '../../../../base/units.ts';
import type { Field, Role } from './fields.ts';

export type LinkValues = Pick<GraphLink, 'loss' | 'delayNs' | 'attenuationDb'>;
/** One row, edge or node, as numbers. Delays are in nanoseconds. */
export type Values = Partial<Record<Role, number>>;

const MAX_MEMOIZED = 10_000;
/** A missing value, as people, R, Python and C write it. */
const NOT_GIVEN = /^(?:|-|n\/?a|<na>|-?nan|none|null)$/i;

export function isGiven(text: string): boolean {
  return text.length > 4 || !NOT_GIVEN.test(text);
}

/** `rename` says how, in this format, a user gives a unit to the whole field. */
export function parseValue({ role, unit }: Field, text: string, rename: (name: string) => string): number {
  const bare = /[\d.,]$/.test(text);
  if (role === 'delay' || role === 'delayBack') {
    if (bare && !unit && parseNumber(text) > 0) {
      throw new InputError(
        `the delay ${quote(text)} needs a unit. Write ${text}us or ${text}ms, or ${rename(`${role}_us`)}`,
      );
    }
    const delayNs = parseDuration(bare ? text + unit : text);
    if (delayNs <= MAX_DELAY_NS) return delayNs;
    throw new InputError(`the delay ${formatDuration(delayNs)} is above the limit of ${formatDuration(MAX_DELAY_NS)}`);
  }
  if (!role.startsWith('loss') && !role.startsWith('pdr')) return parseNumber(text);
  try {
    return parseProbability(bare ? text + unit : text);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const percent = bare && !unit && parseNumber(text) > 1 && parseNumber(text) <= 100;
    throw new InputError(`the ${role} ${error.message}${percent ? `, or ${rename(`${role}_percent`)}` : ''}`);
  }
}

export function parseDirected(text = ''): boolean | undefined {
  if (text === '') return undefined;
  if (/^(?:directed|true|yes|1)$/i.test(text)) return true;
  if (/^(?:undirected|false|no|0)$/i.test(text)) return false;
  throw new InputError(`${quote(text)} does not say whether the link is directed. Write yes or no`);
}

/** From the power in dBm that arrives when 0 dBm is sent, which is also the link's gain in dB. */
export function attenuationOf(text: string, what: string): number {
  const level = parseNumber(text.replace(/\s*dBm?$/i, ''));
  if (level <= 0) return 0 - level;
  throw new InputError(
    `the ${what} ${quote(text)} is above 0, so more would arrive than was sent. Is a minus sign missing?`,
  );
}

/** Rounded, so that a delivery ratio of 0.9 and a loss of 0.1 are one number. */
export function lossOf(pdr: number): number {
  return Math.round((1 - pdr) * 1e12) / 1e12;
}

export function forwardValues(values: Values): LinkValues {
  return { loss: agreedLoss(values.loss, values.pdr), delayNs: values.delay };
}

/** What the file does not give for the reverse direction is taken from the forward one. */
export function reverseValues(values: Values): LinkValues {
  return {
    loss: agreedLoss(values.lossBack, values.pdrBack) ?? agreedLoss(values.loss, values.pdr),
    delayNs: values.delayBack ?? values.delay,
  };
}

export function hasReverseValues(values: Values): boolean {
  return (values.lossBack ?? values.pdrBack ?? values.delayBack) !== undefined;
}

function agreedLoss(loss: number | undefined, pdr: number | undefined): number | undefined {
  if (pdr === undefined) return loss;
  // Both may have been rounded to whole percent.
  if (loss !== undefined && Math.abs(loss + pdr - 1) > 0.0101) {
    throw new InputError(`a loss of ${loss} and a delivery ratio of ${pdr} contradict each other. Keep one of them`);
  }
  return loss ?? lossOf(pdr);
}

/** Gives the points of one file. Latitude and longitude become metres east and north of its first node. */
export function pointReader(graph: Pick<Graph, 'origin'> = {}): (values: Values) => Point | undefined {
  return ({ x, y, z, lat, lon }) => {
    const height = z === undefined ? {} : { z };
    if (x !== undefined && y !== undefined) return { x, y, ...height };
    if (lat === undefined || lon === undefined) return undefined;
    if (!isOnEarth({ lat, lon })) throw new InputError(`latitude ${lat}, longitude ${lon} is not a place on Earth`);
    graph.origin ??= { lat, lon };
    return { ...project({ lat, lon }, graph.origin), ...height };
  };
}

/** Measured values repeat, and looking one up is several times quicker than parsing it. */
export function memoized<Value>(parse: (cell: string) => Value): (cell: string) => Value {
  const known = new Map<string, Value>();
  return (cell) => {
    let value = known.get(cell);
    if (value === undefined) {
      value = parse(cell);
      if (known.size < MAX_MEMOIZED) known.set(cell, value);
    }
    return value;
  };
}
