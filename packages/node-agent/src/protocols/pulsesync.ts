import type { Firmware, Protocol } from './firmware.ts';
import { OneWay } from './parts/one-way.ts';
import { Regression } from './parts/regression.ts';
import type { Parts } from './parts/start.ts';

/** PulseSync: rapid flooding of one packet, a rate by regression, and a prior for the delay. */
export function pulseSync({ settings }: Firmware, parts: Parts): Protocol {
  const createRate = (): Regression => new Regression();
  return parts.rapidFlooding(new OneWay(parts.clock, { prior: settings.priorDelay, createRate, ratePerRoot: true }));
}
