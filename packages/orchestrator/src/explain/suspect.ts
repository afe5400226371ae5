import type { Incident } from '../results/explanation.ts';
import type { Deviations } from './deviations.ts';

/** How many periods an error may linger in a protocol's estimates. */
export const MEMORY_PERIODS = 16;
/** How many periods an incident may take to show. */
export const ONSET_PERIODS = 4;
/** Frequent incidents coincide with noise peaks by chance, so they need an error of this many usual ranges. */
export const COMMON_EXCESS = 3;
/** To be blamed, a cause or a parent must account for this share of a node's error. */
export const LEAST_SHARE = 0.4;
/** A wrong sample moves the offset by its own size, and by as much again within a period through the rate. */
export const GAIN = 2.5;
/** The weight of a suspect whose timing fits, but whose effect has no known size. */
export const CIRCUMSTANTIAL = 0.8;

/** Where an error entered the network, and how it got to the node in question. */
export interface ErrorOrigin {
  incident: Incident;
  /** The nodes that carried the error, from the first. */
  path: number[];
}

/** Something that happened at or near a node, and may have put an error into its clock. */
export interface Suspect {
  incident: Incident;
  /** The first and last snapshot at which its effect may appear. */
  from: number;
  to: number;
  /** How much of the node's deviation at a snapshot it can account for. */
  effectNs(index: number): number;
  /** 1 if the size of its effect is known, and less if only its timing fits. */
  weight: number;
  /** How many usual ranges the deviation must reach, if more than one. */
  leastExcess?: number;
}

/** What a node adds to its parent's deviation, beyond the most that it added in the two periods before `from`. */
export function newlyAdded(deviations: Deviations, node: number, from: number): (index: number) => number {
  let beforeNs = 0;
  for (let index = from - deviations.history.steps(2); index < from; index++) {
    if (deviations.history.snapshots[index]?.synced[node])
      beforeNs = Math.max(beforeNs, Math.abs(deviations.added(node, index)));
  }
  return (index) => Math.abs(deviations.added(node, index)) - beforeNs;
}
