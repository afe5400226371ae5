import type { Ticks } from '../../time.ts';
import type { Firmware, Timer } from '../firmware.ts';
import type { ColdStart } from './cold-start.ts';
import { type Packet, UNKNOWN_DISTANCE } from './packet.ts';

/** Waits, in periods. */
export interface Patience {
  /** Silence after which a node takes any root's time, not only a better root's. */
  missing: number;
  /** Silence after which it applies to be root. */
  apply: number;
  /** How long a new root ignores its predecessor. */
  ignore: number;
}

export interface Candidate {
  /** Its clock is good enough to lead with. */
  readonly settled: boolean;
  /** `contested` if the old root fell silent, since others may then be applying too. */
  lead(contested: boolean): void;
  /** It was paused for so long that its clock can no longer be trusted. */
  overslept(): void;
}

/** What to do with a packet: `jump` is to follow it onto another network time. */
export type Verdict = 'ignore' | 'follow' | 'jump';

type Claim = Pick<Packet, 'root' | 'rootDistance' | 'lone'>;

const ASKS = 4;
const ASK_GAP_PERIODS = 0.05;
const LONE_PERIODS = 3;
const UNSETTLED_PERIODS = 2;
/** Clocks further apart than this did not drift apart: one of them started cold. */
const JUMP_PERIODS = 1 / 30;
const LEAST_JUMP = 500_000;
const ROOTS_REMEMBERED = 16;

/**
 * Decides whose time a node keeps. docs/protocols.md gives the promises.
 *
 * Of two roots the winner is the one whose time is far ahead, since the other started cold. Otherwise it is
 * the one that hears somebody, then the one nearer to the configured root, then the lower address.
 */
export class Election {
  /** The root that this node follows, or is. */
  claim: Claim | undefined;
  /** The least hops from the configured root that this node has ever known of. */
  distance: number;
  /** It has, or once had, a network time. */
  hasTime = false;
  private readonly rounds = new Map<number, number>();
  private followedAt: Ticks = 0;
  private heardAt: Ticks = 0;
  private predecessor = { root: -1, until: 0 };
  private watchdog: Timer | undefined;

  constructor(
    private readonly firmware: Firmware,
    private readonly patience: Patience,
    private readonly coldStart: ColdStart,
    private readonly candidate: Candidate,
  ) {
    this.distance = this.configured ? 0 : UNKNOWN_DISTANCE;
    if (!firmware.settings.election) return;
    if (this.configured) this.askThenLead(ASKS);
    else this.watch();
  }

  get configured(): boolean {
    return this.firmware.address === this.firmware.settings.root;
  }

  get leading(): boolean {
    return this.claim?.root === this.firmware.address;
  }

  /** `aheadBy` is how far the packet's time is ahead of this node's. */
  judge(packet: Packet, aheadBy: number, now: Ticks): Verdict {
    const { address, settings } = this.firmware;
    this.heardAt = now;
    this.distance = Math.min(this.distance, packet.distance + 1);
    if (packet.root === address) return 'ignore';
    if (!this.hasTime) return 'jump';

    if (Math.abs(aheadBy) > Math.max(JUMP_PERIODS * settings.period, LEAST_JUMP) && !this.isReference(packet.root)) {
      // A fixed root has nobody to learn the time from, so after its restart the younger time is the one.
      const wins = settings.election ? aheadBy > 0 : aheadBy < 0;
      if (wins && !this.isReference(this.claim?.root)) return 'jump';
      // If a new round of its own root is far off, it is this node's clock that is wrong.
      if (packet.root !== this.claim?.root || !(settings.election || this.isMissing(now))) return 'ignore';
    }
    if (packet.round <= (this.rounds.get(packet.root) ?? 0)) return 'ignore';
    if (packet.root === this.predecessor.root && now < this.predecessor.until) return 'ignore';
    const { claim } = this;
    return !claim || claim.root === packet.root || this.isMissing(now) || beats(packet, claim) ? 'follow' : 'ignore';
  }

