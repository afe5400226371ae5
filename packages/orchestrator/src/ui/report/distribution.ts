import type { Point } from '../charts/downsampler.ts';

const BINS_PER_DECADE = 100;

/** The cumulative distribution of a stream, in bounded memory. Every point that it gives is exact. */
export class Distribution {
  private readonly bins = new Map<number, { count: number; largest: number }>();
  private count = 0;

  add(value: number | null): void {
    if (value === null) return;
    const key = Math.floor(Math.log10(value) * BINS_PER_DECADE);
    const bin = this.bins.get(key) ?? { count: 0, largest: value };
    this.bins.set(key, { count: bin.count + 1, largest: Math.max(bin.largest, value) });
    this.count++;
  }

  /** Values that occurred, each with the percentage of all that were no larger. */
  points(): Point[] {
    let below = 0;
    return [...this.bins.values()]
      .sort((a, b) => a.largest - b.largest)
      .map(({ count, largest }) => [largest, (100 * (below += count)) / this.count]);
  }
}
