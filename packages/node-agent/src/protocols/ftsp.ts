import type { Firmware, Protocol } from './firmware.ts';
import { OneWay } from './parts/one-way.ts';
import { Regression } from './parts/regression.ts';
import type { Parts } from './parts/start.ts';

const NO_PRIOR = 0;
const SAMPLES_TO_SEND = 3;

/** FTSP: slow flooding, a rate by regression, and no allowance for the delay. */
export function ftsp(_firmware: Firmware, parts: Parts): Protocol {
  return parts.slowFlooding(new OneWay(parts.clock, NO_PRIOR, () => new Regression(), SAMPLES_TO_SEND));
}
