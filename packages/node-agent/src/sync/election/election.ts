import { DOUBLE_ZERO, type Ticks } from '../../base/time.ts';
import type { Firmware, Timer } from '../../firmware/firmware.ts';
import { type Packet, UNKNOWN_DISTANCE } from '../packet/packet.ts';
import type { ColdStart } from './cold-start.ts';
import type { Timescale } from './timescale.ts';

/** In periods. */
export interface Timeouts {
  /** Silence after which a node takes any root's time, not only a better root's. */
  missing: number;
  /** Silence after which it becomes root itself. */
  election: number;
  /** How long a new root ignores its predecessor. */
  ignore: number;
}

/** What the election needs of the protocol that it serves. */
interface Candidate {
  /** Its clock is good enough to lead with. */
  isSettled(): boolean;
  /** `contested` means that the old root fell silent, so other nodes may be taking over too. */
  lead(contested: boolean): void;
  /** It was paused for so long that its clock can no longer be trusted. */
  invalidateRate(): void;
}

/** What to do with a packet: `jump` is to follow it onto another network time. */
export type Verdict = 'ignore' | 'follow' | 'jump';

type Claim = Pick<Packet, 'root' | 'rootDistance' | 'lone'>;

type State =
  /** It has no root, and waits for one. */
  | { name: 'listening' }
  /** It has never had network time, and asks whether there is one before it leads. */
  | { name: 'asking' }
  | { name: 'following'; claim: Claim }
  | { name: 'leading'; claim: Claim };

const ASKS = 4;
const ASK_GAP_PERIODS = 0.05;
const LONE_PERIODS = 3;
const UNSETTLED_PERIODS = 2;
/** Each candidate shortens its timeout by a random part of this. Otherwise equal ones would always collide. */
export const DITHER_PERIODS = 0.04;
const ROOTS_REMEMBERED = 16;

/**
 * Decides whose time a node keeps. docs/protocols.md gives the invariants.
 *
 * Between two network times, `Timescale` decides. Of two roots on one time the winner is
 * the one that hears somebody, then the one nearer to the configured root, then the lower address.
 */
export class Election {
  /** The least hops from the configured root that this node has ever known of. */
  distance: number;
  private state: State = { name: 'listening' };
  /** By root: the latest round that this node has taken from it, and on which network time. */
  private readonly rounds = new Map<number, Pick<Packet, 'epoch' | 'round'>>();
  private heardAt: Ticks = DOUBLE_ZERO;
  private lastRoundAt: Ticks = DOUBLE_ZERO;
  private predecessor = { root: -1, until: 0 };
  private timeout: Timer | undefined;

  constructor(
    private readonly firmware: Firmware,
    private readonly timeouts: Timeouts,
    private readonly timescale: Timescale,
    private readonly coldStart: ColdStart,
    private readonly candidate: Candidate,
  ) {
    this.distance = this.configured ? 0 : UNKNOWN_DISTANCE;
    if (!firmware.settings.election) return;
    if (this.configured) this.ask(ASKS);
    else this.listen();
  }

  /** The root that this node follows, or is. */
  get claim(): Claim | undefined {
    const { state } = this;
    return state.name === 'following' || state.name === 'leading' ? state.claim : undefined;
  }

  get configured(): boolean {
    return this.firmware.address === this.firmware.settings.root;
  }

  get leading(): boolean {
    return this.state.name === 'leading';
  }

  judge(packet: Packet, now: Ticks): Verdict {
    const { claim, timescale } = this;
    this.heardAt = now;
    this.distance = Math.min(this.distance, packet.distance + 1);
    timescale.overhear(packet);
    if (packet.root === this.firmware.address) return 'ignore';
    // Reject old rounds even of an epoch that this node has left. Otherwise two nodes could keep passing a dead root's
    // last round to each other.
    const latest = this.rounds.get(packet.root);
    if (latest?.epoch === packet.epoch && packet.round <= latest.round) return 'ignore';
    if (packet.epoch !== timescale.epoch) {
      // A node that has lost its root, and cannot hold its time over, accepts any other time.
      const isOrphaned = this.isMissing(now) && !(timescale.canHoldOver && this.firmware.settings.election);
      return isOrphaned || timescale.yieldsTo(packet, now) ? 'jump' : 'ignore';
    }
    if (packet.root === this.predecessor.root && now < this.predecessor.until) return 'ignore';
    if (claim && claim.root !== packet.root && !this.isMissing(now) && !beats(packet, claim)) return 'ignore';
    return timescale.isFarOff(packet, now) ? 'jump' : 'follow';
  }

