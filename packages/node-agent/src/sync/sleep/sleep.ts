import type { Ticks } from '../../base/time.ts';
import type { Firmware, ListenReason, Timer } from '../../firmware/firmware.ts';
import type { LogicalClock } from '../clock/logical-clock.ts';
import type { Election } from '../election/election.ts';
import type { Timescale } from '../election/timescale.ts';
import type { Heard } from '../packet/packet.ts';
import { Arrivals, type Timing } from './arrivals.ts';
import { Grid } from './grid.ts';
import { hasFullSearch, LEAST_MARGIN, shortSearchMargin } from './searches.ts';

/** Until a root has sent this many rounds it may have rivals, and its first round is not on the grid. */
const ROUNDS_TO_TRUST = 3;
const ALERT_PERIODS = 2.2;
/** Successors of a dead root send their first rounds between these numbers of periods after its last. */
const ELECTION_PERIODS = { from: 2, until: 3 };
/** A root whose time is tentative stays on for this many of its rounds, to hear of the established one. */
const TENTATIVE_ROUNDS = 8;
/** Two clocks that nobody corrects part by at most this much. */
const MAX_DRIFT = 100e-6;

/** A time for which the receiver is on. */
interface Window {
  from: Ticks;
  until: Ticks;
  reason: ListenReason;
}

/** What sleep needs of the protocol that it serves. */
interface Sleeper {
  readonly election: Election;
  readonly timescale: Timescale;
  isSynced(): boolean;
  timing(): Timing;
}

/** Switches the receiver on for rounds and searches, and off between them. docs/protocols.md gives the rules. */
export class Sleep {
  private readonly grid: Grid;
  private readonly arrivals: Arrivals;
  private timer: Timer | undefined;
  private root: number | undefined;
  private roundsOfRoot = 0;
  private lastRound = { slot: 0, at: 0 };
  private configuredRootHeardAt: Ticks = 0;
  /** The latest round keeps the receiver on until then. */
  private busyUntil: Ticks = 0;
  private alertUntil: Ticks = 0;

  constructor(
    private readonly firmware: Firmware,
    private readonly clock: LogicalClock,
    private readonly node: Sleeper,
  ) {
    this.grid = new Grid(firmware, clock);
    this.arrivals = new Arrivals(firmware.settings);
    firmware.listen(true, 'search');
  }

  /** When a root opens its next round: at the start of the first slot that is at least `periods` away. */
  nextRoundAt(periods: number): Ticks {
    const { grid, firmware } = this;
    return grid.startOf(grid.slotAt(firmware.now() + periods * firmware.settings.period) + 1);
  }

  /** Call at the first packet of a round, before the clock is corrected. */
  heardRound({ packet, sfd }: Heard): void {
    const slot = this.grid.slotOf(packet.logical);
    this.beginRound(packet.root, slot, sfd);
    const offset = packet.logical - slot * this.firmware.settings.period;
    if (this.roundsOfRoot > 1) this.arrivals.note(offset, packet.hop, packet.root, this.node.timing());
    // The first corrections under a root are offset and not drift, so they do not widen the guard.
    if (this.roundsOfRoot >= ROUNDS_TO_TRUST) this.arrivals.noteCorrection(packet.logical - this.clock.at(sfd));
  }

  openedRound(): void {
    const now = this.firmware.now();
    this.beginRound(this.firmware.address, this.grid.slotAt(now + 1), now);
    this.arrivals.note(0, 0, this.firmware.address, this.node.timing());
  }

  /** The node has forwarded the round. It listens on for its children's bursts, which are their uplinks. */
  sentBurst(): void {
    const { window, burst } = this.node.timing();
    this.busyUntil = this.firmware.now() + this.firmware.settings.forwardMin + window + burst;
    this.update();
  }

  /** The clock has jumped to another time. That correction is not drift, so it must not widen the guard. */
  jumped(hadTime: boolean): void {
    this.root = undefined;
    if (hadTime) this.alert();
  }

  /** Another network time is in range, and its rounds come at other moments. */
  alert(): void {
    this.alertUntil = this.firmware.now() + ALERT_PERIODS * this.firmware.settings.period;
    this.update();
  }

