import { RandomStream } from '../base/random.ts';
import type { TrueNs } from '../base/time.ts';

/**
 * Gilbert's two-state channel in continuous time. The state is drawn afresh at the instants of a Poisson process,
 * which gives outages of exponential length. It is a function of time alone, so every protocol meets the same ones.
 */
export class Outages {
  private readonly random: RandomStream;
  /** The mean time between two draws. Time is cut into cells of this length, each with its own random numbers. */
  private readonly cellNs: number;

  /** `share` is of all time. Both directions of a link draw the same numbers. */
  constructor(
    private readonly share: number,
    meanNs: number,
    seed: number,
    a: number,
    b: number,
  ) {
    this.random = new RandomStream(seed, 'outage', Math.min(a, b), Math.max(a, b));
    this.cellNs = Math.max(1, meanNs * (1 - share));
  }

  covers(atNs: TrueNs): boolean {
    const position = atNs / this.cellNs;
    // Back through time to the latest draw.
    for (let cell = Math.floor(position); ; cell--) {
      let drawnAt = 1;
      for (let part = 0; (drawnAt += Math.log(this.random.uniform(cell, part))) > 0; part += 2) {
        if (drawnAt <= position - cell) return this.random.uniform(cell, part + 1) < this.share;
      }
    }
  }
}
