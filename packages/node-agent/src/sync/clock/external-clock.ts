import type { LogicalTicks, Ticks } from '../../base/time.ts';
import type { LogicalClock } from './logical-clock.ts';

/**
 * In ticks: the shortest span to measure a rate over. Over one second, rounding to a tick would be 1 ppm, which is 30
 * µs a period at a follower.
 */
const LEAST_BASE = 5e6;

/** Temperature cannot move a crystal this far, so a larger error is a step of the reference. */
const MAX_DRIFT = 200e-6;

/** Steers a root's logical clock to reference pulses, as from a GPS receiver. */
export class ExternalClock {
  steering = false;
  private readonly pulses: { captured: Ticks; time: LogicalTicks }[] = [];
  private readonly base: number;

  constructor(
    private readonly clock: LogicalClock,
    period: number,
  ) {
    this.base = Math.max(2 * period, LEAST_BASE);
  }

  /** True once the clock has both the reference's time and its rate. */
  steer(captured: Ticks, time: LogicalTicks): boolean {
    const { pulses } = this;
    const missedBy = time - this.clock.at(captured);
    if (this.steering && Math.abs(missedBy) > MAX_DRIFT * (captured - pulses.at(-1)!.captured)) {
      // Move the earlier pulses too, so that the step is not taken for a change of rate.
      for (const pulse of pulses) pulse.time += missedBy;
    }
    pulses.push({ captured, time });
    while (pulses.length > 2 && time - pulses[1]!.time >= this.base) pulses.shift();
    const oldest = pulses[0]!;
    if (time - oldest.time < LEAST_BASE) return false;
    this.clock.anchor(captured, time);
    this.clock.setSkew((time - oldest.time) / (captured - oldest.captured) - 1);
    this.steering = true;
    return true;
  }
}
