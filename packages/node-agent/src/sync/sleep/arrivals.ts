import type { Settings } from '../../firmware/firmware.ts';

/** Each hop's wait is uniform over the window, so this many windows × √hops is over 4.5σ of the change between rounds. */
const WINDOWS = 2;
const GUARD_IN_CORRECTIONS = 4;
/** How much of the largest correction, and of the longest wait, is remembered after a round. */
const MEMORY = 0.8;
/** A round from an unknown root is given time for this many hops. */
const LEAST_HOPS = 32;
/** The waits along a path can add up to this many times their usual sum. */
const LATEST = 1.5;

/** What the flood is like at this node, in ticks. */
export interface Timing {
  /** The width of a forwarding wait. */
  window: number;
  /** How long a burst can take. */
  burst: number;
}

/** When rounds reach this node, in ticks from the start of their slot. */
export class Arrivals {
  private offset = 0;
  private hops = 0;
  private correction = 0;
  /** The widest recent wait of the hops before this node. They may have more neighbours than it has. */
  private upstreamWindow = 0;
  /** Kept through a partition, since the configured root's rounds will come then again. */
  private offsetUnderConfiguredRoot = 0;

  constructor(private readonly settings: Settings) {}

  /** A round that was opened on the grid has come from a parent `hops` from its root. */
  note(offset: number, hops: number, root: number, { burst }: Timing): void {
    const { period, forwardMin } = this.settings;
    const wait = hops > 0 ? Math.min(offset / hops - forwardMin - burst / 2, period / 16) : 0;
    this.upstreamWindow = Math.max(MEMORY * this.upstreamWindow, wait);
    this.offset = offset;
    this.hops = hops;
    if (root === this.settings.root)
      this.offsetUnderConfiguredRoot = Math.max(MEMORY * this.offsetUnderConfiguredRoot, offset);
  }

  noteCorrection(ticks: number): void {
    this.correction = Math.max(MEMORY * this.correction, Math.abs(ticks));
  }

  /** How far this node's clock may be off when a round comes. */
  get clockError(): number {
    return GUARD_IN_CORRECTIONS * this.correction;
  }

  /** When the next round is due, if it takes the same path. No round comes before its slot. */
  expected(timing: Timing): { from: number; until: number } {
    const waits = WINDOWS * this.window(timing) * Math.sqrt(this.hops);
    const margin = timing.burst + this.clockError;
    return { from: Math.max(0, this.offset - waits) - margin, until: this.offset + waits + margin };
  }

  /** By when a round has come, whatever its root and path. */
  latest(timing: Timing): number {
    const { forwardMin, forwardMax } = this.settings;
    const usualHop = (forwardMin + forwardMax) / 2 + timing.burst / 4;
    const offset = Math.max(this.offset, this.offsetUnderConfiguredRoot);
    const known = LATEST * offset + WINDOWS * this.window(timing) + timing.burst;
    return Math.max(LEAST_HOPS * usualHop, known) + this.clockError;
  }

  private window(timing: Timing): number {
    return Math.max(timing.window, this.upstreamWindow);
  }
}
