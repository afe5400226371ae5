import type { Readings } from '../events/events.ts';
import type { Reach } from '../network/reach.ts';
import type { BasePlan } from '../network/base-plan.ts';

const PERIODS = 2;
const MAX_TRIGGERS = 24;
/** Clocks that are further apart than their crystals can drift in this many periods are on different times. */
const DRIFT_PERIODS = 4;

/** The errors that were in the network just before a step. A protocol that is rough has to step to correct them. */
export class RecentErrors {
  private readonly triggers: { reach: Reach; readings: Readings }[] = [];
  private readonly count: number;
  private readonly mostNs: number;

  constructor({ periodNs, everyNs, crystal }: BasePlan) {
    this.count = Math.min(MAX_TRIGGERS, Math.max(2, Math.ceil((PERIODS * periodNs) / everyNs)));
    this.mostNs = (2 * crystal.maxSkewPpm * DRIFT_PERIODS * periodNs) / 1e6;
  }

  add(reach: Reach, readings: Readings): void {
    if (this.triggers.push({ reach, readings }) > this.count) this.triggers.shift();
  }

  /** The furthest that the node was from any node of its part, then or `now`, leaving out those on another time. */
  largestNs(node: number, now: Reach): number {
    let largestNs = 0;
    for (const { reach, readings } of this.triggers) {
      for (const other of [reach, now].flatMap(({ parts, partOf }) => parts[partOf[node]!] ?? [])) {
        const errorNs = Math.abs(
          (readings[node]?.logicalNs ?? Number.NaN) - (readings[other]?.logicalNs ?? Number.NaN),
        );
        if (errorNs <= this.mostNs) largestNs = Math.max(largestNs, errorNs);
      }
    }
    return largestNs;
  }
}
