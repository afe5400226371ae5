import type { Readings } from './errors.ts';

/** Finds jumps in network time: how far each reading is from the line through that node's two before it. */
export class TimeSteps {
  private last: Readings = [];
  private beforeLast: Readings = [];

  /** By address. A node that jumps may call itself unsynced as it does, so the newest reading counts either way. */
  next(readings: Readings): (number | null)[] {
    const { last, beforeLast } = this;
    this.beforeLast = last;
    this.last = readings;
    return readings.map((reading, node) => {
      const [a, b] = [beforeLast[node], last[node]];
      if (!reading || !a?.synced || !b?.synced) return null;
      return Math.abs(reading.logicalNs - b.logicalNs - (b.logicalNs - a.logicalNs));
    });
  }

  /** A restarted node has a new clock, even if no trigger saw it dead. */
  forget(node: number): void {
    if (this.last[node]) this.last = this.last.with(node, undefined);
  }
}
