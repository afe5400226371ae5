import type { LogicalTicks, Ticks } from '../../time.ts';
import type { LogicalClock } from './logical-clock.ts';
import type { Method } from './method.ts';
import type { Heard } from './packet.ts';

/** Finds the logical clock's skew from one sample a round. */
export interface RateEstimator {
  /** `error` is how far `time` is ahead of this node's clock. Undefined while there is no estimate. */
  update(at: Ticks, time: LogicalTicks, error: number): number | undefined;
  /** Network time has stepped by `error`, which is not to be taken for skew. */
  step?(error: number): void;
}

/** The paper's θ1 and θ2: the latest time received, plus a prior for the delay, is the clock's anchor. */
export class OneWay implements Method {
  private rate: RateEstimator;
  private root: number | undefined;
  private samples = 0;

  constructor(
    private readonly clock: LogicalClock,
    private readonly prior: number,
    private readonly createRate: () => RateEstimator,
    private readonly samplesToSend = 1,
  ) {
    this.rate = createRate();
  }

  get maySend(): boolean {
    return this.samples >= this.samplesToSend;
  }

  correct({ packet, sfd }: Heard): void {
    const { clock } = this;
    const time = packet.logical + this.prior;
    const error = time - clock.at(sfd);
    // Two roots' times drift apart during a partition.
    if (clock.hasRate && packet.root !== this.root) this.rate.step?.(error);
    else this.adopt(this.rate.update(sfd, time, error));
    clock.anchor(sfd, time);
    this.root = packet.root;
    this.samples++;
  }

  restart(): void {
    this.rate = this.createRate();
    this.samples = 0;
  }

  private adopt(skew: number | undefined): void {
    this.clock.setSkew(skew ?? 0);
    this.clock.hasRate = skew !== undefined;
  }
}
