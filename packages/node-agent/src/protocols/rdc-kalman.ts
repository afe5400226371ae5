import type { Timer } from '../firmware/firmware.ts';
import { BurstNoise } from '../sync/estimators/burst-noise.ts';
import { estimateDelay, leastReferred, mean, referred } from '../sync/estimators/estimators.ts';
import { FilterBank } from '../sync/estimators/filter-bank.ts';
import type { Page } from '../sync/estimators/pages.ts';
import { SteadyMean } from '../sync/estimators/steady-mean.ts';
import type { Heard } from '../sync/packet/packet.ts';
import { DelayProbe } from '../sync/two-way/delay-probe.ts';
import type { LinkEstimator, LinkState } from '../sync/two-way/link-state.ts';
import { RdcRmts } from './rdc-rmts.ts';
import { defineProtocol } from './definition.ts';

/** In ticks, on top of two forwarding waits: the parent cannot answer a probe until its hold-off is over. */
const ECHO_WAIT = 600_000;
/** In ticks. A smaller change of delay is within the noise of one exchange. */
const LEAST_DELAY_STEP = 3;

/** The packets of RDC-RMTS, with estimates that draw on many rounds. It learns the noise from what it hears. */
export const rdcKalman = defineProtocol({
  flooding: 'rapid',
  parameters: {},
  create: (firmware, toolkit) =>
    new RdcKalman(firmware, toolkit.clock, () => new TrackedLink(firmware.settings.period)),
});

/** Where a burst comes at an unexpected time, it measures the delay anew before it corrects its clock. */
class RdcKalman extends RdcRmts {
  private readonly probe = new DelayProbe(this.firmware);
  private waiting: { heard: Heard; link: LinkState; timeout: Timer } | undefined;

  protected override compensateAfterBurst(heard: Heard): void {
    this.stopWaiting();
    super.compensateAfterBurst(heard);
  }

  protected override compensate(heard: Heard): void {
    const link = this.neighbours.get(heard.sender);
    const canProbe = link && !link.estimates && link.estimator.delay !== undefined;
    if (!canProbe || link.forecast.innovation(link.pages.newest!) === 0) return super.compensate(heard);
    const { forwardMax, period } = this.firmware.settings;
    const timeout = this.unlessPaused(Math.min(2 * forwardMax + ECHO_WAIT, period / 8), () =>
      this.resumeCompensation(),
    );
    this.waiting = { heard, link, timeout };
    this.probe.ask(heard.sender);
  }

  protected override onOtherPacket(echo: Heard): void {
    const entry = this.probe.receive(echo);
    const link = this.waiting?.link;
    if (!entry || link?.address !== echo.sender || link.estimates) return;
    const page = link.pages.newest!;
    const skew = link.forecast.skew!;
    const exchange = this.probe.pair(entry, leastReferred(page, skew));
    if (!exchange) return;
    const step = estimateDelay(exchange.downPlusUp, skew, page.at - exchange.sentAt) - link.estimator.delay!;
    if (Math.abs(step) > LEAST_DELAY_STEP) {
      // If the step accounts for the whole innovation, shift by the innovation, so that the clock does not move.
      const innovation = link.forecast.innovation(page);
      const by = Math.abs(innovation - step) <= LEAST_DELAY_STEP ? innovation : step;
      for (const state of [link.pages, link.forecast, link.estimator]) state.shift?.(by);
      // The flood's uplink is from before the step.
      link.up = undefined;
    }
    this.resumeCompensation();
  }

  private resumeCompensation(): void {
    const { heard } = this.waiting!;
    this.stopWaiting();
    if (this.election.claim?.root === heard.packet.root) super.compensate(heard);
  }

  private stopWaiting(): void {
    this.waiting?.timeout.cancel();
    this.waiting = undefined;
  }
}

class TrackedLink implements LinkEstimator {
  private readonly noise = new BurstNoise();
  private readonly delays = new SteadyMean();
  private readonly filters: FilterBank;
  /** The variance of the newest burst's offset. */
  private variance = 0;

  constructor(period: number) {
    this.filters = new FilterBank(period);
  }

  get delay(): number | undefined {
    return this.delays.value;
  }

  /** The mean resolves a fraction of a tick, which the minimum cannot. */
  measure(page: Page, skew: number): number {
    const samples = this.noise.rejectOutliers(referred(page, skew));
    this.variance = this.noise.variance / samples.length;
    return mean(samples);
  }

  update(page: Page, offset: number, skew: number | undefined): { offset: number; skew: number | undefined } {
    if (skew === undefined) return { offset, skew };
    return this.filters.update({ at: page.at, offset, variance: this.variance }, skew);
  }

  shift(by: number): void {
    this.filters.shift(by);
    this.delays.shift(by);
  }

  /** D is half the sum of two bursts' offsets. */
  addDelay(delay: number): number {
    return this.delays.add(delay, this.variance / 2);
  }
}
