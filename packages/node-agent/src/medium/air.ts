import type { TrueNs } from '../base/time.ts';
import { TURNAROUND_NS } from '../hardware/phy.ts';
import { fromDecibels, survival } from './bit-errors.ts';
import { insert, LONGEST_SIGNAL_NS } from './medium.ts';

/** A stretch of time for which something brings power to this node. */
interface Emission {
  startNs: TrueNs;
  endNs: TrueNs;
  powerMw: number;
}

export interface Signal extends Emission {
  sender: number;
  /** Whether the receiver locked on to it. Undefined until that has been worked out. */
  locked: boolean | undefined;
}

/** The sender of the node's own frames. They bring no power, and make it deaf. */
export const OWN = -1;
/** A receiver locks on to a frame that starts with more than this SINR. */
export const LOCK_SINR = fromDecibels(-5);
/** In real time a frame may come late, and must still meet what was on the air. */
const SIGNALS_KEPT = 32;

/** Forgotten signals are reused. They outlive the young generation, so collecting them would be costly. */
const pool: Signal[] = [];
const MAX_POOLED = 100_000;

/** All the power at one antenna, and what the receiver makes of it. Ask only about times that have passed. */
export class Air {
  /** By start, then sender, so that sums do not depend on the order in which frames were handed over. */
  private readonly signals: Signal[] = [];
  private jammers: Emission[] = [];
  /** When the receiver was off or starting, oldest first. */
  private sleeps: { startNs: TrueNs; endNs: TrueNs }[] = [];

  constructor(private readonly noiseMw: number) {}

  /** The signal is valid until it is forgotten. */
  add(sender: number, startNs: TrueNs, endNs: TrueNs, powerMw: number): Signal {
    const { signals } = this;
    const signal = pool.pop() ?? { startNs, endNs, powerMw, sender, locked: false };
    signal.startNs = startNs;
    signal.endNs = endNs;
    signal.powerMw = powerMw;
    signal.sender = sender;
    signal.locked = powerMw / this.noiseMw > LOCK_SINR ? undefined : false;
    let index = signals.length;
    while (
      index > 0 &&
      (signals[index - 1]!.startNs - signal.startNs || signals[index - 1]!.sender - signal.sender) > 0
    )
      index--;
    insert(signals, index, signal);
    return signal;
  }

  jam(jammer: Emission): void {
    this.jammers.push(jammer);
  }

  listen(on: boolean, nowNs: TrueNs): void {
    const latest = this.sleeps.at(-1);
    const asleep = latest?.endNs === Infinity;
    if (on && asleep) latest.endNs = nowNs + TURNAROUND_NS;
    else if (!on && !asleep) this.sleeps.push({ startNs: nowNs, endNs: Infinity });
  }

  meanPowerMw(fromNs: TrueNs, toNs: TrueNs): number {
    let energy = 0;
    for (const { startNs, endNs, powerMw } of this.jammersIn(fromNs, toNs, this.signalsIn(fromNs, toNs)))
      energy += powerMw * (Math.min(endNs, toNs) - Math.max(startNs, fromNs));
    return this.noiseMw + energy / (toNs - fromNs);
  }

  /** The chance that the frame arrives whole. */
  chanceOf(signal: Signal): number {
    const others = this.signalsIn(signal.startNs, signal.endNs, signal);
    if (!this.locksOn(signal, others) || others.some(({ sender }) => sender === OWN)) return 0;
    return this.survivalAmong(signal, this.jammersIn(signal.startNs, signal.endNs, others));
  }

  /** The same, had no other frame been on the air. */
  chanceAloneOf(signal: Signal): number {
    const jammers = this.jammersIn(signal.startNs, signal.endNs, []);
    return this.sinrAt(signal.startNs, signal, jammers) > LOCK_SINR ? this.survivalAmong(signal, jammers) : 0;
  }

