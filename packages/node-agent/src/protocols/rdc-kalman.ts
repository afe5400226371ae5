import type { Firmware, Protocol } from './firmware.ts';
import { BurstNoise } from './parts/burst-noise.ts';
import { mean, referred } from './parts/estimators.ts';
import { FilterBank } from './parts/filter-bank.ts';
import type { Page } from './parts/pages.ts';
import type { Parts } from './parts/start.ts';
import { SteadyMean } from './parts/steady-mean.ts';
import { type LinkEstimator, TwoWay } from './parts/two-way.ts';

/** The packets of RDC-RMTS, with estimates that draw on many rounds. It learns the noise from what it hears. */
export function rdcKalman(firmware: Firmware, parts: Parts): Protocol {
  const { period, burst } = firmware.settings;
  return parts.rapidFlooding(new TwoWay(firmware, parts.clock, () => new TrackedLink(period)), burst);
}

class TrackedLink implements LinkEstimator {
  private readonly noise = new BurstNoise();
  private readonly delays = new SteadyMean();
  private readonly filters: FilterBank;
  /** Of the newest burst's offset. */
  private variance = 0;

  constructor(period: number) {
    this.filters = new FilterBank(period);
  }

  get delay(): number | undefined {
    return this.delays.value;
  }

  /** The mean resolves a fraction of a tick, which the minimum cannot. */
  measure(page: Page, skew: number): number {
    const samples = this.noise.sift(referred(page, skew));
    this.variance = this.noise.variance / samples.length;
    return mean(samples);
  }

  update(page: Page, offset: number, skew: number | undefined): { offset: number; skew: number | undefined } {
    if (skew === undefined) return { offset, skew };
    return this.filters.update({ at: page.last.sfd, offset, variance: this.variance }, skew);
  }

  /** D is half the sum of two bursts' offsets. */
  addDelay(delay: number): number {
    return this.delays.add(delay, this.variance / 2);
  }
}
