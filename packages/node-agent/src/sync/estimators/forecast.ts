import { DOUBLE_ZERO, type Ticks } from '../../base/time.ts';
import type { Page } from './pages.ts';
import { ascending, leastReferred } from './estimators.ts';

/** In ticks. Two rounded stamps and a rounded rate can miss by nearly this much. */
const MIN_INNOVATION = 4;
const INNOVATION_IN_MISSES = 5;
const MISSES_REMEMBERED = 9;
/** Two packets that are this close, in ticks, were not both late by chance. */
const AGREEMENT = 2;
/** With more packets than this, at least one is almost certainly on time. */
const FEW_PACKETS = 2;

/** Where a neighbour's next burst is expected, from its last one and its skew. */
export class Forecast {
  private last: { at: Ticks; offset: number; skew: number } | undefined;
  private readonly misses: number[] = [];
  private rejected = false;

  /** No packet is rejected on a forecast that is older than `staleAfter` ticks. */
  constructor(
    private readonly burst: number,
    private readonly staleAfter: number,
  ) {}

  get skew(): number | undefined {
    return this.last?.skew;
  }

  /** How much later than expected the burst came. 0 if that is within the usual scatter, or nothing was expected. */
  innovation(page: Page): number {
    const miss = this.missOf(page);
    const usual = ascending(this.misses)[this.misses.length >> 1];
    return usual !== undefined && Math.abs(miss) > Math.max(MIN_INNOVATION, INNOVATION_IN_MISSES * usual) ? miss : 0;
  }

  /**
   * Taking a burst's least offset removes late stamps only if it has several packets. If loss has left one late packet
   * that no other confirms, this moves the page to where it was expected. It never does so twice in a row, since a
   * second late burst means a real change.
   */
  rejectLatePacket(page: Page): void {
    const { offsets, count } = page;
    const hasFewPackets = count < this.burst && count <= FEW_PACKETS;
    const isLone = hasFewPackets && (count === 1 || Math.abs(offsets[0]! - offsets[1]!) > AGREEMENT);
    const isRecent = this.last !== undefined && page.at - this.last.at < this.staleAfter;
    const lateBy = isLone && isRecent && !this.rejected ? this.innovation(page) : 0;
    this.rejected = lateBy > 0;
    if (lateBy > 0) page.offsets = offsets.map((offset) => offset - lateBy);
  }

  /** Records a burst whose skew has been estimated. */
  note(page: Page, skew: number | undefined): void {
    if (this.last && !this.rejected && this.misses.push(Math.abs(this.missOf(page))) > MISSES_REMEMBERED)
      this.misses.shift();
    if (skew === undefined) return;
    const last = (this.last ??= { at: DOUBLE_ZERO, offset: 0, skew: 0 });
    last.at = page.at;
    last.offset = leastReferred(page, skew);
    last.skew = skew;
  }

  /** The link's delay has changed by this much. */
  shift(by: number): void {
    if (this.last) this.last.offset += by;
  }

  private missOf(page: Page): number {
    if (!this.last) return 0;
    const { at, offset, skew } = this.last;
    return leastReferred(page, skew) - offset - skew * (page.at - at);
  }
}
