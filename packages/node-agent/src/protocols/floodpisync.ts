import type { Firmware, Protocol } from './firmware.ts';
import { OneWay } from './parts/one-way.ts';
import { PiController } from './parts/pi.ts';
import type { Parts } from './parts/start.ts';

/** FloodPISync: slow flooding, a rate by PI control, and a prior for the delay. */
export function floodPiSync({ settings }: Firmware, parts: Parts): Protocol {
  const { clock } = parts;
  return parts.slowFlooding(new OneWay(clock, settings.priorDelay, () => new PiController(clock, settings.period)));
}
