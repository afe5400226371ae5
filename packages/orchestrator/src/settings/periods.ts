// Keys that take either a count of periods or a duration.
import type { z } from 'zod';
import * as is from '../base/fields.ts';
import { formatDuration, parseDuration, parseNumber } from '../base/units.ts';

const PERIODS = /^(.*?)\s*periods?$/i;
const anyDuration = is.duration();

/** For a key whose bare number counts periods. A duration stays one. */
export const periodsOrDuration: z.ZodType<number | string> = is.field((text) => {
  const count = PERIODS.exec(text)?.[1] ?? (/[a-zµ]$/i.test(text) ? undefined : text);
  return count === undefined ? formatDuration(parseDuration(text)) : is.readNumber(count, 0, 1e9);
});

export function inPeriods(written: number | string, period: string): number {
  return typeof written === 'number' ? written : parseDuration(written) / parseDuration(period);
}

/** Turns `4 periods` in the `measure` section into a duration. What cannot be read is left for the schema to refuse. */
export function withPeriodsResolved(input: unknown, defaultPeriod: string): unknown {
  const { measure, protocol } = Object(input);
  if (typeof measure !== 'object' || measure === null || Array.isArray(measure)) return input;
  const entries = Object.entries(measure).map(([key, value]) => {
    const count = typeof value === 'string' ? PERIODS.exec(value.trim())?.[1] : undefined;
    if (count === undefined) return [key, value];
    try {
      // A period that cannot be read is a mistake of its own, and must not make this key seem wrong too.
      const periodNs = parseDuration(anyDuration.safeParse(protocol?.period).data ?? defaultPeriod);
      return [key, formatDuration(Math.round(parseNumber(count) * periodNs))];
    } catch {
      return [key, value];
    }
  });
  return { ...(input as object), measure: Object.fromEntries(entries) };
}
