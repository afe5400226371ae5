import type { LogicalTicks, Ticks } from '../../base/time.ts';
import type { LogicalClock } from '../clock/logical-clock.ts';
import type { RateEstimator } from './one-way.ts';

/** Twice the nominal drift of ±100 ppm. A larger error in one period is offset, not skew. */
const MAX_DRIFT = 200e-6;

/** PISync's integrator, with its adaptive gain. The proportional part has a gain of 1: it is the new anchor. */
export class PiController implements RateEstimator {
  private readonly maxGain: number;
  private readonly maxError: number;
  private gain: number;
  private previous: number | undefined;

  constructor(
    private readonly clock: Pick<LogicalClock, 'skew'>,
    period: number,
    private readonly gainFloor: number,
  ) {
    this.gain = this.maxGain = 1 / period;
    this.maxError = MAX_DRIFT * period;
  }

  update(_at: Ticks, _time: LogicalTicks, error: number): number | undefined {
    const { previous, maxGain } = this;
    // The first error is against an arbitrary clock, so the second is not compared with it.
    this.previous = previous === undefined ? 0 : error;
    if (previous === undefined || Math.abs(error) > this.maxError) {
      this.gain = maxGain;
      return undefined;
    }
    if (previous !== 0 && previous !== error) {
      const adapted = this.gain * Math.abs(previous / (previous - error));
      this.gain = Math.min(maxGain, Math.max(this.gainFloor * maxGain, adapted));
    }
    return this.clock.skew + this.gain * error;
  }
}