  follow(packet: Packet, verdict: Verdict): void {
    if (verdict === 'jump') this.rounds.clear();
    this.rounds.delete(packet.root);
    if (this.rounds.size === ROOTS_REMEMBERED) this.rounds.delete(this.rounds.keys().next().value!);
    this.rounds.set(packet.root, packet.round);
    this.claim = { root: packet.root, rootDistance: packet.rootDistance, lone: packet.lone };
    this.hasTime = true;
    this.followedAt = this.firmware.now();
    if (this.firmware.settings.election) this.watch();
  }

  /** Called after each correction: a node that outranks its root takes over, on that root's time. */
  challenge(): void {
    const { claim } = this;
    if (!claim || !this.firmware.settings.election || !this.candidate.settled) return;
    if (beats(this.ownClaim(claim.lone), claim)) this.becomeRoot();
  }

  becomeRoot(): void {
    const { period } = this.firmware.settings;
    this.watchdog?.cancel();
    // Only a root that fell silent is ignored. One that was outranked loses by rank anyway.
    const silent = this.isMissing(this.firmware.now()) ? this.claim : undefined;
    if (silent) this.predecessor = { root: silent.root, until: this.firmware.now() + this.patience.ignore * period };
    this.claim = this.ownClaim(false);
    this.candidate.lead(silent !== undefined);
    this.hasTime = true;
  }

  /** A root calls this before each round, with how late its timer fired. False if it no longer leads. */
  renew(lateBy: number): boolean {
    const { period, election } = this.firmware.settings;
    if (election && lateBy > (this.patience.missing - 1) * period) {
      this.wakeUp();
      return false;
    }
    const silence = this.firmware.now() - this.heardAt;
    this.claim = this.ownClaim(!this.configured && silence > (LONE_PERIODS + this.patience.ignore) * period);
    return true;
  }

  /** A cold node has been told that a network time exists. */
  keepWaiting(): void {
    if (!this.hasTime) this.watch();
  }

  /** With an external clock, the configured root's time is right by definition. */
  private isReference(root: number | undefined): boolean {
    return this.firmware.settings.externalClock && root === this.firmware.settings.root;
  }

  private isMissing(now: Ticks): boolean {
    return !this.leading && now - this.followedAt > this.patience.missing * this.firmware.settings.period;
  }

  private ownClaim(lone: boolean): Claim {
    return { root: this.firmware.address, rootDistance: this.distance, lone };
  }

  /** Nearer nodes apply first, so the rest mostly hear the successor before their own wait is over. */
  private watch(): void {
    const stagger = 0.1 + (0.6 * this.distance) / (this.distance + 8);
    this.after(this.patience.apply + stagger, () => {
      if (!this.hasTime) this.askThenLead(ASKS);
      else if (this.candidate.settled) this.becomeRoot();
      else this.after(UNSETTLED_PERIODS, () => this.becomeRoot());
    });
  }

  private askThenLead(asks: number): void {
    this.coldStart.ask();
    this.after(ASK_GAP_PERIODS, () => (asks > 1 ? this.askThenLead(asks - 1) : this.becomeRoot()));
  }

  private after(periods: number, act: () => void): void {
    const { firmware } = this;
    const at = firmware.now() + periods * firmware.settings.period;
    this.watchdog?.cancel();
    // A timer is late only after a pause, and the silence was then this node's own.
    this.watchdog = firmware.setTimer(at, () => (firmware.now() > at + 1 ? this.wakeUp() : act()));
  }

  private wakeUp(): void {
    this.claim = undefined;
    this.candidate.overslept();
    this.watch();
  }
}

function beats(a: Claim, b: Claim): boolean {
  return (Number(a.lone) - Number(b.lone) || a.rootDistance - b.rootDistance || a.root - b.root) < 0;
}
