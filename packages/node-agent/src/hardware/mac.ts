import type { Outgoing } from '../firmware/firmware.ts';
import type { RandomStream } from '../base/random.ts';
import { NS_PER_TICK, type Ticks, type TrueNs } from '../base/time.ts';
import { BACKOFF_NS, CCA_NS, interframeSpaceNs, TURNAROUND_NS } from './phy.ts';
import type { Timer2 } from './timer2.ts';

export type Csma = 'unslotted' | 'slotted' | 'off';

export interface Phy {
  isBusy(fromNs: TrueNs, toNs: TrueNs): boolean;
  /** Puts the frame on the air. */
  transmit(frame: Outgoing): { endNs: TrueNs; bytes: number };
  /** The frame has ended, or was given up. */
  finished(frame: Outgoing, sent: boolean): void;
}

const MIN_EXPONENT = 3;
const MAX_EXPONENT = 5;
const MAX_BUSY = 5;
const MAX_QUEUED = 256;
const SLOT_TICKS = BACKOFF_NS / NS_PER_TICK;
/** Software takes a varying time to start the radio. Without that, every SFD would fall on an edge of a tick. */
const MAX_DRIVER_NS = 32_000;

/** Medium access: a queue, and CSMA-CA for the frame at its head. */
export class Mac {
  /** When `step` is due. */
  nextNs: TrueNs = Infinity;
  mutedUntilNs: TrueNs = 0;
  private readonly queue: Outgoing[] = [];
  private state: 'waiting' | 'assessing' | 'sending' = 'waiting';
  private busyCount = 0;
  private clearCount = 0;
  private spaceEndNs: TrueNs = 0;
  private muteEnd: Ticks = 0;

  constructor(
    private readonly csma: Csma,
    private readonly random: RandomStream,
    private readonly phy: Phy,
    private readonly timer: Pick<Timer2, 'read' | 'timeOf'>,
  ) {}

  /** It is backing off, assessing the channel or sending. */
  get isActive(): boolean {
    return this.state !== 'waiting';
  }

  get isEmpty(): boolean {
    return this.queue.length === 0;
  }

  /** The earliest start of a frame that is queued and not yet on the air. */
  get earliestSendNs(): TrueNs {
    return (this.state === 'assessing' ? this.nextNs : Math.max(this.nextNs, this.mutedUntilNs)) + TURNAROUND_NS;
  }

  enqueue(frame: Outgoing, nowNs: TrueNs): void {
    if (this.queue.length === MAX_QUEUED) throw new Error(`more than ${MAX_QUEUED} frames are waiting to be sent`);
    if (this.queue.push(frame) === 1) this.waitForTurn(nowNs);
  }

  muteUntil(until: Ticks): void {
    if (until <= this.muteEnd) return;
    this.muteEnd = until;
    this.mutedUntilNs = this.timer.timeOf(until);
  }

  /** Call when the timer's future rate changes. */
  retime(nowNs: TrueNs): void {
    if (this.mutedUntilNs <= nowNs) return;
    const waitsForMute = this.state === 'waiting' && this.nextNs === this.mutedUntilNs && this.queue.length > 0;
    this.mutedUntilNs = this.timer.timeOf(this.muteEnd);
    if (waitsForMute) this.nextNs = this.mutedUntilNs;
  }

  /** Empties the queue and returns what was in it. */
  flush(): Outgoing[] {
    this.state = 'waiting';
    this.nextNs = Infinity;
    return this.queue.splice(0);
  }

  step(nowNs: TrueNs): void {
    if (this.state === 'waiting') this.waitForTurn(nowNs);
    else if (this.state === 'assessing') this.assess(nowNs);
    else this.finish(nowNs, true);
  }

  private waitForTurn(nowNs: TrueNs): void {
    if (nowNs < this.mutedUntilNs) {
      this.nextNs = this.mutedUntilNs;
      return;
    }
    this.state = 'assessing';
    this.busyCount = 0;
    this.backOff(Math.max(nowNs, this.spaceEndNs) + Math.floor(this.random.next() * MAX_DRIVER_NS));
  }

  private backOff(fromNs: TrueNs): void {
    if (this.csma === 'off') {
      this.nextNs = fromNs;
      return;
    }
    const periods = Math.floor(this.random.next() * (1 << Math.min(MIN_EXPONENT + this.busyCount, MAX_EXPONENT)));
    this.clearCount = 0;
    this.nextNs = (this.csma === 'slotted' ? this.slotNs(fromNs, periods) : fromNs + periods * BACKOFF_NS) + CCA_NS;
  }

  /**
   * Slots follow the node's own timer. The start is random within a slot's first tick, so that stamps have the same
   * rounding error as without slots.
   */
  private slotNs(afterNs: TrueNs, skipped: number): TrueNs {
    const slot = Math.floor(this.timer.read(afterNs) / SLOT_TICKS) + 1 + skipped;
    return this.timer.timeOf(slot * SLOT_TICKS) + Math.floor(this.random.next() * NS_PER_TICK);
  }

  private assess(nowNs: TrueNs): void {
    if (this.csma !== 'off' && this.phy.isBusy(nowNs - CCA_NS, nowNs)) {
      if (++this.busyCount === MAX_BUSY) this.finish(nowNs, false);
      else this.backOff(nowNs);
    } else if (this.csma === 'slotted' && ++this.clearCount < 2) {
      this.nextNs = nowNs + BACKOFF_NS;
    } else {
      const { endNs, bytes } = this.phy.transmit(this.queue[0]!);
      this.state = 'sending';
      this.nextNs = endNs;
      this.spaceEndNs = endNs + interframeSpaceNs(bytes);
    }
  }

  private finish(nowNs: TrueNs, sent: boolean): void {
    const frame = this.queue.shift()!;
    this.state = 'waiting';
    this.nextNs = Infinity;
    if (this.queue.length > 0) this.waitForTurn(nowNs);
    this.phy.finished(frame, sent);
  }
}
