import type { Ticks } from '../../time.ts';
import type { Firmware } from '../firmware.ts';
import { estimateDelay, mean } from './estimators.ts';
import type { LogicalClock } from './logical-clock.ts';
import type { Method } from './method.ts';
import { NeighbourTable } from './neighbours.ts';
import type { Heard, Packet, Uplink } from './packet.ts';
import { type Page, Pages } from './pages.ts';
import { type Overheard, Uplinks } from './uplinks.ts';

/** The estimates of one link. RDC-RMTS and rdc-kalman differ in these alone. */
export interface LinkEstimator {
  /** One burst's offset, v, referred to its last packet. */
  measure(page: Page, skew: number): number;
  /** Takes in a finished burst. Returns the offset and k to correct the clock with. */
  update(page: Page, offset: number, skew: number | undefined): { offset: number; skew: number | undefined };
  /** Takes in a value of D from equation 13, and returns the one to use for this round. */
  addDelay(delay: number): number;
  /** D for a round without uplink. */
  readonly delay: number | undefined;
}

interface Estimates {
  /** The burst's own offset. */
  measured: number;
  offset: number;
  skew: number | undefined;
  delay: number | undefined;
}

class Neighbour implements Overheard {
  private entry: Uplink | undefined;
  private estimates: Estimates | undefined;

  constructor(
    readonly address: number,
    private readonly pages: Pages,
    readonly estimator: LinkEstimator,
    private readonly uplinks: Uplinks,
  ) {}

  get page(): Page {
    return this.pages.newest!;
  }

  add(heard: Heard): void {
    if (this.pages.startsBurst(heard)) {
      if (this.pages.newest) this.estimate();
      this.entry = this.estimates = undefined;
    } else if (this.estimates) {
      // The burst has been worked out already, and what was told of it must stay true.
      return;
    }
    this.pages.add(heard);
    this.entry ??= this.uplinks.find(heard.packet);
  }

  offset(): number {
    return this.estimate().measured;
  }

  /** Closes the newest burst and works it out, once. */
  estimate(): Estimates {
    if (this.estimates) return this.estimates;
    const { page, estimator } = this;
    const pageSkew = this.pages.skew();
    const measured = estimator.measure(page, pageSkew ?? 0);
    const exchange = this.entry && this.uplinks.pair(this.entry, measured);
    const { offset, skew } = estimator.update(page, measured, pageSkew);
    const delay =
      exchange && pageSkew !== undefined
        ? estimator.addDelay(estimateDelay(exchange.downPlusUp, pageSkew, page.last.sfd - exchange.sentAt))
        : estimator.delay;
    this.estimates = { measured, offset, skew, delay };
    return this.estimates;
  }
}

/** A node that nobody hears never gets a delay, and counts as settled after this many rounds. */
const ROUNDS_TO_SETTLE = 4;

/** Algorithm 2 on hardware stamps: skew from pages, delay from overheard uplinks, and the offset from both. */
export class TwoWay implements Method {
  delay: number | undefined;
  private rounds = 0;
  private readonly uplinks: Uplinks;
  private readonly neighbours: NeighbourTable<Neighbour>;

  constructor(
    firmware: Firmware,
    private readonly clock: LogicalClock,
    createEstimator: () => LinkEstimator,
  ) {
    const { period, window, burst } = firmware.settings;
    this.uplinks = new Uplinks(firmware.address, burst);
    const create = (address: number): Neighbour =>
      new Neighbour(address, new Pages(period, window), createEstimator(), this.uplinks);
    this.neighbours = new NeighbourTable(period, create, window);
  }

  get settled(): boolean {
    return this.delay !== undefined || this.rounds >= ROUNDS_TO_SETTLE;
  }

  /** Lines 10, 11 and 14: every burst is stored, whether it is a downlink or an uplink. */
  overhear(heard: Heard): void {
    this.neighbours.note(heard).add(heard);
  }

  /** Lines 16 to 18. */
  correct(heard: Heard): void {
    const parent = this.neighbours.get(heard.sender);
    if (!parent) return;
    const { offset, skew, delay } = parent.estimate();
    const { packet } = parent.page.last;
    this.rounds++;
    // Equation 14 when there is no uplink: this link's recent delays, else the other links', else none.
    this.delay = delay ?? this.delayOfOthers(heard.sfd) ?? this.delay;
    // Equation 12: the parent's timer read `hardware` when this one read `hardware` + down − D.
    this.clock.anchor(packet.hardware + offset - (this.delay ?? 0), packet.logical);
    if (skew !== undefined && packet.synced) this.clock.setSkew(this.clock.compose(-skew, packet.skew));
  }

  decorate(packet: Packet, sfd: Ticks): void {
    this.uplinks.fill(packet, sfd, () => this.neighbours.active(sfd));
  }

  private delayOfOthers(now: Ticks): number | undefined {
    const delays = this.neighbours.active(now).flatMap(({ estimator }) => estimator.delay ?? []);
    return delays.length > 0 ? mean(delays) : undefined;
  }
}
