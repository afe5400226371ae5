import { DOUBLE_ZERO, type Ticks } from '../../base/time.ts';
import type { Firmware, Timer } from '../../firmware/firmware.ts';
import { DITHER_PERIODS, type Verdict } from '../election/election.ts';
import { Flooding } from './flooding.ts';
import type { LogicalClock } from '../clock/logical-clock.ts';
import type { Servo } from '../clock/servo.ts';
import { NeighbourTable } from '../packet/neighbours.ts';
import type { Heard } from '../packet/packet.ts';
import type { Timing } from '../sleep/arrivals.ts';
import { Sleep } from '../sleep/sleep.ts';

/** How long a receiver waits for each further packet of a burst. On a clear channel one takes at most 8 ms. */
const PACKET_WAIT = 12_000;
/** The least gap between a node's bursts, so that rival roots cannot start a storm. */
const HOLD_OFF = 250_000;
/**
 * The first floods of rival roots can collide, so a successor repeats its round after this many periods. Protocols with
 * single packets do not: they take their rate from successive rounds, and a short gap spoils it.
 */
const REPEAT_PERIODS = 0.25;
/** In periods: how soon after a new root's first round such a protocol may move to the grid of a sleeping network. */
const LEAST_GAP_OF_SINGLE_PACKETS = 0.5;
/** Up to this many neighbours, the plain forwarding window has room for all. */
const FEW_NEIGHBOURS = 4;

/**
 * The root opens a round each period. Every node takes the first burst it hears of it, and forwards at once.
 * `onReceive`, `compensate` and `broadcast` do so with any servo. RDC-RMTS spells them out as the paper does.
 */
export class RapidFlooding extends Flooding {
  /** The burst being collected: its latest packet, and the timer that gives up on the rest. */
  private collecting: { heard: Heard; timeout?: Timer } | undefined;
  private nextBurst: Timer | undefined;
  private quietUntil: Ticks = DOUBLE_ZERO;
  private sending = false;
  private readonly inRange: NeighbourTable<null>;
  private readonly sleep: Sleep | undefined;

  constructor(
    firmware: Firmware,
    clock: LogicalClock,
    servo: Partial<Servo>,
    protected readonly burst: number,
  ) {
    super(firmware, clock, servo, { missing: 1.5, election: 2, ignore: 0 });
    this.inRange = new NeighbourTable(firmware.settings.period, () => null);
    if (!firmware.settings.sleep) return;
    const { election, timescale } = this;
    this.sleep = new Sleep(firmware, clock, {
      election,
      timescale,
      isSynced: () => this.synced,
      timing: () => this.timing(),
    });
  }

  /** Once it has its parent's burst, a node only overhears the rest of the round. */
  get suppressedFloodId(): number {
    return this.collecting ? 0 : this.floodId;
  }

  protected onReceive(heard: Heard): void {
    const verdict = this.judge(heard);
    if (verdict !== 'ignore') this.adoptRound(heard, verdict);
    if (verdict !== 'ignore' || this.continuesBurst(heard)) this.compensateAfterBurst(heard);
  }

  /** `heard` is the last packet that came of the parent's burst. */
  protected compensate(heard: Heard): void {
    if (this.mayCorrect(heard)) this.servo.correct?.(heard);
    this.broadcastAfterWait();
  }

  protected broadcast(): void {
    for (let index = 0; index < this.burst; index++) this.send(index);
  }

  protected override judge(heard: Heard): Verdict {
    this.inRange.note(heard);
    const verdict = super.judge(heard);
    // The sender is on another time and sleeps through this node's rounds. Tell it now, while it still listens.
    if (this.sleep && verdict === 'ignore' && heard.packet.index === this.burst - 1 && this.isOfAnotherTime(heard))
      this.announceTime();
    return verdict;
  }

  protected override adoptRound(heard: Heard, verdict: Verdict): void {
    if (verdict === 'jump') this.sleep?.jumped(this.timescale.canHoldOver);
    this.sleep?.heardRound(heard);
    super.adoptRound(heard, verdict);
  }

  protected override invalidateRate(): void {
    super.invalidateRate();
    this.sleep?.update();
  }

  protected override onToldOfTime(): void {
    this.sleep?.alert();
  }

  protected continuesBurst(heard: Heard): boolean {
    return this.collecting !== undefined && isSameBurst(this.collecting.heard, heard);
  }

