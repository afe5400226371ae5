import type { Ticks } from '../../base/time.ts';
import type { Firmware, Timer } from '../../firmware/firmware.ts';
import type { LogicalClock } from '../clock/logical-clock.ts';
import type { Heard } from '../packet/packet.ts';

/**
 * A node sleeps only after this many rounds from one root. A new root's first rounds are irregular, and it may still
 * have rivals.
 */
const ROUNDS_TO_TRUST = 3;
/** Each hop's wait is uniform over the window, so this many windows × √hops is over 4.5σ of the change between rounds. */
const WINDOWS = 2;
const GUARD_IN_CORRECTIONS = 4;
/** How much of the largest correction is remembered after a round. */
const MEMORY = 0.8;
/** A network without its configured root may be one side of a partition. It listens for the other every so many rounds. */
const SCAN_EVERY = 6;
const ALERT_PERIODS = 2.2;

/** What the flood is like at this node, in ticks. */
export interface Timing {
  /** The width of a forwarding wait. */
  window: number;
  /** How long a burst can take. */
  burst: number;
}

/** Switches the receiver off from the end of one round until just before the next is due. docs/energy.md gives the rules. */
export class Sleep {
  private timer: Timer | undefined;
  private root: number | undefined;
  private round = 0;
  private roundsOfRoot = 0;
  private dueAt: Ticks = 0;
  private guard = 0;
  private onTime = false;
  private correction = 0;
  private alertUntil: Ticks = 0;

  constructor(
    private readonly firmware: Firmware,
    private readonly clock: LogicalClock,
  ) {}

  /** One period of network time, on this node's timer. */
  get period(): number {
    return this.firmware.settings.period / (1 + this.clock.skew);
  }

  /** Call at the first packet of a round, before the clock is corrected. */
  heardRound({ packet, sfd }: Heard, { window, burst }: Timing): void {
    this.onTime = Math.abs(sfd - this.dueAt) <= this.guard;
    // The first corrections under a root are offset and not drift, so they do not widen the guard.
    const missedBy = this.roundsOfRoot >= ROUNDS_TO_TRUST - 1 ? Math.abs(packet.logical - this.clock.at(sfd)) : 0;
    this.begin(packet.root, packet.round, sfd);
    this.correction = this.roundsOfRoot === 1 ? 0 : Math.max(MEMORY * this.correction, missedBy);
    this.guard = burst + WINDOWS * window * Math.sqrt(packet.hop) + GUARD_IN_CORRECTIONS * this.correction;
  }

  openedRound(round: number): void {
    this.begin(this.firmware.address, round, this.firmware.now());
    this.onTime = true;
    this.guard = 0;
  }

  /** The node has forwarded the round. It listens on for its children's bursts, which are their uplinks. */
  sentBurst({ window, burst }: Timing): void {
    const { firmware } = this;
    const scans = this.root !== firmware.settings.root && this.round % SCAN_EVERY === 0;
    if (this.roundsOfRoot < ROUNDS_TO_TRUST || !this.onTime || scans || firmware.now() < this.alertUntil) return;
    const wakeAt = this.dueAt - this.guard;
    this.timer?.cancel();
    this.timer = firmware.setTimer(firmware.now() + firmware.settings.forwardMin + window + burst, () => {
      if (firmware.now() >= wakeAt) return;
      firmware.listen(false);
      this.timer = firmware.setTimer(wakeAt, () => this.wake());
    });
  }

  /** The clock has jumped to another time. That correction is not drift, so it must not widen the guard. */
  jumped(): void {
    this.root = undefined;
    this.roundsOfRoot = 0;
    this.alert();
  }

  /** Another network time is in range, and its rounds come at other moments. */
  alert(): void {
    this.alertUntil = this.firmware.now() + ALERT_PERIODS * this.period;
    this.wake();
  }

  private begin(root: number, round: number, at: Ticks): void {
    this.roundsOfRoot = root === this.root ? this.roundsOfRoot + 1 : 1;
    this.root = root;
    this.round = round;
    this.dueAt = at + this.period;
    this.wake();
  }

  /** It stays on until a round has been forwarded, however long that takes. */
  private wake(): void {
    this.timer?.cancel();
    this.firmware.listen(true);
  }
}
