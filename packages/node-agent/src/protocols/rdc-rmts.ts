// RDC-RMTS (Shi et al., 2020). Line numbers are those of the paper's Algorithm 2, unless Algorithm 1 is named.
// This node is i and a neighbour is j. docs/validation.md lists where we depart from the paper, and why.
import { DOUBLE_ZERO, type Ticks } from '../base/time.ts';
import type { Firmware } from '../firmware/firmware.ts';
import type { LogicalClock } from '../sync/clock/logical-clock.ts';
import { estimateDelay, leastReferred, mean } from '../sync/estimators/estimators.ts';
import { Forecast } from '../sync/estimators/forecast.ts';
import { type Page, Pages } from '../sync/estimators/pages.ts';
import { RapidFlooding } from '../sync/flooding/rapid-flooding.ts';
import { NeighbourTable } from '../sync/packet/neighbours.ts';
import type { Heard, Packet } from '../sync/packet/packet.ts';
import type { Estimates, LinkEstimator, LinkState } from '../sync/two-way/link-state.ts';
import { Uplinks } from '../sync/two-way/uplinks.ts';
import { defineProtocol } from './definition.ts';

const RECENT_DELAYS = 4;
/** A node that nobody hears never gets a delay, and may lead after this many rounds all the same. */
const ROUNDS_TO_SETTLE = 4;
/** A sleeping node hears most neighbours only now and then. What their clocks drift meanwhile is no late packet. */
const STALE_PERIODS = 2.5;

export const rdcRmts = defineProtocol({
  flooding: 'rapid',
  parameters: {},
  create: (firmware, { clock }) => new RdcRmts(firmware, clock, () => new LeastOfBurst()),
});

/**
 * Any node may be elected root, so one class runs both algorithms. Of Algorithm 1, lines 7 and 8 are `onReceive` and
 * lines 9 to 12 are `broadcast`. The base class has the timer of lines 4 and 14, and the external clock of lines 5 and 6.
 */
export class RdcRmts extends RapidFlooding {
  protected readonly neighbours: NeighbourTable<LinkState>;
  private readonly uplinks: Uplinks;
  /** What the election and the readings see of the estimates. */
  private readonly status: { settled: boolean; delay?: number };
  private rounds = 0;

  /** Lines 1 to 7. The clock starts with a rate of 1 and an offset of 0, the round is 0, and all buffers are empty. */
  constructor(firmware: Firmware, clock: LogicalClock, createEstimator: () => LinkEstimator) {
    const { period, window, burst, sleep } = firmware.settings;
    const status = { settled: false };
    super(firmware, clock, status, burst);
    this.status = status;
    const createLink = (address: number): LinkState => {
      return {
        address,
        pages: new Pages(period, window, burst),
        forecast: new Forecast(burst, sleep ? STALE_PERIODS * period : Infinity),
        estimator: createEstimator(),
        up: undefined,
        estimates: undefined,
        reportedAt: DOUBLE_ZERO,
        reportedBursts: 0,
      };
    };
    this.neighbours = new NeighbourTable(period, createLink, window);
    this.uplinks = new Uplinks(firmware.address, burst);
  }

  /** Line 8: a packet is received from j. */
  protected override onReceive(heard: Heard): void {
    // Lines 10 and 11 for a new round, and line 14 for any other. Both store the same, since any j may be the next parent.
    this.store(this.neighbours.note(heard), heard);
    // Line 9: is ID_j > ID_i? With several roots, the election decides.
    const verdict = this.judge(heard);
    // Line 12: ID_i ← ID_j.
    if (verdict !== 'ignore') this.adoptRound(heard, verdict);
    // Line 13. Taken literally, line 12 would reject the rest of the burst, so the task waits for its end.
    if (verdict !== 'ignore' || this.continuesBurst(heard)) this.compensateAfterBurst(heard);
  }