  /** Calls `compensate` at the burst's last packet, or when that is overdue. */
  protected compensateAfterBurst(heard: Heard): void {
    const finish = (): void => {
      this.collecting = undefined;
      this.compensate(heard);
    };
    this.collecting?.timeout?.cancel();
    const left = this.burst - 1 - heard.packet.index;
    if (left === 0) finish();
    else this.collecting = { heard, timeout: this.unlessPaused(left * PACKET_WAIT, finish) };
  }

  /** Calls `broadcast` after the forwarding wait, unless this node outranks its root and takes over. */
  protected broadcastAfterWait(): void {
    this.election.challenge();
    if (this.election.leading) return;
    const wait = this.forwardWait();
    this.firmware.mute(wait);
    this.nextBurst?.cancel();
    this.nextBurst = this.unlessPaused(wait, () => this.startBurst());
  }

  /** Queues packet number `index` of this node's burst. */
  protected send(index: number, piggyback?: Servo['piggyback']): void {
    const left = this.burst - 1 - index;
    this.firmware.send({
      payload: this.payloadOf(index, piggyback),
      floodId: this.floodId,
      extraReplyDelay: left * PACKET_WAIT,
      done: left === 0 ? () => this.endBurst() : undefined,
    });
  }

  protected startLeading(contested: boolean): void {
    this.collecting?.timeout?.cancel();
    this.collecting = undefined;
    const periodsToNext = contested
      ? (this.burst > 1 ? REPEAT_PERIODS : 1) - DITHER_PERIODS * this.firmware.random()
      : 1;
    this.scheduleRound(this.firmware.now() + this.forwardWait(), periodsToNext);
  }

  /** The root's periodic task. */
  private scheduleRound(at: Ticks, periodsToNext = 1): void {
    const { firmware } = this;
    const { period } = firmware.settings;
    this.nextBurst?.cancel();
    this.nextBurst = firmware.setTimer(at, () => {
      const lateBy = firmware.now() - at;
      if (!this.election.leading || !this.election.renew(lateBy)) return;
      this.scheduleRound(
        this.sleep ? this.nextOnGrid(this.sleep) : (lateBy > 1 ? firmware.now() : at) + periodsToNext * period,
      );
      this.openRound(period);
      this.sleep?.openedRound();
      this.startBurst();
    });
  }

  /** Rival roots share the grid, so all but the configured one add a random wait. */
  private nextOnGrid(sleep: Sleep): Ticks {
    const { forwardMin, forwardMax } = this.firmware.settings;
    const wait = this.election.configured ? 0 : forwardMin + this.firmware.random() * (forwardMax - forwardMin);
    return sleep.nextRoundAt(this.burst > 1 ? REPEAT_PERIODS : LEAST_GAP_OF_SINGLE_PACKETS) + wait;
  }

  private startBurst(): void {
    if (this.sending || !this.election.claim || (this.servo.maySend === false && !this.election.leading)) return;
    this.sending = true;
    this.broadcast();
  }

  private endBurst(): void {
    const holdOff = Math.min(HOLD_OFF, this.firmware.settings.period / 16) + this.crowding();
    this.sending = false;
    this.quietUntil = this.firmware.now() + holdOff;
    this.firmware.mute(holdOff);
    this.sleep?.sentBurst();
  }

  private timing(): Timing {
    const { forwardMin, forwardMax } = this.firmware.settings;
    return { window: forwardMax - forwardMin + this.crowding(), burst: this.burst * PACKET_WAIT };
  }

  private forwardWait(): number {
    const { forwardMin, forwardMax } = this.firmware.settings;
    const holdOff = Math.max(0, this.quietUntil - this.firmware.now());
    return holdOff + forwardMin + this.firmware.random() * (forwardMax - forwardMin + this.crowding());
  }

  /** Twenty neighbours' bursts do not fit a window of 40 ms, so the window grows with their number. */
  private crowding(): number {
    const { spread, period } = this.firmware.settings;
    const extra = Math.max(0, this.inRange.countActive(this.firmware.now()) - FEW_NEIGHBOURS);
    return Math.min(extra * this.burst * spread, period / 16);
  }

  /** A round that a pause has held up is stale, and is not passed on. */
  protected unlessPaused(wait: number, act: () => void): Timer {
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
