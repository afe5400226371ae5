import type { Firmware, Protocol } from '../firmware.ts';
import { LogicalClock } from './logical-clock.ts';
import type { Method } from './method.ts';
import { RapidFlooding } from './rapid-flooding.ts';
import { SlowFlooding } from './slow-flooding.ts';

/** Ready-made parts. They are handed in, so that a user's protocol is one file with no imports. */
export interface Parts {
  /** This node's logical clock, for the method to correct. */
  readonly clock: LogicalClock;
  /** Rapid flooding with root election, in bursts of `burst` packets. */
  rapidFlooding(method: Method, burst?: number): Protocol;
  /** Slow flooding with root election. */
  slowFlooding(method: Method): Protocol;
}

/** Called at each power-on. */
export type ProtocolFactory = (firmware: Firmware, parts: Parts) => Protocol;

export function startProtocol(factory: ProtocolFactory, firmware: Firmware): Protocol {
  const clock = new LogicalClock(firmware.settings.float32);
  const protocol: Partial<Protocol> | undefined = factory(firmware, {
    clock,
    rapidFlooding: (method, burst = 1) => new RapidFlooding(firmware, clock, method, burst),
    slowFlooding: (method) => new SlowFlooding(firmware, clock, method),
  });
  if (typeof protocol?.receive !== 'function' || typeof protocol.time !== 'function') {
    throw new Error("the protocol's function must return an object with the methods `receive` and `time`");
  }
  return protocol as Protocol;
}
