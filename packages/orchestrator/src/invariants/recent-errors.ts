import type { Readings } from '../events/events.ts';
import type { Reach } from '../network/reach.ts';
import type { BasePlan } from '../network/base-plan.ts';
import { countBelow } from '../base/numbers.ts';
import type { Tolerance } from './tolerance.ts';

const PERIODS = 2;
const MAX_TRIGGERS = 24;
/** Clocks that are further apart than their crystals can drift in this many periods are on different times. */
const DRIFT_PERIODS = 4;

interface Trigger {
  reach: Reach;
  readings: Readings;
  /** By part: its nodes' times in rising order. Kept, since all nodes of a part may step at once. */
  sorted: Map<number[], Float64Array>;
}

/** The errors that were in the network just before a step. A protocol that is rough has to step to correct them. */
export class RecentErrors {
  private readonly triggers: Trigger[] = [];
  private readonly count: number;
  private readonly driftingNs: number;

  constructor(
    { periodNs, everyNs }: BasePlan,
    private readonly tolerance: Tolerance,
  ) {
    this.count = Math.min(MAX_TRIGGERS, Math.max(2, Math.ceil((PERIODS * periodNs) / everyNs)));
    this.driftingNs = DRIFT_PERIODS * periodNs;
  }

  add(reach: Reach, readings: Readings): void {
    if (this.triggers.push({ reach, readings, sorted: new Map() }) > this.count) this.triggers.shift();
  }

  /** The furthest that the node was from any node of its part, then or `now`, leaving out those on another time. */
  largestNs(node: number, now: Reach): number {
    const mostNs = (2 * this.tolerance.maxSkewPpm * this.driftingNs) / 1e6;
    let largestNs = 0;
    for (const { reach, readings, sorted } of this.triggers) {
      const ownNs = readings[node]?.logicalNs;
      for (const part of [reach, now].map(({ parts, partOf }) => parts[partOf[node]!])) {
        if (ownNs === undefined || !part) continue;
        if (!sorted.has(part))
          sorted.set(part, Float64Array.from(part.flatMap((each) => readings[each]?.logicalNs ?? [])).sort());
        const timesNs = sorted.get(part)!;
        const [first, end] = [countBelow(timesNs, ownNs - mostNs), countBelow(timesNs, ownNs + mostNs)];
        if (first < end) largestNs = Math.max(largestNs, ownNs - timesNs[first]!, timesNs[end - 1]! - ownNs);
      }
    }
    return largestNs;
  }
}