  /** Any state → following. */
  follow(packet: Packet): void {
    const { root, rootDistance, lone, epoch, round } = packet;
    if (epoch !== this.timescale.epoch) this.timescale.adopt(packet);
    // The map is in order of last use, so that the least recently used root is dropped first.
    if (this.state.name !== 'following' || this.state.claim.root !== root) {
      this.rounds.delete(root);
      if (this.rounds.size === ROOTS_REMEMBERED) this.rounds.delete(this.rounds.keys().next().value!);
    }
    this.rounds.set(root, { epoch, round });
    this.state = { name: 'following', claim: { root, rootDistance, lone } };
    this.lastRoundAt = this.firmware.now();
    if (this.firmware.settings.election) this.startElectionTimeout();
  }

  /** Called after each correction: a node that outranks its root takes over, on that root's time. */
  challenge(): void {
    const { claim } = this;
    this.timescale.confirm();
    if (!claim || !this.firmware.settings.election || !this.candidate.isSettled()) return;
    if (beats(this.ownClaim(claim.lone), claim)) this.becomeRoot();
  }

  /** Any state → leading. */
  becomeRoot(): void {
    const now = this.firmware.now();
    this.timeout?.cancel();
    // Only a root that fell silent is ignored. One that was outranked loses by rank anyway.
    const silent = this.isMissing(now) ? this.claim : undefined;
    if (silent)
      this.predecessor = { root: silent.root, until: now + this.timeouts.ignore * this.firmware.settings.period };
    this.state = { name: 'leading', claim: this.ownClaim(false) };
    this.timescale.lead(this.configured);
    this.candidate.lead(silent !== undefined);
  }

  /** A root calls this before each round, with how late its timer fired. False if it no longer leads. */
  renew(lateBy: number): boolean {
    const { period, election } = this.firmware.settings;
    if (election && lateBy > (this.timeouts.missing - 1) * period) {
      this.resumeAfterPause();
      return false;
    }
    const lone =
      !this.configured && this.firmware.now() - this.heardAt > (LONE_PERIODS + this.timeouts.ignore) * period;
    this.state = { name: 'leading', claim: this.ownClaim(lone) };
    if (this.timescale.isTentative) this.coldStart.ask();
    return true;
  }

  /** A node has been told that a network time exists. */
  keepWaiting(): void {
    if (this.timescale.yieldToEstablished()) this.candidate.invalidateRate();
    if (this.timescale.isCold) this.listen();
  }

  /** Any state → listening. */
  private listen(): void {
    this.state = { name: 'listening' };
    this.startElectionTimeout();
  }

  /** Listening → asking, and from there → leading if nobody answers. */
  private ask(asks: number): void {
    this.state = { name: 'asking' };
    this.coldStart.ask();
    // With an external clock, the configured root waits for its pulses. Leading sooner would step the time.
    const awaitsPulses = this.configured && this.firmware.settings.externalClock;
    this.after(ASK_GAP_PERIODS, () => (asks > 1 ? this.ask(asks - 1) : awaitsPulses || this.becomeRoot()));
  }

  private resumeAfterPause(): void {
    this.timescale.keepRate();
    this.candidate.invalidateRate();
    this.listen();
  }

  /** Nodes nearer to the configured root time out first, so most others hear the successor before they do. */
  private startElectionTimeout(): void {
    const stagger = 0.1 + (0.6 * this.distance) / (this.distance + 8);
    this.after(this.timeouts.election + stagger - DITHER_PERIODS * this.firmware.random(), () => {
      if (this.timescale.isCold) this.ask(ASKS);
      else if (this.candidate.isSettled()) this.becomeRoot();
      else this.after(UNSETTLED_PERIODS, () => this.becomeRoot());
    });
  }

  private after(periods: number, act: () => void): void {
    const { firmware } = this;
    const at = firmware.now() + periods * firmware.settings.period;
    this.timeout?.cancel();
    // A timer is late only after a pause. The node could not listen then, so the root may well be alive.
    this.timeout = firmware.setTimer(at, () => (firmware.now() > at + 1 ? this.resumeAfterPause() : act()));
  }

  private isMissing(now: Ticks): boolean {
    return (
      this.state.name === 'following' && now - this.lastRoundAt > this.timeouts.missing * this.firmware.settings.period
    );
  }

  private ownClaim(lone: boolean): Claim {
    return { root: this.firmware.address, rootDistance: this.distance, lone };
  }
}

function beats(a: Claim, b: Claim): boolean {
  return (Number(a.lone) - Number(b.lone) || a.rootDistance - b.rootDistance || a.root - b.root) < 0;
}
