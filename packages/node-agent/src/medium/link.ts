import { RandomStream } from '../base/random.ts';
import type { TrueNs } from '../base/time.ts';
import { Outages } from './outages.ts';
import type { Motion } from './propagation.ts';

export type Distribution = 'normal' | 'uniform' | 'exponential';

/** One direction of a link, as its receiver holds it. */
export interface Link {
  from: number;
  delayNs: number;
  /** A standard deviation, whatever the distribution. */
  jitterNs: number;
  distribution: Distribution;
  loss: number;
  spikeProbability: number;
  spikeMaxNs: number;
  /** If above 0, `loss` is a share of time, which comes in outages of this mean length. */
  outageNs?: number;
  // The rest is for the physical model.
  attenuationDb?: number;
  /** Only if the sender has a power of its own. */
  powerDbm?: number | undefined;
  /** Takes the place of `attenuationDb` while an end moves. */
  motion?: Motion | undefined;
  /** It does not count as connecting, so its frames are counted only if they arrive. */
  weak?: boolean;
}

/** What a link does to each frame. The frame's number is the key of every draw but an outage's. */
export class LinkModel {
  private readonly losses: RandomStream;
  private readonly jitters: RandomStream;
  private readonly spikes: RandomStream;
  private readonly outages: Outages | undefined;

  constructor(
    private readonly link: Link,
    seed: number,
    receiver: number,
  ) {
    this.losses = new RandomStream(seed, 'loss', link.from, receiver);
    this.jitters = new RandomStream(seed, 'jitter', link.from, receiver);
    this.spikes = new RandomStream(seed, 'spike', link.from, receiver);
    this.outages = link.outageNs ? new Outages(link.loss, link.outageNs, seed, link.from, receiver) : undefined;
  }

  loses(frame: number, atNs: TrueNs): boolean {
    if (this.link.loss === 0) return false;
    return this.outages ? this.outages.covers(atNs) : this.losses.uniform(frame) < this.link.loss;
  }

  /** Between 0 and 1. */
  bitErrorDraw(frame: number): number {
    return this.losses.uniform(frame, 1);
  }

  delayNs(frame: number): number {
    return Math.max(0, Math.round(this.link.delayNs + this.link.jitterNs * this.unitJitter(frame)));
  }

  /** Late interrupt handling, which moves the stamp and not the frame. */
  spikeNs(frame: number): number {
    const { spikeProbability, spikeMaxNs } = this.link;
    if (spikeProbability === 0 || this.spikes.uniform(frame) >= spikeProbability) return 0;
    return Math.round(this.spikes.uniform(frame, 1) * spikeMaxNs);
  }

  /** Mean 0 and deviation 1, so that `delayNs` is the mean delay under every distribution. */
  private unitJitter(frame: number): number {
    switch (this.link.distribution) {
      case 'normal':
        return this.jitters.normal(frame);
      case 'uniform':
        return (2 * this.jitters.uniform(frame) - 1) * Math.sqrt(3);
      case 'exponential':
        return -Math.log(this.jitters.uniform(frame)) - 1;
    }
  }
}
