import type { Ticks } from '../../time.ts';
import type { Firmware, Timer } from '../firmware.ts';
import { Flooding } from './flooding.ts';
import type { LogicalClock } from './logical-clock.ts';
import type { Method } from './method.ts';
import { NeighbourTable } from './neighbours.ts';
import type { Heard } from './packet.ts';

/** How long a receiver waits for each further packet of a burst. On a clear channel one takes at most 8 ms. */
const PACKET_WAIT = 12_000;
/** The least gap between a node's bursts, so that rival roots cannot start a storm. */
const HOLD_OFF = 250_000;
/**
 * Rival roots' first floods can meet head-on and collide, so a successor's second round comes this soon.
 * Not with single packets: those protocols take their rate from successive rounds, and a short gap spoils it.
 */
const REPEAT_PERIODS = 0.25;
/** Up to this many neighbours, the plain forwarding window has room for all. */
const FEW_NEIGHBOURS = 4;

/** The root opens a round each period. Every node takes the first burst it hears of it, and forwards at once. */
export class RapidFlooding extends Flooding {
  /** The burst being collected: its latest packet, and the timer that gives up on the rest. */
  private collecting: { heard: Heard; timeout?: Timer } | undefined;
  private nextBurst: Timer | undefined;
  private quietUntil: Ticks = 0;
  private sending = false;
  private readonly neighbours: NeighbourTable<null>;

  constructor(
    firmware: Firmware,
    clock: LogicalClock,
    method: Method,
    private readonly burst: number,
  ) {
    super(firmware, clock, method, { missing: 1.5, apply: 2, ignore: 0 });
    this.neighbours = new NeighbourTable(firmware.settings.period, () => null);
  }

  /** Once it has its parent's burst, a node only overhears the rest of the round. */
  get spentTopic(): number {
    return this.collecting ? 0 : this.topic;
  }

  protected hear(heard: Heard): void {
    this.neighbours.note(heard);
    const previous = this.collecting?.heard;
    if (!this.accept(heard) && !(previous && isSameBurst(previous, heard))) return;

    this.collecting?.timeout?.cancel();
    const left = this.burst - 1 - heard.packet.index;
    if (left === 0) this.compensate(heard);
    else this.collecting = { heard, timeout: this.unlessPaused(left * PACKET_WAIT, () => this.compensate(heard)) };
  }

  protected startLeading(contested: boolean): void {
    this.collecting?.timeout?.cancel();
    this.collecting = undefined;
    this.scheduleRound(this.firmware.now() + this.forwardWait(), contested && this.burst > 1 ? REPEAT_PERIODS : 1);
  }

  /** Algorithm 2, the compensation task. */
  private compensate(heard: Heard): void {
    this.collecting = undefined;
    this.correct(heard);
    if (this.election.leading) return;
    const wait = this.forwardWait();
    this.firmware.mute(wait);
    this.nextBurst?.cancel();
    this.nextBurst = this.unlessPaused(wait, () => this.sendBurst());
  }

  /** Algorithm 1, the broadcast task. */
  private scheduleRound(at: Ticks, periodsToNext = 1): void {
    const { firmware } = this;
    const { period } = firmware.settings;
    this.nextBurst?.cancel();
    this.nextBurst = firmware.setTimer(at, () => {
      const lateBy = firmware.now() - at;
      if (!this.election.leading || !this.election.renew(lateBy)) return;
      this.scheduleRound((lateBy > 1 ? firmware.now() : at) + periodsToNext * period);
      this.openRound(period);
      this.sendBurst();
    });
  }

  private sendBurst(): void {
    if (this.sending || !this.election.claim || (this.method.maySend === false && !this.election.leading)) return;
    this.sending = true;
    this.broadcast(this.burst, PACKET_WAIT, () => {
      const holdOff = Math.min(HOLD_OFF, this.firmware.settings.period / 16) + this.crowding();
      this.sending = false;
      this.quietUntil = this.firmware.now() + holdOff;
      this.firmware.mute(holdOff);
    });
  }

  private forwardWait(): number {
    const { forwardMin, forwardMax } = this.firmware.settings;
    const holdOff = Math.max(0, this.quietUntil - this.firmware.now());
    return holdOff + forwardMin + this.firmware.random() * (forwardMax - forwardMin + this.crowding());
  }

  /** Twenty neighbours' bursts do not fit a window of 40 ms, so the window grows with their number. */
  private crowding(): number {
    const { spread, period } = this.firmware.settings;
    const extra = Math.max(0, this.neighbours.active(this.firmware.now()).length - FEW_NEIGHBOURS);
    return Math.min(extra * this.burst * spread, period / 16);
  }

  /** A round that a pause has held up is stale, and is not passed on. */
  private unlessPaused(wait: number, act: () => void): Timer {
    const at = this.firmware.now() + wait;
    return this.firmware.setTimer(at, () => {
      if (this.firmware.now() > at + 1) this.collecting = undefined;
      else act();
    });
  }
}

function isSameBurst(a: Heard, b: Heard): boolean {
  return a.sender === b.sender && a.packet.root === b.packet.root && a.packet.round === b.packet.round;
}
