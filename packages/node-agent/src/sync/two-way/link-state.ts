import type { Ticks } from '../../base/time.ts';
import type { Forecast } from '../estimators/forecast.ts';
import type { Page, Pages } from '../estimators/pages.ts';
import type { Uplink } from '../packet/packet.ts';

/** The statistics of one link. RDC-RMTS and rdc-kalman differ in these. */
export interface LinkEstimator {
  /** One burst's offset, v, referred to its last packet. */
  measure(page: Page, skew: number): number;
  /** Takes in a finished burst. Returns the offset and k to correct the clock with. */
  update(page: Page, offset: number, skew: number | undefined): { offset: number; skew: number | undefined };
  /** Takes in a value of D from equation 13, and returns the one to use for this round. */
  addDelay(delay: number): number;
  /** The link's delay has changed by this much, and all that was measured before is to be moved along. */
  shift?(by: number): void;
  /** D for a round without uplink. */
  readonly delay: number | undefined;
}

/** What one burst says of its link. */
export interface Estimates {
  /** The burst's own offset, which goes back to its sender as an uplink entry. */
  measured: number;
  /** The offset to correct the clock with. It includes the delay. */
  down: number;
  skew: number | undefined;
  delay: number | undefined;
}

/** What a node keeps of one neighbour. */
export interface LinkState {
  readonly address: number;
  readonly pages: Pages;
  readonly forecast: Forecast;
  readonly estimator: LinkEstimator;
  /** The newest burst's entry for this node. */
  up: Uplink | undefined;
  /** Set once the newest burst is over. Later packets are ignored, since the result may have been sent as an uplink. */
  estimates: Estimates | undefined;
  /** When it was last sent an uplink entry, and what `pages.bursts` was then. */
  reportedAt: Ticks;
  reportedBursts: number;
}