  /** Line 15: the compensation task. */
  protected override compensate(heard: Heard): void {
    const parent = this.neighbours.get(heard.sender);
    if (parent && this.mayCorrect(heard)) {
      const { clock, status } = this;
      const { down, skew, delay } = this.estimate(parent);
      const packet = parent.pages.last;
      // Line 16: φ_i ← (1 − k) × φ_j.
      if (skew !== undefined && packet.synced) clock.setSkew(clock.compose(-skew, packet.skew));
      // Line 17: θ = down − D. With this round's D that is equation 12, and with an earlier one equation 14.
      status.delay = delay ?? this.delayOfOthers(heard.sfd) ?? status.delay;
      // Line 18: j's clock read L_j when this timer read H_j + θ. L_j holds θ_j already, so no packet carries that.
      clock.anchor(packet.hardware + down - (status.delay ?? 0), packet.logical);
      status.settled = ++this.rounds >= ROUNDS_TO_SETTLE || status.delay !== undefined;
    }
    this.broadcastAfterWait();
  }

  /** Lines 20 to 25, and lines 9 to 12 of Algorithm 1: N packets, each with H_i, L_i, φ_i, ID_i and a share of buf_i. */
  protected override broadcast(): void {
    const offsetOf = (link: LinkState): number => this.estimate(link).measured;
    const addBuffer = (packet: Packet, sfd: Ticks): void => this.uplinks.fill(packet, sfd, this.neighbours, offsetOf);
    for (let n = 0; n < this.burst; n++) this.send(n, addBuffer);
  }

  private store(link: LinkState, heard: Heard): void {
    if (link.pages.startsBurst(heard)) {
      // Line 19: the newest page becomes an old one, once it has been worked out.
      if (link.pages.newest) this.estimate(link);
      link.up = link.estimates = undefined;
    } else if (link.estimates) return;
    // Line 10: ⟨H_i[n], H_j[n]⟩, and the packet with φ_j.
    link.pages.add(heard);
    // Line 11: up ← buf_j[i].
    link.up ??= this.uplinks.find(heard.packet);
  }

  /** The calculations of lines 11, 14, 16 and 17, once for each burst. They are on hardware stamps throughout. */
  private estimate(link: LinkState): Estimates {
    if (link.estimates) return link.estimates;
    const { pages, forecast, estimator } = link;
    const page = pages.newest!;
    // Not in the paper. It acts only on a burst that has lost packets.
    forecast.rejectLatePacket(page);
    // Equations 5 and 6: k, from this page and an old one.
    const k = pages.skew();
    // Line 11's down, and line 14's buf_i[j].
    const measured = estimator.measure(page, k ?? 0);
    const exchange = link.up && this.uplinks.pair(link.up, measured);
    const { offset, skew } = estimator.update(page, measured, k);
    // Equation 13: D = (down + up − θΔ) / 2.
    const delay =
      exchange && skew !== undefined
        ? estimator.addDelay(estimateDelay(exchange.downPlusUp, skew, page.at - exchange.sentAt))
        : estimator.delay;
    forecast.note(page, skew);
    link.estimates = { measured, down: offset, skew, delay };
    return link.estimates;
  }

  /** Equation 14's D, where the parent's link has never had an uplink. */
  private delayOfOthers(now: Ticks): number | undefined {
    const delays = this.neighbours.active(now).flatMap(({ estimator }) => estimator.delay ?? []);
    return delays.length > 0 ? mean(delays) : undefined;
  }
}

class LeastOfBurst implements LinkEstimator {
  private readonly delays: number[] = [];

  /** Equation 14's D: the mean of the recent values. */
  get delay(): number | undefined {
    return this.delays.length > 0 ? mean(this.delays) : undefined;
  }

  /** The min{…} of lines 11 and 14: delay only ever adds, so the least sample is the best. */
  measure(page: Page, skew: number): number {
    return leastReferred(page, skew);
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
