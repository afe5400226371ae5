import type { LogicalTicks, Ticks } from '../../base/time.ts';
import type { Firmware } from '../../firmware/firmware.ts';
import type { LogicalClock } from '../clock/logical-clock.ts';

/**
 * Network time cut into slots of one period. In a sleeping network every root opens its rounds at the start of a slot,
 * so a node knows when to listen even for a root that it has never heard.
 */
export class Grid {
  constructor(
    private readonly firmware: Firmware,
    private readonly clock: LogicalClock,
  ) {}

  slotOf(time: LogicalTicks): number {
    return Math.floor(time / this.firmware.settings.period);
  }

  slotAt(at: Ticks): number {
    return this.slotOf(this.clock.at(at));
  }

  /** On this node's timer. */
  startOf(slot: number): Ticks {
    const now = this.firmware.now();
    return now + (slot * this.firmware.settings.period - this.clock.at(now)) / (1 + this.clock.skew);
  }
}
