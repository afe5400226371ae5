const PURPOSES = [
  'skew',
  'wander',
  'temperature',
  'boot',
  'backoff',
  'loss',
  'jitter',
  'spike',
  'protocol',
  'placement',
  'chaos',
  'flood',
  'decoy',
  'fuzz',
  'outage',
  'fading',
  'shadowing',
  'fork',
  'forkWander',
] as const;

type Purpose = (typeof PURPOSES)[number];

const TWO_32 = 2 ** 32;

/**
 * Random numbers addressed by what they are for, so that no draw depends on the order of the others.
 * Library generators are sequential, and seeding one for each draw would cost more than the whole frame.
 */
export class RandomStream {
  private readonly key: number;
  private taken = 0;

  constructor(seed: number, purpose: Purpose, first = 0, second = 0) {
    this.key = mix(mix(mix(mix(0x243f6a88, seed), PURPOSES.indexOf(purpose)), first), second);
  }

  /** In (0, 1). `part` tells apart several draws for one index. */
  uniform(index: number, part = 0): number {
    const hash = mix(mix(this.key, index), this.key + part + ((index / TWO_32) << 4));
    return ((hash >>> 0) + 0.5) / TWO_32;
  }

  /** Standard normal, by Box and Muller's method. */
  normal(index: number): number {
    return Math.sqrt(-2 * Math.log(this.uniform(index))) * Math.cos(2 * Math.PI * this.uniform(index, 1));
  }

  /** The next draw in sequence. Use it only where the order of the draws is itself repeatable. */
  next(): number {
    return this.uniform(this.taken++);
  }
}

/** MurmurHash3's finaliser, over a state and one more word. */
function mix(state: number, word: number): number {
  let hash = state ^ Math.imul(word + 1, 0x9e3779b1);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}
