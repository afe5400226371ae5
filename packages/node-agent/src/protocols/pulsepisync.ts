import type { Firmware, Protocol } from './firmware.ts';
import { OneWay } from './parts/one-way.ts';
import { PiController } from './parts/pi.ts';
import type { Parts } from './parts/start.ts';

/** PulsePISync: rapid flooding of one packet, a rate by PI control, and a prior for the delay. */
export function pulsePiSync({ settings }: Firmware, parts: Parts): Protocol {
  const createRate = (): PiController => new PiController(parts.clock, settings.period);
  return parts.rapidFlooding(new OneWay(parts.clock, { prior: settings.priorDelay, createRate, ratePerRoot: true }));
}
