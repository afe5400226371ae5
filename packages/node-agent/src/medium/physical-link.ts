import { RandomStream } from '../base/random.ts';
import type { TrueNs } from '../base/time.ts';
import { fromDecibels } from './bit-errors.ts';
import { type Link, LinkModel } from './link.ts';
import { attenuationBetween, positionAt, type Track } from './propagation.ts';

/** The settings of the physical model, which are the same for every node. */
export interface PhysicalSetup {
  powerDbm: number;
  noiseDbm: number;
  ccaDbm: number;
  /** A sender whose mean power here is less than this is left out. */
  floorDbm: number;
  fadingDb: number;
  fadingEveryNs: number;
}

/** The power that one direction of a link brings to its receiver. */
export class PhysicalLink {
  // Copied from the link, because most frames need only these and reading the link is a cache miss.
  readonly weak: boolean;
  readonly delayNs: number;
  private readonly moves: boolean;
  /** Keeps the links from all fading anew at one instant. In 2^-16 of an interval. */
  private readonly phase: number;
  private interval = -1;
  private powerMw = 0;
  private readonly fades: RandomStream;
  private cachedModel: LinkModel | undefined;

  constructor(
    readonly link: Link,
    private readonly radio: PhysicalSetup,
    private readonly seed: number,
    private readonly receiver: number,
    private readonly tracks: ReadonlyMap<number, Track>,
  ) {
    this.weak = link.weak === true;
    this.delayNs = link.delayNs;
    this.moves = Boolean(link.motion);
    // A channel is reciprocal, so both directions draw the same numbers.
    this.fades = new RandomStream(seed, 'fading', Math.min(link.from, receiver), Math.max(link.from, receiver));
    this.phase = (this.fades.uniform(0, 2) * 2 ** 16) | 0;
  }

  /** Made on demand, since most links are too weak ever to need it. */
  get model(): LinkModel {
    return (this.cachedModel ??= new LinkModel(this.link, this.seed, this.receiver));
  }

  /** In mW, and 0 below the floor. */
  powerAt(atNs: TrueNs): number {
    const { powerDbm, floorDbm, fadingDb, fadingEveryNs } = this.radio;
    const interval = fadingDb > 0 ? Math.floor(atNs / fadingEveryNs + this.phase / 2 ** 16) : 0;
    if (interval === this.interval && !this.moves) return this.powerMw;
    const meanDbm = (this.link.powerDbm ?? powerDbm) - this.attenuationAt(atNs);
    this.interval = interval;
    return (this.powerMw = meanDbm < floorDbm ? 0 : fromDecibels(meanDbm + fadingDb * this.fades.normal(interval)));
  }

  private attenuationAt(atNs: TrueNs): number {
    const { motion, attenuationDb, from } = this.link;
    if (!motion) return attenuationDb!;
    const sender = positionAt(motion.sender ?? this.tracks.get(from)!, atNs);
    return attenuationBetween(motion, sender, positionAt(motion.receiver ?? this.tracks.get(this.receiver)!, atNs));
  }
}
