import { inliers, mean, variance } from './estimators.ts';

/** In ticks²: two stamps, each rounded to a tick with a variance of 1/12. */
const ROUNDING_VARIANCE = 1 / 6;
const BURSTS_REMEMBERED = 16;
/** A sample this many standard deviations above a burst's least is a spike. */
const SPIKE = 8;

/** Learns a link's jitter from the scatter within its bursts, and tells spikes from it. */
export class BurstNoise {
  /** The variance of each burst's inliers. Their median is biased low, but spikes do not affect it. */
  private readonly coreVariances: number[] = [];
  private squares = 0;
  private degrees = 0;

  /** The variance of one sample. */
  get variance(): number {
    return Math.max(ROUNDING_VARIANCE, this.squares / Math.max(1, this.degrees));
  }

  /** Takes in a burst, and returns its samples less the spikes. */
  rejectOutliers(samples: readonly number[]): number[] {
    const { coreVariances } = this;
    if (samples.length > 2) {
      const core = inliers(samples);
      if (coreVariances.push(variance(core, mean(core))) > BURSTS_REMEMBERED) coreVariances.shift();
    }
    const typical = coreVariances.toSorted((a, b) => a - b)[(coreVariances.length - 1) >> 1] ?? 0;
    const limit = Math.min(...samples) + SPIKE * Math.sqrt(Math.max(ROUNDING_VARIANCE, typical));
    const kept = samples.filter((sample) => sample <= limit);
    const fading = 1 - 1 / BURSTS_REMEMBERED;
    this.squares = fading * this.squares + (kept.length - 1) * variance(kept, mean(kept));
    this.degrees = fading * this.degrees + kept.length - 1;
    return kept;
  }
}
