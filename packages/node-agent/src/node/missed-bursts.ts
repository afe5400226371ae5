import type { TrueNs } from '../base/time.ts';

/** Frames of one sender that are no further apart than this are one burst. */
const GAP_NS = 50e6;

/**
 * Notes the senders of whom a whole burst was lost or collided. The invariants must not blame a protocol for
 * what such a link kept from it.
 */
export class MissedBursts {
  /** By sender: when its latest frame ended. */
  private readonly latestNs = new Map<number, number>();
  /** No frame of their latest burst has arrived so far. */
  private readonly allLost = new Set<number>();
  private missed: number[] = [];

  note(sender: number, received: boolean, nowNs: TrueNs): void {
    const latest = this.latestNs.get(sender);
    const startsBurst = latest === undefined || nowNs - latest > GAP_NS;
    this.latestNs.set(sender, nowNs);
    if (startsBurst && this.allLost.size > 0) this.conclude(sender);
    if (received) this.allLost.delete(sender);
    else if (startsBurst) this.allLost.add(sender);
  }

  /** Those since the last call. */
  take(nowNs: TrueNs): number[] {
    for (const sender of this.allLost) if (nowNs - this.latestNs.get(sender)! > GAP_NS) this.conclude(sender);
    const { missed } = this;
    this.missed = [];
    return missed;
  }

  private conclude(sender: number): void {
    if (this.allLost.delete(sender) && !this.missed.includes(sender)) this.missed.push(sender);
  }
}
