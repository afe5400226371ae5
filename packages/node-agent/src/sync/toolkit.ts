import type { Boot, Firmware, Protocol } from '../firmware/firmware.ts';
import { ForkTime } from './clock/fork-time.ts';
import { LogicalClock } from './clock/logical-clock.ts';
import type { Servo } from './clock/servo.ts';
import { RapidFlooding } from './flooding/rapid-flooding.ts';
import { SlowFlooding } from './flooding/slow-flooding.ts';

/** Ready-made flooding and election. It is handed in, so that a user's protocol is one file with no imports. */
export interface Toolkit {
  /** This node's logical clock, for the servo to correct. */
  readonly clock: LogicalClock;
  /** Rapid flooding with root election, in bursts of `burst` packets. */
  rapidFlooding(servo: Servo, burst?: number): Protocol;
  /** Slow flooding with root election. */
  slowFlooding(servo: Servo): Protocol;
  /**
   * For a protocol that switches its receiver off: from now on, all its ticks and stamps follow the sleep timer, and so
   * pass at one rate asleep and awake. They then have fractions. `rapidFlooding` calls this when `settings.sleep` is on.
   */
  keepTimeOnSleepTimer(): void;
}

export type Create = (firmware: Firmware, toolkit: Toolkit) => Protocol;

export function withToolkit(create: Create): Boot {
  return (real) => {
    const forkTime = new ForkTime(real);
    const { firmware } = forkTime;
    const toolkit = toolkitOf(firmware, () => forkTime.start());
    return forkTime.wrap(create(firmware, toolkit));
  };
}

export function toolkitOf(firmware: Firmware, keepTimeOnSleepTimer: () => void): Toolkit {
  const clock = new LogicalClock(firmware.settings.float32);
  return {
    clock,
    rapidFlooding: (servo, burst = 1) => {
      if (firmware.settings.sleep) keepTimeOnSleepTimer();
      return new RapidFlooding(firmware, clock, servo, burst);
    },
    slowFlooding: (servo) => new SlowFlooding(firmware, clock, servo),
    keepTimeOnSleepTimer,
  };
}
