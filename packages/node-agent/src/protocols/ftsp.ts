import type { Firmware, Protocol } from './firmware.ts';
import { OneWay } from './parts/one-way.ts';
import { Regression } from './parts/regression.ts';
import type { Parts } from './parts/start.ts';

/** FTSP: slow flooding, a rate by regression, and no allowance for the delay. */
export function ftsp(_firmware: Firmware, parts: Parts): Protocol {
  const createRate = (): Regression => new Regression();
  return parts.slowFlooding(new OneWay(parts.clock, { prior: 0, createRate, samplesToSend: 3 }));
}
