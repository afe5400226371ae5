// O-QPSK at 2.4 GHz, from IEEE 802.15.4-2006, annex E.

const BIT_NS = 4000;
/** Above this ratio, the chance of an error in the longest frame is less than the least random draw. */
const ERROR_FREE_SINR = 3.2;
/** (−1)^k · C(16, k), from k = 2. */
const WEIGHTS = [120, -560, 1820, -4368, 8008, -11_440, 12_870, -11_440, 8008, -4368, 1820, -560, 120, -16, 1];

/** From dB to a ratio, or from dBm to mW. */
export function fromDecibels(level: number): number {
  return Math.exp(level * (Math.LN10 / 10));
}

export function toDecibels(ratio: number): number {
  return 10 * Math.log10(ratio);
}

/** `sinr` is a ratio of powers. */
export function bitErrorRate(sinr: number): number {
  let sum = 0;
  for (let k = 2; k <= 16; k++) sum += WEIGHTS[k - 2]! * Math.exp(20 * sinr * (1 / k - 1));
  return sum / 30;
}

/** The frames of a burst come one after the other with the same SINR, so the last answer is kept. */
const latest = { sinr: Number.NaN, perNs: 0 };

/** The chance that all the bits of a stretch of air time arrive. */
export function survival(sinr: number, spanNs: number): number {
  if (sinr > ERROR_FREE_SINR) return 1;
  if (sinr !== latest.sinr) latest.perNs = Math.log1p(-bitErrorRate(sinr)) / BIT_NS;
  latest.sinr = sinr;
  return Math.exp(spanNs * latest.perNs);
}
