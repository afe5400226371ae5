import { microseconds } from '../../base/numbers.ts';
import type { Schema } from '../../settings/settings.ts';
import { figure } from '../../base/format.ts';
import * as z from 'zod';

export interface Spread {
  min: number | null;
  mean: number | null;
  max: number | null;
  std: number | null;
  p99: number | null;
}

const measured = z.number().nullable();
const schema = z.object({ min: measured, mean: measured, max: measured, std: measured, p99: measured });
export const spreadSchema: Schema<Spread> = schema;
export const spreadOrNullSchema: Schema<Spread | null> = schema.nullable().default(null);

export function spreadText({ mean, p99, max }: Spread): string {
  return mean === null
    ? 'not measured'
    : `mean ${figure(mean, 'µs')}, p99 ${figure(p99, 'µs')}, max ${figure(max, 'µs')}`;
}

/** Each bin is 0.1% wider than the last. */
const BINS_PER_E = 1000;

/** Statistics of a stream of errors, in memory that does not grow with its length. */
export class SpreadMeter {
  private count = 0;
  private min = Infinity;
  private max = -Infinity;
  private mean = 0;
  private squares = 0;
  /** Each keeps its largest value, so the percentile is one that occurred, and errs on the high side. */
  private readonly bins = new Map<number, { count: number; largest: number }>();

  add(ns: number | null): void {
    if (ns === null) return;
    // Welford's method.
    const change = ns - this.mean;
    this.mean += change / ++this.count;
    this.squares += change * (ns - this.mean);
    this.min = Math.min(this.min, ns);
    this.max = Math.max(this.max, ns);
    const key = Math.floor(Math.log1p(ns) * BINS_PER_E);
    const bin = this.bins.get(key) ?? { count: 0, largest: ns };
    this.bins.set(key, { count: bin.count + 1, largest: Math.max(bin.largest, ns) });
  }

  inMicroseconds(): Spread {
    if (this.count === 0) return { min: null, mean: null, max: null, std: null, p99: null };
    return {
      min: microseconds(this.min),
      mean: microseconds(this.mean),
      max: microseconds(this.max),
      std: microseconds(this.count > 1 ? Math.sqrt(this.squares / (this.count - 1)) : null),
      p99: microseconds(this.percentile(99)),
    };
  }

  /** By nearest rank. */
  private percentile(percent: number): number {
    let left = Math.ceil((percent * this.count) / 100);
    const ascending = [...this.bins.values()].sort((a, b) => a.largest - b.largest);
    return ascending.find(({ count }) => (left -= count) <= 0)!.largest;
  }
}
