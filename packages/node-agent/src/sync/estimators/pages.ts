import { DOUBLE_ZERO, type Ticks } from '../../base/time.ts';
import type { Heard, Packet } from '../packet/packet.ts';
import { estimateSkew, type Samples } from './estimators.ts';

export interface Page extends Samples {
  /** When its last packet came. Every figure taken from the page is referred to that instant. */
  at: Ticks;
}

/** One neighbour's latest bursts: the paper's W-page FIFO. A large network has a great many, so pages are used again. */
export class Pages {
  /** What the last packet said. It is copied, so that the packet and its uplink entries can be freed. */
  readonly last: Pick<Packet, 'root' | 'round' | 'hop' | 'hardware' | 'logical' | 'skew' | 'synced'> = {
    root: -1,
    round: -1,
    hop: 0,
    hardware: DOUBLE_ZERO,
    logical: 0,
    skew: 0,
    synced: false,
  };
  /** Undefined only before the first `add`. */
  newest: Page | undefined;
  /** How many bursts there have been. */
  bursts = 0;
  private pages: Page[] = [];

  constructor(
    private readonly period: number,
    private readonly window: number,
    private readonly burst: number,
  ) {}

  startsBurst({ packet }: Heard): boolean {
    return this.last.round !== packet.round || this.last.root !== packet.root;
  }

  add(heard: Heard): void {
    const { packet, sfd } = heard;
    const page = this.startsBurst(heard) ? this.turnPage() : this.newest!;
    page.offsets[page.count] = sfd - packet.hardware;
    page.stamps[page.count++] = sfd;
    page.at = sfd;
    const { last } = this;
    last.root = packet.root;
    last.round = packet.round;
    last.hop = packet.hop;
    last.hardware = packet.hardware;
    last.logical = packet.logical;
    last.skew = packet.skew;
    last.synced = packet.synced;
  }

  /** Moves the older pages, as if the link had always been this much slower. */
  shift(by: number): void {
    for (const page of this.pages.slice(0, -1)) page.offsets = page.offsets.map((offset) => offset + by);
  }

  /** k of the newest page against the one nearest to W − 1 periods before it. A short τ would make k noisy. */
  skew(): number | undefined {
    const { newest } = this;
    if (!newest) return undefined;
    let best: Page | undefined;
    let bestMiss = Infinity;
    for (const page of this.pages) {
      const periods = (newest.at - page.at) / this.period;
      const miss = Math.abs(periods - (this.window - 1));
      if (periods >= 0.5 && miss < bestMiss) {
        best = page;
        bestMiss = miss;
      }
    }
    return best && estimateSkew(best, newest);
  }

  private turnPage(): Page {
    if (this.pages.length < this.window + 2) {
      // Unlike push, slice and concat leave no spare room.
      const blank = Array.from({ length: this.burst }, () => Number.NaN);
      this.pages = this.pages.concat({ offsets: blank.slice(), stamps: blank.slice(), count: 0, at: DOUBLE_ZERO });
    } else this.pages.push(this.pages.shift()!);
    this.newest = this.pages[this.pages.length - 1]!;
    this.newest.count = 0;
    this.bursts++;
    return this.newest;
  }
}
