import { DOUBLE_ZERO, type LogicalTicks, type Ticks } from '../../base/time.ts';
import type { Firmware, Outgoing, Protocol } from '../../firmware/firmware.ts';
import { ExternalClock } from '../clock/external-clock.ts';
import type { LogicalClock } from '../clock/logical-clock.ts';
import type { Servo } from '../clock/servo.ts';
import { ColdStart } from '../election/cold-start.ts';
import { Election, type Timeouts, type Verdict } from '../election/election.ts';
import { Timescale } from '../election/timescale.ts';
import { decodePacket, encodePacket } from '../packet/codec.ts';
import { ASK, type Heard, type Packet, TIME, WAIT } from '../packet/packet.ts';

/** Added to the election timeout. By then, every node with an older time has become root or found one. */
const CONFIRM_PERIODS = 0.9;

/** What rapid and slow flooding share: rounds, packets, and the part that the election plays. */
export abstract class Flooding implements Protocol {
  hop = 0;
  parent: number | undefined;
  readonly minReplyDelay: number;
  protected readonly election: Election;
  protected readonly timescale: Timescale;
  /** The round that this node passes on, the paper's ID, and the highest that it has known on this network time. */
  protected round = 0;
  private highestRound = 0;
  private readonly boot: number;
  private readonly coldStart: ColdStart;
  private readonly external: ExternalClock;

  constructor(
    protected readonly firmware: Firmware,
    protected readonly clock: LogicalClock,
    protected readonly servo: Partial<Servo>,
    timeouts: Timeouts,
  ) {
    this.minReplyDelay = firmware.settings.forwardMin;
    this.boot = Math.floor(firmware.random() * 2 ** 14);
    this.external = new ExternalClock(clock, firmware.settings.period);
    this.coldStart = new ColdStart(firmware, (kind, epoch) =>
      firmware.send({ payload: () => encodePacket({ kind, epoch }) }),
    );
    this.timescale = new Timescale(firmware, clock, timeouts.election + CONFIRM_PERIODS);
    this.election = new Election(firmware, timeouts, this.timescale, this.coldStart, {
      isSettled: () => clock.hasRate && servo.settled !== false,
      lead: (contested) => this.lead(contested),
      invalidateRate: () => this.invalidateRate(),
    });
    const { election, externalClock } = firmware.settings;
    if (!election && !externalClock && this.election.configured) firmware.setTimer(0, () => this.election.becomeRoot());
  }

  get root(): number | undefined {
    return this.election.claim?.root;
  }

  get synced(): boolean {
    return this.hasRate && !this.timescale.isTentative;
  }

  get delay(): number | undefined {
    return this.election.leading ? undefined : this.servo.delay;
  }

  time(at: Ticks): LogicalTicks {
    return this.clock.at(at);
  }

  receive(payload: Uint8Array, sender: number, sfd: Ticks): void {
    const packet = decodePacket(payload);
    if (!packet) return;
    if (packet.kind === TIME) {
      const heard = { packet, sender, sfd: DOUBLE_ZERO };
      heard.sfd = sfd;
      this.servo.overhear?.(heard, this.election.leading);
      this.onReceive(heard);
    } else if (packet.kind === ASK) {
      if (this.timescale.canHoldOver) this.announceTime();
      else this.coldStart.relayAsk();
    } else if (packet.kind === WAIT) {
      this.heardWait(packet.epoch);
    } else {
      this.onOtherPacket?.({ packet, sender, sfd });
    }
  }

  /** The reference needs no network time to start from, so it leads at once. */
  pulse(captured: Ticks, time: LogicalTicks): void {
    if (!this.external.steer(captured, time) || (this.election.leading && this.timescale.isReference)) return;
    this.timescale.takeReference();
    this.election.becomeRoot();
  }

  /** Names the round that this node has taken up or opened. 0 if it has no root. */
  protected get floodId(): number {
    const { claim } = this.election;
    return claim ? floodIdOf(claim.root, this.round) : 0;
  }

