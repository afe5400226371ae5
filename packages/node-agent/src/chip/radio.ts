import type { Outgoing } from '../protocols/firmware.ts';
import type { Draws } from '../random.ts';
import type { TrueNs } from '../time.ts';
import { BACKOFF_NS, CCA_NS, gapAfterNs, TURNAROUND_NS } from './phy.ts';

export type Csma = 'unslotted' | 'slotted' | 'off';

export interface Antenna {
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
/** Software takes a varying time to start the radio. Without that, every SFD would fall on an edge of a tick. */
const MAX_DRIVER_NS = 32_000;

/** The sending half of the radio: a queue, and CSMA-CA for the frame at its head. */
export class Radio {
  /** When `step` is due. */
  nextNs: TrueNs = Infinity;
  private readonly queue: Outgoing[] = [];
  private state: 'waiting' | 'assessing' | 'sending' = 'waiting';
  private busyCount = 0;
  private clearCount = 0;
  private gapEndNs: TrueNs = 0;
  private muteEndNs: TrueNs = 0;

  constructor(
    private readonly csma: Csma,
    private readonly draws: Draws,
    private readonly antenna: Antenna,
  ) {}

  get mutedUntilNs(): TrueNs {
    return this.muteEndNs;
  }

  /** The earliest start of a frame that is queued and not yet on the air. */
  get nextSendNs(): TrueNs {
    return (this.state === 'assessing' ? this.nextNs : Math.max(this.nextNs, this.muteEndNs)) + TURNAROUND_NS;
  }

  enqueue(frame: Outgoing, nowNs: TrueNs): void {
    if (this.queue.length === MAX_QUEUED) throw new Error(`more than ${MAX_QUEUED} frames are waiting to be sent`);
    if (this.queue.push(frame) === 1) this.waitForTurn(nowNs);
  }

  muteUntil(untilNs: TrueNs): void {
    this.muteEndNs = Math.max(this.muteEndNs, untilNs);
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
    if (nowNs < this.muteEndNs) {
      this.nextNs = this.muteEndNs;
      return;
    }
    this.state = 'assessing';
    this.busyCount = 0;
    this.backOff(Math.max(nowNs, this.gapEndNs) + Math.floor(this.draws.next() * MAX_DRIVER_NS));
  }

  private backOff(fromNs: TrueNs): void {
    if (this.csma === 'off') {
      this.nextNs = fromNs;
      return;
    }
    const periods = Math.floor(this.draws.next() * 2 ** Math.min(MIN_EXPONENT + this.busyCount, MAX_EXPONENT));
    const startNs = this.csma === 'slotted' ? Math.ceil(fromNs / BACKOFF_NS) * BACKOFF_NS : fromNs;
    this.clearCount = 0;
    this.nextNs = startNs + periods * BACKOFF_NS + CCA_NS;
  }

  private assess(nowNs: TrueNs): void {
    if (this.csma !== 'off' && this.antenna.isBusy(nowNs - CCA_NS, nowNs)) {
      if (++this.busyCount === MAX_BUSY) this.finish(nowNs, false);
      else this.backOff(nowNs);
    } else if (this.csma === 'slotted' && ++this.clearCount < 2) {
      this.nextNs = nowNs + BACKOFF_NS;
    } else {
      const { endNs, bytes } = this.antenna.transmit(this.queue[0]!);
      this.state = 'sending';
      this.nextNs = endNs;
      this.gapEndNs = endNs + gapAfterNs(bytes);
    }
  }

  private finish(nowNs: TrueNs, sent: boolean): void {
    const frame = this.queue.shift()!;
    this.state = 'waiting';
    this.nextNs = Infinity;
    if (this.queue.length > 0) this.waitForTurn(nowNs);
    this.antenna.finished(frame, sent);
  }
}
