import type { LogicalTicks, Ticks } from '../../base/time.ts';
import type { LogicalClock } from '../clock/logical-clock.ts';
import type { Servo } from '../clock/servo.ts';
import type { Heard } from '../packet/packet.ts';

/** Finds the logical clock's skew from one sample a round. */
export interface RateEstimator {
  /** `error` is how far `time` is ahead of this node's clock. Undefined while there is no estimate. */
  update(at: Ticks, time: LogicalTicks, error: number): number | undefined;
}

interface Options {
  /** In ticks. */
  prior: number;
  createRate(): RateEstimator;
  samplesToSend?: number;
  syncedAfter: number;
  /**
   * Start the estimate afresh under each new root, whose time may have drifted from the last one's.
   * Only for rapid flooding: slow flooding would amplify the noise of the young estimates hop by hop.
   */
  ratePerRoot?: boolean;
}

/** The paper's θ1 and θ2: the latest time received, plus a prior for the delay, is the clock's anchor. */
export class OneWay implements Servo {
  private rate: RateEstimator;
  private root: number | undefined;
  private samples = 0;
  /** Samples since network time last jumped. A new root on the same time does not reset it. */
  private samplesOfTime = 0;

  constructor(
    private readonly clock: LogicalClock,
    private readonly options: Options,
  ) {
    this.rate = options.createRate();
  }

  get maySend(): boolean {
    return this.samples >= (this.options.samplesToSend ?? 1);
  }

  correct({ packet, sfd }: Heard): void {
    const { clock, options } = this;
    const time = packet.logical + options.prior;
    const afresh = options.ratePerRoot && packet.root !== this.root;
    if (afresh) this.restartRate();
    this.samplesOfTime++;
    const skew = this.rate.update(sfd, time, time - clock.at(sfd));
    clock.anchor(sfd, time);
    // The rate that it had is kept until there is a new one.
    if (!afresh) {
      // After a first sample the old rate is kept. If a later sample gives no estimate, the rate is reset.
      clock.setSkew(skew ?? (this.samples === 0 ? clock.skew : 0));
      clock.hasRate = skew !== undefined && this.samplesOfTime >= options.syncedAfter;
    }
    this.root = packet.root;
    this.samples++;
  }

  restart(): void {
    this.samplesOfTime = 0;
    this.restartRate();
  }

  private restartRate(): void {
    this.rate = this.options.createRate();
    this.samples = 0;
  }
}
