import type { LogicalTicks, Ticks } from '../../time.ts';
import { decodePacket, encodePacket } from '../../wire/sync.ts';
import type { Firmware, Protocol } from '../firmware.ts';
import { ColdStart } from './cold-start.ts';
import { Election, type Patience } from './election.ts';
import { ExternalClock } from './external-clock.ts';
import type { LogicalClock } from './logical-clock.ts';
import type { Method } from './method.ts';
import { ASK, type Heard, type Packet, TIME } from './packet.ts';

/** What rapid and slow flooding share: rounds, packets, and the part that the election plays. */
export abstract class Flooding implements Protocol {
  hop = 0;
  parent: number | undefined;
  readonly leastAnswer: number;
  protected readonly election: Election;
  /** The round that this node passes on, and the highest that it has known on this network time. */
  private round = 0;
  private highestRound = 0;
  private readonly boot: number;
  private readonly coldStart: ColdStart;
  private readonly external: ExternalClock;

  constructor(
    protected readonly firmware: Firmware,
    private readonly clock: LogicalClock,
    protected readonly method: Method,
    patience: Patience,
  ) {
    const settled = (): boolean => clock.hasRate && method.settled !== false;
    this.leastAnswer = firmware.settings.forwardMin;
    this.boot = Math.floor(firmware.random() * 2 ** 14);
    this.external = new ExternalClock(clock, firmware.settings.period);
    this.coldStart = new ColdStart(firmware, (kind) => firmware.send({ payload: () => encodePacket({ kind }) }));
    this.election = new Election(firmware, patience, this.coldStart, {
      get settled() {
        return settled();
      },
      lead: (contested) => this.lead(contested),
      overslept: () => this.distrustClock(),
    });
    const { election, externalClock } = firmware.settings;
    if (!election && !externalClock && this.election.configured) firmware.setTimer(0, () => this.election.becomeRoot());
  }

  get root(): number | undefined {
    return this.election.claim?.root;
  }

  get synced(): boolean {
    return this.election.leading || (this.election.claim !== undefined && this.clock.hasRate);
  }

  get delay(): number | undefined {
    return this.election.leading ? undefined : this.method.delay;
  }

  time(at: Ticks): LogicalTicks {
    return this.clock.at(at);
  }

  receive(payload: Uint8Array, sender: number, sfd: Ticks): void {
    const packet = decodePacket(payload);
    if (packet.kind === TIME) {
      const heard = { packet, sender, sfd };
      this.method.overhear?.(heard, this.election.leading);
      this.hear(heard);
    } else if (packet.kind === ASK) {
      this.coldStart.heardAsk(this.election.hasTime);
    } else {
      this.coldStart.heardWait();
      this.election.keepWaiting();
    }
  }

  /** Algorithm 1, lines 5 and 6. The reference needs no network time to start from, so it leads at once. */
  pulse(captured: Ticks, time: LogicalTicks): void {
    if (this.external.steer(captured, time) && !this.election.leading) this.election.becomeRoot();
  }

  /** Names the round that this node has taken up or opened. 0 if it has no root. */
  protected get topic(): number {
    const { claim } = this.election;
    return claim ? topicOf(claim.root, this.round) : 0;
  }

  protected abstract hear(heard: Heard): void;

  /** This node has become root. */
  protected abstract startLeading(contested: boolean): void;

  /** Takes up the packet's round if it is new and its root wins. */
  protected accept({ packet, sender, sfd }: Heard): boolean {
    const verdict = this.election.judge(packet, packet.logical - this.clock.at(sfd), sfd);
    if (verdict === 'ignore' || this.external.steering || topicOf(packet.root, packet.round) === this.topic)
      return false;
    this.election.follow(packet, verdict);
    this.highestRound = verdict === 'jump' ? packet.round : Math.max(packet.round, this.highestRound);
    this.round = packet.round;
    this.hop = packet.hop + 1;
    this.parent = sender;
    if (verdict === 'jump') {
      this.distrustClock();
      // Rough, but it makes the rest of this round look like the same network time.
      this.clock.anchor(sfd, packet.logical);
    }
    return true;
  }

  /** A synced node keeps its own time rather than take it from a parent that has only just started. */
  protected correct(heard: Heard): void {
    if (heard.packet.synced || !this.clock.hasRate) this.method.correct(heard);
    this.election.challenge();
  }

  /** Numbering rounds by network time lets a restarted root go on above any round that it has forgotten. */
  protected openRound(shortestPeriod: number): void {
    const byTime = Math.floor(this.clock.at(this.firmware.now()) / shortestPeriod) + 1;
    this.round = this.highestRound = Math.max(this.highestRound + 1, byTime);
  }

  /** Queues packets that pass the present round on. `lull` is a receiver's wait for each packet still to come. */
  protected broadcast(count: number, lull: number, done?: () => void): void {
    const { claim } = this.election;
    if (!claim) return;
    const { round, hop, topic } = this;
    for (let index = 0; index < count; index++) {
      const payload = (sfd: Ticks): Uint8Array => {
        const packet: Packet = {
          kind: TIME,
          root: claim.root,
          round,
          index,
          hop,
          hardware: sfd,
          logical: this.clock.at(sfd),
          skew: this.clock.skew,
          synced: this.synced,
          boot: this.boot,
          distance: this.election.distance,
          rootDistance: claim.rootDistance,
          lone: claim.lone,
          uplinks: [],
        };
        this.method.decorate?.(packet, sfd);
        return encodePacket(packet);
      };
      const left = count - 1 - index;
      this.firmware.send({ payload, topic, lull: left * lull, done: left === 0 ? done : undefined });
    }
  }

  private lead(contested: boolean): void {
    // Starting from 0 makes this the younger time, should it ever meet the configured root's.
    if (!this.election.hasTime && !this.election.configured) this.clock.anchor(this.firmware.now(), 0);
    this.clock.hasRate = true;
    this.hop = 0;
    this.parent = undefined;
    this.startLeading(contested);
  }

  private distrustClock(): void {
    this.clock.hasRate = false;
    this.method.restart?.();
  }
}

function topicOf(root: number, round: number): number {
  return round * 2 ** 16 + root + 1;
}
