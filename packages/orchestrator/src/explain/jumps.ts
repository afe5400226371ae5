// When a root's time jumps and the nodes follow at once, no error against the root shows it.
import { NOBODY } from '@floodlab/node-agent';
import { parseDuration, parseSigned } from '../base/units.ts';
import type { Course, Incident } from '../results/explanation.ts';
import type { Plan } from '../scenario/plan/plan.ts';
import type { Deviations } from './deviations.ts';
import { restartOf, takeover } from './disruptions.ts';
import { referenceStepBehind } from './reference-steps.ts';
import { LEAST_SHARE, MEMORY_PERIODS, ONSET_PERIODS } from './suspect.ts';
import type { History } from './history.ts';

/** Below this size, a jump cannot be told from a change of rate. */
const LEAST_JUMP_NS = 1e6;
/** A jump must be at least this many times the errors around it. */
export const JUMP_FACTOR = 10;

/** The smallest jump to look for. A step of the external clock is known to be one, however small it is. */
export function leastJumpNs({ scenario }: Plan): number {
  return scenario.events.reduce((leastNs, { stepReference }) => {
    const stepNs = stepReference === undefined ? 0 : Math.abs(parseSigned(stepReference, parseDuration));
    return stepNs > 0 ? Math.min(leastNs, LEAST_SHARE * stepNs) : leastNs;
  }, LEAST_JUMP_NS);
}

/** How far the node's time jumped just before a snapshot, if that brought it to the reference's. Otherwise 0. */
export function sharedJumpNs(deviations: Deviations, node: number, index: number): number {
  const { snapshots } = deviations.history;
  const [first, second, third] = [snapshots[index - 2], snapshots[index - 1], snapshots[index]];
  if (!first?.synced[node] || !second?.synced[node] || !third) return 0;
  const beforeNs = second.logicalNs[node]! - first.logicalNs[node]!;
  const gainNs = third.logicalNs[node]! - second.logicalNs[node]!;
  const jumpNs = gainNs - beforeNs;
  const { stepNs } = deviations.history.span;
  // The snapshot after a jump has the same second difference. A node that corrects an error of its own had one before.
  const isJump = Math.abs(gainNs - stepNs) > Math.abs(beforeNs - stepNs);
  const isSmall = (ns: number): boolean => JUMP_FACTOR * Math.abs(ns) < Math.abs(jumpNs);
  return isJump && isSmall(deviations.at(node, index)) && isSmall(deviations.at(node, index - 1)) ? jumpNs : 0;
}

/** Undefined unless the external clock has just jumped as far, or the reference has just restarted or taken over. */
export function courseOfJump(deviations: Deviations, node: number, index: number, jumpNs: number): Course | undefined {
  const { history, reference } = deviations;
  const oldRoot = rootBefore(history, node, reference, index);
  // A follower may need several rounds to take a new root's time, but the root itself has no reason to wait.
  const hadLed = node === reference && history.snapshots[index - 1 - history.steps(1)]?.root[node] === node;
  const isNew = oldRoot !== undefined && !hadLed && history.snapshots[index]!.root[reference] === reference;
  const incident =
    referenceStepBehind(history, index, jumpNs) ??
    restartOf(history, reference, index - history.steps(MEMORY_PERIODS), index) ??
    (isNew ? takeover(history, oldRoot, reference, index) : undefined);
  if (!incident) return undefined;
  // If the root has led all along, the change is the node's return to it.
  const isReturn =
    incident.cause === 'root-change' && history.indexAt(incident.atNs) < index - history.steps(MEMORY_PERIODS);
  return courseFromRoot(
    deviations,
    isReturn ? { ...incident, atNs: history.snapshots[index]!.atNs } : incident,
    node,
    index,
  );
}

/** For an incident at the root, which reaches all that follow it. */
export function courseFromRoot(
  { history, reference }: Deviations,
  incident: Incident,
  node: number,
  index: number,
): Course {
  return {
    incident,
    path: history
      .ancestry(node, index)
      .reverse()
      .map((each) => history.names[each]!),
    reached: followersOf(history, reference, index),
    watchedNs: history.snapshots[index]!.atNs,
  };
}

/** The root that the node followed before `newRoot`, if it did so in the last few periods. */
export function rootBefore(history: History, node: number, newRoot: number, index: number): number | undefined {
  const recent = history.snapshots.slice(Math.max(0, index - history.steps(ONSET_PERIODS)), index);
  return recent.map(({ root }) => root[node]!).findLast((root) => root !== NOBODY && root !== newRoot);
}

function followersOf(history: History, reference: number, index: number): number {
  const { root } = history.snapshots[index + history.steps(1)] ?? history.snapshots.at(-1)!;
  return root.filter((each) => each === reference).length;
}
