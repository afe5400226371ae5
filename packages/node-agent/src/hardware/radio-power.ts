import { DOUBLE_ZERO, type TrueNs } from '../base/time.ts';
import type { ListenReason } from '../firmware/firmware.ts';

/** Whether the radio is on, and for how long it has been on and sending. */
export class RadioPower {
  /** A frame counts in full as soon as it is committed. */
  sendNs = DOUBLE_ZERO;
  listening = true;
  private listeningSinceNs: TrueNs = 0;
  private on = false;
  private changedNs: TrueNs = 0;
  private earlierOnNs = 0;
  private reason: ListenReason = 'round';
  /** How long it had listened in all when the reason last changed. */
  private reasonSinceNs = 0;
  private readonly earlierNs = { round: 0, miss: 0, search: 0 };

  listen(on: boolean, reason: ListenReason, nowNs: TrueNs): void {
    this.earlierNs[this.reason] = this.listenedNs(this.reason, nowNs);
    this.reasonSinceNs = this.onNs(nowNs) - this.sendNs;
    this.reason = on ? reason : 'round';
    if (on && !this.listening) this.listeningSinceNs = nowNs;
    this.listening = on;
  }

  /** A receiver needs a turnaround to start, so it must have listened since the sender turned round. */
  hasListenedSince(commitNs: TrueNs): boolean {
    return this.listening && this.listeningSinceNs <= commitNs;
  }

  /** Call after each event. CSMA-CA keeps the radio on, whether the protocol listens or not. */
  update(nowNs: TrueNs, running: boolean, macIsActive: boolean): void {
    const on = running && (this.listening || macIsActive);
    if (on === this.on) return;
    this.earlierOnNs = this.onNs(nowNs);
    this.on = on;
    this.changedNs = nowNs;
  }

  onNs(nowNs: TrueNs): number {
    return this.earlierOnNs + (this.on ? nowNs - this.changedNs : 0);
  }

  /** How long the radio has been on for this reason, and not sending. */
  listenedNs(reason: ListenReason, nowNs: TrueNs): number {
    return this.earlierNs[reason] + (reason === this.reason ? this.onNs(nowNs) - this.sendNs - this.reasonSinceNs : 0);
  }
}