  /** Nothing that ended well before `nowNs` will be asked about again. */
  forgetBefore(nowNs: TrueNs): void {
    const { signals } = this;
    if (signals.length + this.sleeps.length < 2 * SIGNALS_KEPT) return;
    const staleNs = nowNs - 3 * LONGEST_SIGNAL_NS;
    const stale = this.firstFrom(staleNs) - (this.sleeps.length > SIGNALS_KEPT ? 0 : SIGNALS_KEPT / 2);
    if (stale > 0) this.forgetFirst(stale);
    const oldestNs = Math.min(staleNs, signals[0]?.startNs ?? Infinity);
    if (this.jammers.length > 0) this.jammers = this.jammers.filter(({ endNs }) => endNs > oldestNs);
    if (this.sleeps.length > 0) this.sleeps = this.sleeps.filter(({ endNs }) => endNs > oldestNs);
  }

  private forgetFirst(stale: number): void {
    const { signals } = this;
    // Whether a frame is locked on to depends on those before it, so that is settled while they are still here.
    const overlapEndNs = signals[stale - 1]!.startNs + LONGEST_SIGNAL_NS;
    for (let index = stale; index < signals.length && signals[index]!.startNs < overlapEndNs; index++)
      this.locksOn(signals[index]!);
    for (const signal of signals.splice(0, stale)) if (pool.length < MAX_POOLED) pool.push(signal);
  }

  private locksOn(signal: Signal, known?: Signal[]): boolean {
    if (signal.locked !== undefined) return signal.locked;
    const { startNs } = signal;
    const others = known ?? this.signalsIn(startNs, startNs + 1, signal);
    const holdsReceiver = (other: Signal): boolean =>
      (other.startNs - startNs || other.sender - signal.sender) < 0 &&
      (other.sender === OWN || (this.locksOn(other) && !this.wasDeaf(other.startNs, startNs)));
    return (signal.locked =
      this.sinrAt(startNs, signal, this.jammersIn(startNs, startNs + 1, others)) > LOCK_SINR &&
      !this.slept(startNs, startNs) &&
      !others.some(holdsReceiver));
  }

  /** Sending or sleeping ends a reception. */
  private wasDeaf(fromNs: TrueNs, toNs: TrueNs): boolean {
    return this.slept(fromNs, toNs) || this.signalsIn(fromNs, toNs).some(({ sender }) => sender === OWN);
  }

  private slept(fromNs: TrueNs, toNs: TrueNs): boolean {
    return (this.sleeps.findLast(({ startNs }) => startNs <= toNs)?.endNs ?? -Infinity) > fromNs;
  }

  /** The product of the survival chances of each interval in which the interference is constant. */
  private survivalAmong(signal: Signal, others: Emission[]): number {
    let chance = 1;
    for (let fromNs = signal.startNs; fromNs < signal.endNs; ) {
      let toNs = signal.endNs;
      for (const { startNs, endNs } of others) {
        if (endNs > fromNs) toNs = Math.min(toNs, startNs > fromNs ? startNs : endNs);
      }
      chance *= survival(this.sinrAt(fromNs, signal, others), toNs - fromNs);
      fromNs = toNs;
    }
    return chance;
  }

  private sinrAt(atNs: TrueNs, signal: Signal, others: Emission[]): number {
    let sumMw = this.noiseMw;
    for (const { startNs, endNs, powerMw } of others) if (startNs <= atNs && atNs < endNs) sumMw += powerMw;
    return signal.powerMw / sumMw;
  }

  private signalsIn(fromNs: TrueNs, toNs: TrueNs, except?: Signal): Signal[] {
    const { signals } = this;
    const found: Signal[] = [];
    for (let index = this.firstFrom(fromNs - LONGEST_SIGNAL_NS); index < signals.length; index++) {
      const signal = signals[index]!;
      if (signal.startNs >= toNs) break;
      if (signal.endNs > fromNs && signal !== except) found.push(signal);
    }
    return found;
  }

  /** `signals`, followed by the jammers that are on during the interval. */
  private jammersIn(fromNs: TrueNs, toNs: TrueNs, signals: Emission[]): Emission[] {
    if (this.jammers.length === 0) return signals;
    return [...signals, ...this.jammers.filter(({ startNs, endNs }) => startNs < toNs && endNs > fromNs)];
  }

  /** The index of the first signal that starts at `atNs` or later. */
  private firstFrom(atNs: TrueNs): number {
    let low = 0;
    let high = this.signals.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.signals[middle]!.startNs < atNs) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
