// MTIE and TDEV of ITU-T G.810, for many clocks at once, in memory that grows only with the number of τ.

/** The figures at τ = m · τ0, in the unit of the errors. Null where the samples are too few. */
export interface StabilityAt {
  m: number;
  mtie: number | null;
  tdev: number | null;
}

/** Clocks times resolution, which keeps each τ to a few megabytes. */
const BLOCK_BUDGET = 2 ** 17;
const LEAST_RESOLUTION = 16;

/**
 * One observation interval. Up to `resolution` samples long, it is exact. A longer one keeps its samples as that many
 * blocks. TDEV then takes the terms that start on a block. MTIE takes windows of one block more, which hold every true
 * window, so it is never too low.
 */
export class Interval {
  private readonly blockLength: number;
  private readonly ranges: Ranges;
  private readonly terms: Terms;
  private samples = 0;

  /** An `m` above `resolution` is a multiple of it. */
  constructor(
    private readonly m: number,
    clocks: number,
    resolution: number,
  ) {
    const blocks = Math.min(m, resolution);
    this.blockLength = m / blocks;
    this.ranges = new Ranges(blocks + 1, clocks);
    this.terms = new Terms(blocks, clocks);
  }

  /** The next time error of each clock, or NaN for one that has none. */
  add(errors: ArrayLike<number>): void {
    this.ranges.add(errors);
    this.terms.add(errors);
    if (++this.samples % this.blockLength !== 0) return;
    this.ranges.endBlock();
    this.terms.endBlock();
  }

  /** Each figure is that of the worst clock. */
  result(): StabilityAt {
    const { m } = this;
    const { widest } = this.ranges;
    const meanSquare = this.terms.worstMeanSquare();
    return {
      m,
      mtie: this.samples > m && widest >= 0 ? widest : null,
      tdev: meanSquare >= 0 ? Math.sqrt(meanSquare / 6) / m : null,
    };
  }
}

// Both classes keep their rings in rows of one value for each clock, so that a trigger touches little memory.

/**
 * The greatest max − min in a sliding window of blocks, at a constant cost for each (van Herk, Gil and Werman). A window
 * is the end of the ring's last lap and the start of this one. One with a gap counts with the samples that it has.
 */
class Ranges {
  /** -1 until a window has held two samples. */
  widest = -1;
  /** Up to the present row, of each block. After it, of all from there to the end of the last lap. One more row stays empty. */
  private readonly lows: Float64Array;
  private readonly highs: Float64Array;
  private readonly lapLows: Float64Array;
  private readonly lapHighs: Float64Array;
  /** Where the present row starts. */
  private row = 0;

  constructor(
    private readonly blocks: number,
    private readonly clocks: number,
  ) {
    this.lows = new Float64Array((blocks + 1) * clocks).fill(Infinity);
    this.highs = new Float64Array((blocks + 1) * clocks).fill(-Infinity);
    this.lapLows = this.lows.slice(0, clocks);
    this.lapHighs = this.highs.slice(0, clocks);
  }

  add(errors: ArrayLike<number>): void {
    const { lows, highs, lapLows, lapHighs, row, clocks } = this;
    for (let clock = 0; clock < clocks; clock++) {
      const error = errors[clock]!;
      if (Number.isNaN(error)) continue;
      const at = row + clock;
      // Of the window's other samples.
      const low = Math.min(lapLows[clock]!, lows[at + clocks]!);
      const high = Math.max(lapHighs[clock]!, highs[at + clocks]!);
      if (low <= high) this.widest = Math.max(this.widest, high - low, high - error, error - low);
      if (error < lows[at]!) lows[at] = error;
      if (error > highs[at]!) highs[at] = error;
      if (error < lapLows[clock]!) lapLows[clock] = error;
      if (error > lapHighs[clock]!) lapHighs[clock] = error;
    }
  }

  endBlock(): void {
    const { lows, highs, clocks } = this;
    if (this.row < (this.blocks - 1) * clocks) this.row += clocks;
    else this.endLap();
    for (let at = this.row; at < this.row + clocks; at++) {
      lows[at] = Infinity;
      highs[at] = -Infinity;
    }
  }

  private endLap(): void {
    const { lows, highs, clocks } = this;
    for (let at = this.row - 1; at >= 0; at--) {
      lows[at] = Math.min(lows[at]!, lows[at + clocks]!);
      highs[at] = Math.max(highs[at]!, highs[at + clocks]!);
    }
    this.lapLows.fill(Infinity);
    this.lapHighs.fill(-Infinity);
    this.row = 0;
  }
}

/** TDEV's terms. Σ d over m samples is the sum of the last m, less twice that of the m before, plus that of the m before those. */
class Terms {
  /** Of the last 3m samples, by block. */
  private readonly ring: Float64Array;
  /** `run` counts the blocks since the last gap. */
  private readonly states: { sum: number; term: number; run: number; squares: number; count: number }[];
  private slot = 0;

  constructor(
    private readonly blocks: number,
    clocks: number,
  ) {
    this.ring = new Float64Array(3 * blocks * clocks);
    this.states = Array.from({ length: clocks }, () => ({ sum: 0, term: 0, run: 0, squares: 0, count: 0 }));
  }

  add(errors: ArrayLike<number>): void {
    const { states } = this;
    for (let clock = 0; clock < states.length; clock++) states[clock]!.sum += errors[clock]!;
  }

  endBlock(): void {
    const { ring, states, blocks } = this;
    const oneBack = this.rowBefore(blocks);
    const twoBack = this.rowBefore(2 * blocks);
    const threeBack = this.rowBefore(3 * blocks);
    this.slot = (this.slot + 1) % (3 * blocks);
    for (let clock = 0; clock < states.length; clock++) {
      const state = states[clock]!;
      const { sum, run } = state;
      state.sum = 0;
      if (Number.isNaN(sum)) {
        state.run = state.term = 0;
        continue;
      }
      const first = run < blocks ? 0 : ring[oneBack + clock]!;
      const second = run < 2 * blocks ? 0 : ring[twoBack + clock]!;
      const third = run < 3 * blocks ? 0 : ring[threeBack + clock]!;
      state.term += sum - 3 * first + 3 * second - third;
      ring[threeBack + clock] = sum;
      if (++state.run < 3 * blocks) continue;
      state.squares += state.term * state.term;
      state.count++;
    }
  }

  /** -1 if no clock has had a term. */
  worstMeanSquare(): number {
    return this.states.reduce((most, { squares, count }) => (count > 0 ? Math.max(most, squares / count) : most), -1);
  }

  private rowBefore(back: number): number {
    return ((this.slot + 3 * this.blocks - back) % (3 * this.blocks)) * this.states.length;
  }
}

/** At 1, 2, 4, ... samples, as far as `maxSamples` can fill a window. */
export class Stability {
  private readonly intervals: Interval[] = [];

  constructor(clocks: number, maxSamples: number) {
    const resolution = Math.max(LEAST_RESOLUTION, 2 ** Math.floor(Math.log2(BLOCK_BUDGET / clocks)));
    for (let m = 1; m < maxSamples; m *= 2) this.intervals.push(new Interval(m, clocks, resolution));
  }

  add(errors: ArrayLike<number>): void {
    for (const interval of this.intervals) interval.add(errors);
  }

  results(): StabilityAt[] {
    return this.intervals.map((interval) => interval.result()).filter(({ mtie }) => mtie !== null);
  }
}
