import type { LogicalTicks, Ticks } from '../../base/time.ts';
import type { Firmware } from '../../firmware/firmware.ts';
import type { LogicalClock } from '../clock/logical-clock.ts';
import { type Packet, SHARED, SOLITARY, TENTATIVE } from '../packet/packet.ts';

const REFERENCE_EPOCH = 0;
/** In a sleeping network, the epoch of the time that the configured root founds at its first power-on. */
const ORIGINAL_EPOCH = 1;
const EPOCHS = 2 ** 21;
/** Clocks further apart than this, or than the floor in ticks, are on different times and have not just drifted. */
const MAX_DRIFT_PERIODS = 1 / 30;
const MAX_DRIFT_FLOOR = 500_000;
/** A configured root spends 0.2 periods asking before it leads. Its time must still get an origin of 0. */
const HEAD_START_PERIODS = 0.25;

/**
 * Which network time a node's clock keeps. Each has a random id, its epoch, so that a clock which has run far ahead is
 * not mistaken for an older time. Of two times, the external clock's wins, then the one with the lower `standing` (a
 * rank, which proto/sync.proto defines), then the older.
 */
export class Timescale {
  /** Undefined while the node has no network time, which is called cold. */
  epoch: number | undefined;
  origin = 0;
  standing: number = TENTATIVE;
  /** The node has heard of a network time, or has run before and may have known one. */
  private knowsOfEarlierTime: boolean;
  private heldSince: Ticks = 0;
  private hadRate = false;

  constructor(
    private readonly firmware: Firmware,
    private readonly clock: LogicalClock,
    private readonly confirmPeriods: number,
  ) {
    this.knowsOfEarlierTime = firmware.hasRunBefore;
  }

  get isCold(): boolean {
    return this.epoch === undefined;
  }

  get isTentative(): boolean {
    return this.standing === TENTATIVE;
  }

  get isReference(): boolean {
    return this.epoch === REFERENCE_EPOCH;
  }

  /** A network has at most one such time. */
  get isOriginal(): boolean {
    return this.epoch === (this.firmware.settings.externalClock ? REFERENCE_EPOCH : ORIGINAL_EPOCH);
  }

  /** Whether the node could keep the network's time in holdover, without a root. */
  get canHoldOver(): boolean {
    return !this.isTentative && this.isCalibrated;
  }

  /** Without a rate, a clock leaves the network's time by up to 100 ppm. */
  private get isCalibrated(): boolean {
    return this.clock.hasRate || this.hadRate;
  }

  isFarOff(packet: Packet, sfd: Ticks): boolean {
    return Math.abs(packet.logical - this.clock.at(sfd)) > this.maxDrift;
  }

  /** Whether the packet's time, of another epoch, wins over this one. */
  yieldsTo(packet: Packet, sfd: Ticks): boolean {
    if (this.epoch === undefined || packet.epoch === REFERENCE_EPOCH) return true;
    if (this.isReference) return false;
    const olderBy = this.ageOf(packet.logical, packet.origin) - this.ageOf(this.clock.at(sfd), this.origin);
    // A fixed root has nobody to learn the time from, so after its restart the younger time is the one.
    if (!this.firmware.settings.election) return olderBy < 0;
    const byAge = Math.abs(olderBy) > this.maxDrift ? -olderBy : packet.epoch - this.epoch;
    return (packet.standing - this.standing || byAge) < 0;
  }

  adopt({ epoch, origin, standing }: Packet): void {
    this.begin(epoch, origin, standing);
    this.knowsOfEarlierTime = true;
  }

  /** Any packet of this epoch can bring news of a better rank. */
  overhear({ epoch, standing }: Packet): void {
    if (epoch === this.epoch) this.standing = Math.min(this.standing, standing);
  }

  /** Called at a follower after each correction. A tentative time waits until any older one would have been heard. */
  confirm(): void {
    const heldFor = this.firmware.now() - this.heldSince;
    const mustWait = this.isTentative && heldFor < this.confirmPeriods * this.firmware.settings.period;
    if (!this.isCold && this.clock.hasRate && !mustWait) this.standing = SHARED;
  }

  confirmedByAnother(): void {
    if (this.isTentative) this.standing = SHARED;
  }

  /** Another node has an established time. Returns whether this node gave up a tentative one for it. */
  yieldToEstablished(): boolean {
    this.knowsOfEarlierTime = true;
    if (this.isCold || !this.isTentative) return false;
    this.epoch = undefined;
    return true;
  }

  /** Call before the clock's rate is invalidated. The old rate is still good enough for holdover on this epoch. */
  keepRate(): void {
    this.hadRate = this.isCalibrated;
  }

  /** Called as the node becomes root. If it cannot continue its present time, it starts a new epoch. */
  lead(configured: boolean): void {
    const { firmware, clock } = this;
    if (!this.isCold && this.isCalibrated) return;
    // Starting from 0 makes this the younger time, should it ever meet the configured root's.
    if (this.isCold && !configured) clock.anchor(firmware.now(), 0);
    const origin = Math.max(0, Math.ceil(clock.at(firmware.now()) / firmware.settings.period - HEAD_START_PERIODS));
    const standing = this.knowsOfEarlierTime && firmware.settings.election ? TENTATIVE : configured ? SHARED : SOLITARY;
    const isOriginal = firmware.settings.sleep && configured && !this.knowsOfEarlierTime && this.isCold;
    this.begin(isOriginal ? ORIGINAL_EPOCH : 1 + Math.floor(firmware.random() * (EPOCHS - 1)), origin, standing);
  }

  takeReference(): void {
    this.begin(REFERENCE_EPOCH, 0, SHARED);
  }

  private begin(epoch: number, origin: number, standing: number): void {
    this.epoch = epoch;
    this.origin = origin;
    this.standing = standing;
    this.heldSince = this.firmware.now();
    this.hadRate = false;
  }

  private ageOf(time: LogicalTicks, origin: number): number {
    return time - origin * this.firmware.settings.period;
  }

  private get maxDrift(): number {
    return Math.max(MAX_DRIFT_PERIODS * this.firmware.settings.period, MAX_DRIFT_FLOOR);
  }
}
