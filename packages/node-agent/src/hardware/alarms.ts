import type { Timer } from '../firmware/firmware.ts';
import type { Ticks, TrueNs } from '../base/time.ts';
import type { Timer2 } from './timer2.ts';

interface Alarm {
  at: Ticks;
  fire: () => void;
  /** Computed only when the alarm is next in line, since most are cancelled before that. NaN until then. */
  atNs: TrueNs;
}

/** A protocol's timers. They count the node's own ticks, so they drift with its crystal. */
export class Alarms {
  /** The next to fire is last. On a tie that is the one set first. */
  private readonly pending: Alarm[] = [];

  constructor(private readonly timer: Timer2) {}

  get nextNs(): TrueNs {
    const { pending } = this;
    if (pending.length === 0) return Infinity;
    const next = pending[pending.length - 1]!;
    if (Number.isNaN(next.atNs)) next.atNs = this.timer.timeOf(next.at);
    return next.atNs;
  }

  /** The count at which the next one fires. */
  get nextTicks(): Ticks {
    return this.pending.at(-1)?.at ?? Infinity;
  }

  set(at: Ticks, fire: () => void): Timer {
    if (!Number.isFinite(at)) throw new Error(`a timer was set for ${at}, which is not a tick count`);
    const { pending } = this;
    const alarm = { at, fire, atNs: Number.NaN };
    let index = pending.push(alarm) - 1;
    for (; index > 0 && pending[index - 1]!.at <= at; index--) pending[index] = pending[index - 1]!;
    pending[index] = alarm;
    return { cancel: () => this.cancel(alarm) };
  }

  fireNext(): void {
    this.pending.pop()?.fire();
  }

  /** Call when the timer's future rate changes. */
  retime(): void {
    for (const alarm of this.pending) alarm.atNs = Number.NaN;
  }

  private cancel(alarm: Alarm): void {
    const index = this.pending.indexOf(alarm);
    if (index >= 0) this.pending.splice(index, 1);
  }
}
