import { RandomStream } from '../base/random.ts';
import type { TrueNs } from '../base/time.ts';
import { LinkModel } from '../medium/link.ts';
import { type MoteSetup, NOBODY, type Trigger } from './messages.ts';

/** The mean gap between decoys, in triggers. */
const DECOY_GAP = 2;
/** A link's delay is never negative, so the jitter is drawn on top of this. */
const LEAD_NS = 10e9;

/**
 * When a mote's clock is read. A user's protocol is also read at random times, and these decoy readings are discarded.
 * Otherwise it could learn true time by counting its readings.
 */
export class Triggers {
  triggerNs: TrueNs = Infinity;
  private decoyNs: TrueNs;
  private armed: Trigger = { everyNs: 0, throughNs: 0 };
  private readonly random: RandomStream;
  private readonly bootNs: TrueNs;
  private readonly stamping: { link: LinkModel; everyNs: number } | undefined;

  constructor({ seed, address, incarnation, bootNs, stamping }: MoteSetup, withDecoys: boolean) {
    this.random = new RandomStream(seed, 'decoy', address, incarnation);
    this.bootNs = bootNs;
    if (stamping) {
      // No node has this address, so the draws are the trigger's own.
      const link = new LinkModel({ ...stamping.link, from: NOBODY, delayNs: LEAD_NS }, seed, address);
      this.stamping = { ...stamping, link };
    }
    this.decoyNs = withDecoys ? bootNs : Infinity;
  }

  get nextNs(): TrueNs {
    return Math.min(this.triggerNs, this.decoyNs);
  }

  /** The first trigger that the mote has not been told of. */
  get unarmedNs(): TrueNs {
    return this.armed.throughNs + this.armed.everyNs;
  }

  arm(trigger: Trigger): void {
    if (trigger.throughNs <= this.armed.throughNs) return;
    if (this.triggerNs === Infinity)
      this.triggerNs = Math.max(1, Math.ceil(this.bootNs / trigger.everyNs)) * trigger.everyNs;
    this.armed = trigger;
  }

  /** When the timer captures the next trigger. A link's fixed delay would be the same for all nodes, and is left out. */
  get stampNs(): TrueNs {
    const { stamping, nextNs } = this;
    // A replay may read the clocks between the run's triggers, and must still draw the same for those.
    if (!stamping || nextNs % stamping.everyNs !== 0) return nextNs;
    const { link, everyNs } = stamping;
    const number = nextNs / everyNs;
    return Math.max(this.bootNs, nextNs + link.delayNs(number) - LEAD_NS + link.spikeNs(number));
  }

  /** Moves on from `nextNs`. False if that was a decoy. */
  take(): boolean {
    const isTrigger = this.triggerNs <= this.decoyNs;
    if (isTrigger) this.triggerNs += this.armed.everyNs;
    else this.decoyNs += 1 + Math.floor(-Math.log(this.random.next()) * DECOY_GAP * this.armed.everyNs);
    return isTrigger;
  }
}
