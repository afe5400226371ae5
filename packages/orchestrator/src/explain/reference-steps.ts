// Jumps of the external clock, which the configured root passes on to the network.
import type { Incident } from '../results/explanation.ts';
import type { Deviations } from './deviations.ts';
import { GAIN, LEAST_SHARE, MEMORY_PERIODS, ONSET_PERIODS, type Suspect } from './suspect.ts';
import type { History } from './history.ts';

type ReferenceStep = History['referenceSteps'][number];

/** A node has got over a step once its error is under this share of it. */
const REMAINING_SHARE = 0.02;

export function referenceSteps(deviations: Deviations, node: number, _since: number, until: number): Suspect[] {
  const { history } = deviations;
  // On a tie the first wins: the latest.
  return history.referenceSteps.toReversed().flatMap((step): Suspect[] => {
    const from = takenAt(history, step);
    if (from === undefined || from > until) return [];
    const sizeNs = Math.abs(step.byNs);
    const beforeNs = deviations.at(node, from - 1);
    const changeNs = (index: number): number => Math.abs(deviations.at(node, index) - beforeNs);
    // The effect lasts until the node has stayed with the new time for a few periods.
    let to = from;
    for (let index = from; index <= until && index - to <= history.steps(ONSET_PERIODS); index++) {
      if (changeNs(index) > REMAINING_SHARE * sizeNs) to = index;
    }
    const effectNs = (index: number): number => Math.min(GAIN * sizeNs, changeNs(index));
    return [{ incident: incidentOf(history, step), from, to, effectNs, weight: 1 }];
  });
}

/** A recent step of the external clock that is about as large as a node's jump just before the snapshot. */
export function referenceStepBehind(history: History, index: number, jumpNs: number): Incident | undefined {
  const step = history.referenceSteps.findLast((each) => {
    const taken = takenAt(history, each) ?? Infinity;
    const ratio = Math.abs(jumpNs / each.byNs);
    return taken <= index && taken >= index - history.steps(MEMORY_PERIODS) && ratio >= LEAST_SHARE && ratio <= GAIN;
  });
  return step && incidentOf(history, step);
}

/** The root counts from its power-on until it first takes the external clock's time, and so jumps by its boot time. */
export function firstLock(history: History, node: number, index: number, jumpNs: number): Incident | undefined {
  const { network, scenario } = history.plan;
  if (!scenario.protocol.externalClock || node !== network.root) return undefined;
  const { atNs } = history.snapshots[index]!;
  const bootNs = history.bootsNs[node]!.findLast((ns) => ns <= atNs) ?? 0;
  const isLikeIt = Math.abs(jumpNs - bootNs) <= (1 - LEAST_SHARE) * Math.abs(jumpNs);
  if (!isLikeIt || history.indexAt(bootNs) + history.steps(ONSET_PERIODS) < index) return undefined;
  return { cause: 'reference-step', node: network.names[node]!, atNs, byNs: jumpNs, isFirstLock: true };
}

/** A step of the external clock that a node has yet to follow, going by its error against that clock. */
export function referenceStepAhead(history: History, index: number, errorNs: number): Incident | undefined {
  const step = history.referenceSteps.findLast(({ atNs, byNs }) => {
    const isLikeIt = Math.abs(errorNs + byNs) <= (1 - LEAST_SHARE) * Math.abs(errorNs);
    return isLikeIt && history.indexAt(atNs) <= index;
  });
  return step && incidentOf(history, step);
}

/** The snapshot before which the root's time jumped with the step. Undefined if it never did, or not in the span. */
function takenAt(history: History, { atNs, byNs }: ReferenceStep): number | undefined {
  const { snapshots, span, plan } = history;
  const timeAt = (index: number): number => snapshots[index]!.logicalNs[plan.network.root]!;
  const first = history.indexAt(atNs);
  if (first < 1) return undefined;
  let before = first - 1;
  for (let index = first; index < snapshots.length; index++) {
    // A paused root gives no reading.
    if (Number.isNaN(timeAt(index))) continue;
    const share = (timeAt(index) - timeAt(before) - (index - before) * span.stepNs) / byNs;
    if (share >= LEAST_SHARE) return index;
    before = index;
  }
  return undefined;
}

function incidentOf({ plan: { network } }: History, { atNs, byNs }: ReferenceStep): Incident {
  return { cause: 'reference-step', node: network.names[network.root]!, atNs, byNs };
}
