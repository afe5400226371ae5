import type { Ticks } from '../../base/time.ts';

const SPIKE_FACTOR = 10;

/** What one burst gave: v[n] = H_i[n] − H_j[n], and H_i[n], for each n below `count`. */
export interface Samples {
  offsets: number[];
  stamps: Ticks[];
  count: number;
}

/** Equations 5 and 6: k = mean(p) / τ, the ticks that i gains on j for each of its own. */
export function estimateSkew(older: Samples, newer: Samples): number {
  const count = Math.min(older.count, newer.count);
  const tau = newer.stamps[0]! - older.stamps[0]!;
  const p: number[] = [];
  for (let n = 0; n < count; n++) {
    // CSMA gives each pair a slightly different interval, so each is scaled to the same τ.
    p.push(((newer.offsets[n]! - older.offsets[n]!) * tau) / (newer.stamps[n]! - older.stamps[n]!));
  }
  return mean(inliers(withoutSpikes(p, slopeOfLeast(older, newer) * tau))) / tau;
}

/** A rough k from the least offset of each burst. Spikes only add, so it is wrong only if every packet had one. */
function slopeOfLeast(older: Samples, newer: Samples): number {
  const a = indexOfLeast(older);
  const b = indexOfLeast(newer);
  return (newer.offsets[b]! - older.offsets[a]!) / (newer.stamps[b]! - older.stamps[a]!);
}

function indexOfLeast({ offsets, count }: Samples): number {
  let least = 0;
  for (let n = 1; n < count; n++) if (offsets[n]! < offsets[least]!) least = n;
  return least;
}

/**
 * The 3σ rule needs a majority without spikes, which a short burst may lack. So first drop each value that is 10 times
 * as far from `rough` as the nearer half of the values. If none is left, use `rough`.
 */
function withoutSpikes(p: number[], rough: number): number[] {
  // As a rule there is no spike, and nothing need be sorted.
  if (p.every((value) => Math.abs(value - rough) <= SPIKE_FACTOR)) return p;
  const distances = p.map((value) => Math.abs(value - rough));
  const usual = p.length < 4 ? 0 : ascending(distances)[Math.ceil(p.length / 2) - 2]!;
  const kept = p.filter((_, n) => distances[n]! <= SPIKE_FACTOR * Math.max(1, usual));
  return kept.length > 0 ? kept : [rough];
}

/** The offsets as they would have been at the last packet. At 100 ppm a burst spans two ticks of drift. */
export function referred({ offsets, stamps, count }: Samples, skew: number): number[] {
  return offsets.slice(0, count).map((offset, n) => offset + skew * (stamps[count - 1]! - stamps[n]!));
}

/** The least of the `referred` offsets. It runs for every burst, so it makes no array. */
export function leastReferred({ offsets, stamps, count }: Samples, skew: number): number {
  let least = Infinity;
  for (let n = 0; n < count; n++) least = Math.min(least, offsets[n]! + skew * (stamps[count - 1]! - stamps[n]!));
  return least;
}

/**
 * Equation 13: D = (down + up − θΔ) / 2, with θΔ = k × the time between the two sends.
 * `elapsed` runs from the uplink's send stamp to the downlink's receive stamp, so it holds one D too many,
 * and `up` is counted in j's ticks. Dividing by 1 − k makes up for both.
 */
export function estimateDelay(downPlusUp: number, skew: number, elapsed: number): number {
  return (downPlusUp - skew * elapsed) / (2 * (1 - skew));
}

/**
 * The sort and 3σ rule. It grows from the tightest majority, not from the front, since a spike in the
 * older page makes an outlier on the low side. σ is at least one tick, as equal samples are common.
 */
export function inliers(samples: readonly number[]): number[] {
  const sorted = ascending(samples);
  const core = Math.floor(sorted.length / 2) + 1;
  let low = 0;
  for (let start = 1; start + core <= sorted.length; start++) {
    if (sorted[start + core - 1]! - sorted[start]! < sorted[low + core - 1]! - sorted[low]!) low = start;
  }
  const kept = sorted.slice(low, low + core);
  for (let below = low - 1, above = low + core; below >= 0 || above < sorted.length; ) {
    const centre = mean(kept);
    const takeBelow = above === sorted.length || (below >= 0 && centre - sorted[below]! < sorted[above]! - centre);
    const next = takeBelow ? sorted[below--]! : sorted[above++]!;
    if (Math.abs(next - centre) > 3 * Math.max(1, Math.sqrt(variance(kept, centre)))) break;
    kept.push(next);
  }
  return kept;
}

/** A sorted copy, by insertion: for a burst's few values that is several times as fast as `toSorted`. */
export function ascending(values: readonly number[]): number[] {
  const sorted = values.slice();
  for (let next = 1; next < sorted.length; next++) {
    const value = sorted[next]!;
    let index = next;
    for (; index > 0 && sorted[index - 1]! > value; index--) sorted[index] = sorted[index - 1]!;
    sorted[index] = value;
  }
  return sorted;
}

// These two are not from a statistics library, because every agent would have to load it.

export function mean(values: readonly number[]): number {
  let sum = 0;
  for (let n = 0; n < values.length; n++) sum += values[n]!;
  return sum / values.length;
}

/** The sample variance; 0 for a single value. */
export function variance(values: readonly number[], centre: number): number {
  let sum = 0;
  for (let n = 0; n < values.length; n++) sum += (values[n]! - centre) ** 2;
  return values.length > 1 ? sum / (values.length - 1) : 0;
}