  protected abstract onReceive(heard: Heard): void;

  protected onOtherPacket?(heard: Heard): void;

  protected onToldOfTime?(): void;

  /** Whether a packet that the election has rejected is on another network time than the one that this node holds. */
  protected isOfAnotherTime({ packet }: Heard): boolean {
    const isSuppressed = floodIdOf(packet.root, packet.round) === this.floodId;
    return packet.epoch !== this.timescale.epoch && this.timescale.canHoldOver && !isSuppressed;
  }

  protected announceTime(): void {
    this.coldStart.announce(this.timescale.epoch!);
  }

  /** This node has become root. */
  protected abstract startLeading(contested: boolean): void;

  /** Anything but `ignore` if the packet is of a new round, and its root wins. */
  protected judge({ packet, sfd }: Heard): Verdict {
    const verdict = this.election.judge(packet, sfd);
    return this.external.steering || floodIdOf(packet.root, packet.round) === this.floodId ? 'ignore' : verdict;
  }

  /** Takes up the packet's round, and its sender as parent. */
  protected adoptRound({ packet, sender, sfd }: Heard, verdict: Verdict): void {
    const isSameTime = packet.epoch === this.timescale.epoch;
    this.election.follow(packet);
    this.highestRound = verdict === 'jump' ? packet.round : Math.max(packet.round, this.highestRound);
    this.round = packet.round;
    this.hop = packet.hop + 1;
    this.parent = sender;
    if (verdict === 'jump') {
      if (isSameTime) this.timescale.keepRate();
      this.invalidateRate();
      // A rough correction, so that the rest of this round is not taken for another jump.
      this.clock.anchor(sfd, packet.logical);
    }
  }

  /** A synced node keeps its own time rather than take it from a parent that has only just started. */
  protected mayCorrect({ packet }: Heard): boolean {
    return packet.synced || !this.clock.hasRate;
  }

  /** Numbering rounds by network time lets a restarted root go on above any round that it has forgotten. */
  protected openRound(shortestPeriod: number): void {
    const byTime = Math.floor(this.clock.at(this.firmware.now()) / shortestPeriod) + 1;
    this.round = this.highestRound = Math.max(this.highestRound + 1, byTime);
  }

  /** Packet number `index` of the present round, to be stamped as it goes out. */
  protected payloadOf(index: number, piggyback?: Servo['piggyback']): Outgoing['payload'] {
    const { round, hop } = this;
    const { root, rootDistance, lone } = this.election.claim!;
    const { epoch, origin, standing } = this.timescale;
    return (sfd) => {
      const packet: Packet = {
        kind: TIME,
        root,
        round,
        index,
        hop,
        hardware: sfd,
        logical: this.clock.at(sfd),
        skew: this.clock.skew,
        synced: this.hasRate,
        boot: this.boot,
        distance: this.election.distance,
        rootDistance,
        lone,
        uplinks: [],
        epoch: epoch!,
        origin,
        standing,
      };
      if (piggyback) piggyback(packet, sfd);
      else this.servo.piggyback?.(packet, sfd);
      return encodePacket(packet);
    };
  }

  private get hasRate(): boolean {
    return this.election.leading || (this.election.claim !== undefined && this.clock.hasRate);
  }

  private heardWait(epoch: number): void {
    this.coldStart.heardWait(epoch);
    // A WAIT that names this node's own epoch comes from a follower that has confirmed it, so the time is shared.
    if (epoch === this.timescale.epoch) return this.timescale.confirmedByAnother();
    this.election.keepWaiting();
    this.onToldOfTime?.();
  }

  private lead(contested: boolean): void {
    this.clock.hasRate = true;
    this.hop = 0;
    this.parent = undefined;
    this.startLeading(contested);
  }

  protected invalidateRate(): void {
    this.clock.hasRate = false;
    this.servo.restart?.();
  }
}

function floodIdOf(root: number, round: number): number {
  return round * 2 ** 16 + root + 1;
}