  /** Switches the receiver as the windows say, and comes back when they say otherwise. */
  update(): void {
    const { firmware } = this;
    this.timer?.cancel();
    if (!this.knowsGrid) return firmware.listen(true, 'search');
    const now = firmware.now();
    const slot = this.grid.slotAt(now);
    const windows = [
      ...this.windowsAfterRound(),
      ...[slot - 1, slot, slot + 1].flatMap((each) => [...this.roundWindows(each), ...this.searchWindows(each)]),
    ].filter(({ until }) => until > now + 1);
    const open = windows.find(({ from }) => from <= now + 1);
    const changes = windows.filter(({ from }) => from > now + 1).map(({ from }) => from);
    firmware.listen(open !== undefined, open?.reason);
    const nextAt = Math.min(open?.until ?? this.grid.startOf(slot + 1) + firmware.settings.period / 4, ...changes);
    this.timer = firmware.setTimer(nextAt, () => this.update());
  }

  private get knowsGrid(): boolean {
    return this.node.isSynced() || (this.node.election.leading && this.roundsOfRoot > TENTATIVE_ROUNDS);
  }

  private get trustsRoot(): boolean {
    return this.roundsOfRoot >= ROUNDS_TO_TRUST;
  }

  private beginRound(root: number, slot: number, at: Ticks): void {
    const { firmware } = this;
    this.roundsOfRoot = root === this.root ? this.roundsOfRoot + 1 : 1;
    this.root = root;
    this.lastRound = { slot, at };
    if (root === firmware.settings.root) this.configuredRootHeardAt = at;
    // This holds only if the node does not forward the round.
    this.busyUntil = at + this.arrivals.latest(this.node.timing());
    firmware.listen(true, 'round');
    this.timer?.cancel();
    this.timer = firmware.setTimer(this.busyUntil, () => this.update());
  }

  private windowsAfterRound(): Window[] {
    const { at } = this.lastRound;
    const { period } = this.firmware.settings;
    const windows: Window[] = [
      { from: at, until: this.busyUntil, reason: 'round' },
      { from: at, until: this.alertUntil, reason: 'search' },
    ];
    if (!this.trustsRoot)
      windows.push({ from: at, until: at + this.arrivals.latest(this.node.timing()), reason: 'search' });
    if (!this.node.election.leading)
      windows.push({
        from: at + ELECTION_PERIODS.from * period,
        until: at + ELECTION_PERIODS.until * period,
        reason: 'miss',
      });
    return windows;
  }

  private roundWindows(slot: number): Window[] {
    const missed = slot - this.lastRound.slot - 1;
    if (missed < 0 || this.node.election.leading) return [];
    if (missed > 0 || !this.trustsRoot)
      return [this.anyRound(slot, this.marginSince(this.lastRound.at, slot), missed > 0 ? 'miss' : 'round')];
    const start = this.grid.startOf(slot);
    const timing = this.node.timing();
    const { from, until } = this.arrivals.expected(timing);
    return [
      { from: start + from, until: start + until, reason: 'round' },
      { from: start + until, until: start + this.arrivals.latest(timing), reason: 'miss' },
    ];
  }

  private searchWindows(slot: number): Window[] {
    const { election, timescale } = this.node;
    const { settings } = this.firmware;
    const windows: Window[] = [];
    if (this.root !== settings.root) {
      const mayHaveRival = election.leading && (!this.trustsRoot || election.claim!.lone);
      const margin = shortSearchMargin(slot) ?? (mayHaveRival ? LEAST_MARGIN : undefined);
      if (margin !== undefined)
        windows.push(
          this.anyRound(slot, Math.min(margin, this.marginSince(this.configuredRootHeardAt, slot)), 'search'),
        );
    }
    // Of two network times at most one is the original, so at least one of them searches. A fixed root does not: it
    // follows nobody, and its followers search once they have lost it.
    const silentSlots = slot - this.lastRound.slot;
    const searches = settings.election
      ? !timescale.isOriginal && hasFullSearch(slot, slot - timescale.origin)
      : !election.leading && silentSlots > ELECTION_PERIODS.until && hasFullSearch(slot, silentSlots);
    if (searches) {
      const { from, until } = this.anyRound(slot, 0, 'search');
      windows.push({ from, until: until + settings.period, reason: 'search' });
    }
    return windows;
  }

  /** The part of a slot in which a round of any root can come. */
  private anyRound(slot: number, margin: number, reason: ListenReason): Window {
    const start = this.grid.startOf(slot);
    const capped = Math.min(margin, this.firmware.settings.period / 2);
    return { from: start - capped, until: start + this.arrivals.latest(this.node.timing()) + capped, reason };
  }

  /** How far two clocks that agreed at `at` can be apart by this slot. */
  private marginSince(at: Ticks, slot: number): number {
    return LEAST_MARGIN + MAX_DRIFT * Math.max(0, this.grid.startOf(slot) - at) + this.arrivals.clockError;
  }
}
