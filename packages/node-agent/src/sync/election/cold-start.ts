import type { Ticks } from '../../base/time.ts';
import type { Firmware } from '../../firmware/firmware.ts';
import { afterForwardWait, ASK, WAIT } from '../packet/packet.ts';

/** Each ASK and WAIT is sent this many times, since one packet is easily lost. */
const COPIES = 3;

/**
 * Before a node without network time becomes root, it asks whether a network time exists already. Other nodes without
 * one relay the ASK, and relay the answering WAIT back.
 */
export class ColdStart {
  private askedAt: Ticks = -Infinity;
  private toldAt: Ticks = -Infinity;
  /** The epoch that this node names in a WAIT. */
  private epoch = 0;
  private owesAnswer = false;
  private readonly queued = new Set<number>();

  constructor(
    private readonly firmware: Firmware,
    private readonly send: (kind: number, epoch: number) => void,
  ) {}

  ask(): void {
    this.askedAt = this.firmware.now();
    this.sendSoon(ASK);
  }

  /** Says that this network time exists. */
  announce(epoch: number): void {
    this.epoch = epoch;
    this.sendSoon(WAIT);
  }

  /** Handles an ASK at a node that has no network time of its own. */
  relayAsk(): void {
    const now = this.firmware.now();
    const { period } = this.firmware.settings;
    if (now - this.toldAt < period) {
      this.sendSoon(WAIT);
      return;
    }
    this.owesAnswer = true;
    if (now - this.askedAt > period) this.ask();
  }

  heardWait(epoch: number): void {
    this.epoch = epoch;
    this.toldAt = this.firmware.now();
    if (this.owesAnswer) this.sendSoon(WAIT);
    this.owesAnswer = false;
  }

  private sendSoon(kind: number): void {
    if (this.queued.has(kind)) return;
    this.queued.add(kind);
    afterForwardWait(this.firmware, 0, () => {
      this.queued.delete(kind);
      for (let copy = 0; copy < COPIES; copy++) this.send(kind, kind === WAIT ? this.epoch : 0);
    });
  }
}
