import type { Firmware, Protocol } from './firmware.ts';
import { mean, referred } from './parts/estimators.ts';
import type { Parts } from './parts/start.ts';
import type { Page } from './parts/pages.ts';
import { type LinkEstimator, TwoWay } from './parts/two-way.ts';

const RECENT_DELAYS = 4;

/**
 * RDC-RMTS (Shi et al., 2020). RapidFlooding is the broadcast task and the forwarding of Algorithms 1 and 2,
 * TwoWay is their buffers and the compensation task, and the estimates are below.
 */
export function rdcRmts(firmware: Firmware, parts: Parts): Protocol {
  const method = new TwoWay(firmware, parts.clock, () => new LeastOfBurst());
  return parts.rapidFlooding(method, firmware.settings.burst);
}

class LeastOfBurst implements LinkEstimator {
  private readonly delays: number[] = [];

  /** Equation 14's D: the mean of the recent values. */
  get delay(): number | undefined {
    return this.delays.length > 0 ? mean(this.delays) : undefined;
  }

  /** `down` and `up` of equations 12 to 14: delay only ever adds, so the least sample is the best. */
  measure(page: Page, skew: number): number {
    return Math.min(...referred(page, skew));
  }

  /** The newest burst and equation 6's k are used as they are. */
  update(_page: Page, offset: number, skew: number | undefined): { offset: number; skew: number | undefined } {
    return { offset, skew };
  }

  /** With an uplink, the round's own D is used: that is the real-time delay compensation. */
  addDelay(delay: number): number {
    if (this.delays.push(delay) > RECENT_DELAYS) this.delays.shift();
    return delay;
  }
}
