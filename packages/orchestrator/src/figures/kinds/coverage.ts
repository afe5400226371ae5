import { nodesCalled } from '../../base/words.ts';
import type { Readings } from '../../events/events.ts';
import type { Reach } from '../../network/reach.ts';
import { shareOf } from '../../base/numbers.ts';
import { countUp } from '../../events/clock-errors.ts';

/** A node that has been read for this long has had time to synchronise. */
const ENOUGH_PERIODS = 10;

interface Counts {
  readings: number;
  synced: number;
  /** Synced readings at which the clock had not even moved at half speed. */
  stopped: number;
}

/** Finds how much of the run after warm-up the figures say something about. Where they say little, a small error proves nothing. */
export class Coverage {
  triggers = 0;
  private readonly counts: Counts[];
  private previous: Readings = [];
  private readonly readings = { all: 0, synced: 0, compared: 0 };
  /** Sums over the triggers of a share of the live nodes, so that a time at which all are down counts as unknown. */
  private readonly shares = { live: 0, synced: 0, compared: 0 };

  constructor(
    private readonly names: string[],
    private readonly everyNs: number,
    private readonly periodNs: number,
  ) {
    this.counts = names.map(() => ({ readings: 0, synced: 0, stopped: 0 }));
  }

  get syncedFraction(): number | null {
    return shareOf(this.readings.synced, this.readings.all);
  }

  /** Dead and paused nodes count here too, so that two runs of one network can be set side by side. */
  get measuredFraction(): number | null {
    return shareOf(this.readings.compared, this.triggers * this.names.length);
  }

  /** The share of the run at which any node was live, at which the live nodes were synced, or were compared with another. */
  share(of: 'live' | 'synced' | 'compared'): number {
    return this.triggers > 0 ? this.shares[of] / this.triggers : 0;
  }

  /** The share of the run at which these nodes were synced and not alone. Here a dead node counts too. */
  syncedShareOf(nodes: number[]): number {
    const synced = nodes.reduce((sum, node) => sum + this.counts[node]!.synced, 0);
    return shareOf(synced, this.triggers * nodes.length) ?? 0;
  }

  add(reach: Reach, readings: Readings, { live, synced }: { live: number; synced: number }): void {
    let compared = 0;
    for (const part of reach.parts) {
      const syncedInPart = part.length > 1 ? part.filter((node) => this.count(node, readings)).length : 0;
      if (syncedInPart > 1) compared += syncedInPart;
    }
    this.previous = readings;
    this.triggers++;
    if (live === 0) return;
    this.readings.all += live;
    this.readings.synced += synced;
    this.readings.compared += compared;
    const up = countUp(reach, live);
    this.shares.live += live / up;
    this.shares.synced += synced / up;
    this.shares.compared += compared / up;
  }

  /** Why the error figures cannot be trusted, if they cannot. */
  gap(): string | undefined {
    const enough = Math.min(this.triggers, (ENOUGH_PERIODS * this.periodNs) / this.everyNs);
    const those = (test: (counts: Counts) => boolean): number[] =>
      [...this.counts.keys()].filter((node) => test(this.counts[node]!));
    const unsynced = those(({ readings, synced }) => readings > 0 && readings >= enough && synced === 0);
    if (unsynced.length > 0) return `${nodesCalled(unsynced, this.names)} gave no synced reading after the warm-up`;
    const stopped = those(({ synced, stopped }) => stopped > synced / 2);
    return stopped.length > 0 ? `the clock of ${nodesCalled(stopped, this.names)} stands still` : undefined;
  }

  /** Returns whether the node is synced. */
  private count(node: number, readings: Readings): boolean {
    const [reading, before, counts] = [readings[node], this.previous[node], this.counts[node]!];
    if (reading) counts.readings++;
    if (!reading?.synced) return false;
    counts.synced++;
    if (before && reading.logicalNs - before.logicalNs < this.everyNs / 2) counts.stopped++;
    return true;
  }
}
