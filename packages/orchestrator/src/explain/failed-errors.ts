// Finds and examines the error behind each kind of failure.
import { NOBODY } from '@floodlab/node-agent';
import type { ClockError, Incident } from '../results/explanation.ts';
import { PEAK_RANGES } from './deviations.ts';
import { takeover } from './disruptions.ts';
import type { Start } from './failures.ts';
import { courseFromRoot } from './jumps.ts';
import { lastingCourse } from './origin.ts';
import { referenceStepAhead } from './reference-steps.ts';
import { cutOff } from './separation.ts';
import { examine, largest, type Subject, Subjects } from './subjects.ts';
import { LEAST_SHARE, type ErrorOrigin } from './suspect.ts';
import { explainStep } from './time-steps.ts';
import type { History } from './history.ts';

/** These can leave a node unsynced or under another root. The other causes only move its clock. */
const STATE_CAUSES: Incident['cause'][] = ['missed-rounds', 'restart', 'root-change'];

/** Undefined if no two clocks can be compared at that moment. */
export function examineFailure(history: History, start: Start): ClockError | undefined {
  const index = history.indexAt(history.span.focusNs);
  const { look, nodes = [], other } = start;
  if (look === 'local') return localError(history, nodes[0]!, other!, index);
  if (look === 'true-time') return trueTimeError(history, nodes[0]!, index);
  if (look === 'error') return new Subjects(history, undefined).at(index).map(examine)[0];
  const state = wrongState(history, start, index);
  if (look === 'state') return state;
  // A restarted node that leads with a wrong time breaks continuity with no step of its own.
  const step = explainStep(history, nodes, index);
  return step && !(step.isUsual && state?.course?.incident.cause === 'restart') ? step : state;
}

/** For a failure of sync or election: the node furthest from the reference. Its error is never put down to noise. */
function wrongState(history: History, { nodes, other }: Start, index: number): ClockError | undefined {
  const subjects = new Subjects(history, undefined);
  const all = subjects.everyAt(index);
  const named =
    other === undefined
      ? all.filter(({ node }) => nodes?.includes(node))
      : (nodes ?? []).map((node) => subjects.subject(other, node, index));
  const isMeasured = ({ deviations, node }: Subject): boolean => !Number.isNaN(deviations.errorNs(node, index));
  const unsynced = all.filter(({ node }) => !nodes && !history.snapshots[index]!.synced[node]);
  const [subject] = [named, unsynced, all].flatMap((each) => largest(each.filter(isMeasured)) ?? []);
  if (!subject) return undefined;
  const found = { ...examine(subject), isUsual: false };
  const lost = lostRoot(subjects, subject);
  if (lost) return { ...found, course: lastingCourse(history, lost, index) };
  if (found.course && STATE_CAUSES.includes(found.course.incident.cause)) return found;
  const cut = cutOff(subject.deviations, subject.node, index);
  return cut ? { ...found, course: lastingCourse(history, cut, index) } : found;
}

/** The node still follows a root that is dead or out of reach, and its part has no other. */
function lostRoot(
  subjects: Subjects,
  { deviations: { history, reference }, node, index }: Subject,
): ErrorOrigin | undefined {
  const { root, states } = history.snapshots[index]!;
  const oldRoot = root[node]!;
  if (root[reference] === reference || oldRoot === NOBODY) return undefined;
  if (states[oldRoot] === 'up') return cutOff(subjects.subject(oldRoot, node, index).deviations, node, index);
  const lastUp = history.snapshots.slice(0, index).findLastIndex((each) => each.states[oldRoot] === 'up');
  const name = history.names[oldRoot]!;
  const { atNs } = history.snapshots[lastUp + 1]!;
  const incident = { cause: 'root-change', node: name, atNs, oldRoot: name } as const;
  return { incident, path: history.ancestry(node, index).reverse() };
}

/** The error entered on the way to one of the two neighbours, so each is examined against the other. */
function localError(history: History, a: number, b: number, index: number): ClockError {
  const subjects = new Subjects(history, undefined);
  const [lower, upper] = history.ancestry(a, index).length >= history.ancestry(b, index).length ? [a, b] : [b, a];
  const found = examine(subjects.subject(upper, lower, index));
  if (found.course || found.isUsual) return found;
  const reversed = examine(subjects.subject(lower, upper, index));
  if (reversed.course) return reversed;
  // A new root shows only in an error against that root.
  const worse = largest(subjects.everyAt(index).filter(({ node }) => node === a || node === b));
  const against = worse && examine(worse);
  const ratio = Math.abs(found.errorNs / (against?.errorNs ?? 0));
  if (!against?.course || ratio < LEAST_SHARE || ratio > 1 / LEAST_SHARE) return found;
  return { ...(against.node === found.node ? found : reversed), course: { ...against.course, clearedNs: undefined } };
}

function trueTimeError(history: History, node: number, index: number): ClockError | undefined {
  const [subject] = new Subjects(history, node).at(index);
  if (!subject) return undefined;
  const { deviations } = subject;
  const { atNs, logicalNs, root } = history.snapshots[index]!;
  const aheadNs = history.referenceSteps.reduce((total, step) => total + (step.atNs <= atNs ? step.byNs : 0), 0);
  const errorNs = logicalNs[node]! - atNs - aheadNs;
  const found = { ...examine(subject), errorNs, measure: 'true-time' as const };
  const step = referenceStepAhead(history, index, errorNs);
  if (step) return { ...found, isUsual: false, course: courseFromRoot(deviations, step, node, index) };
  if (deviations.errorNs(node, index) / errorNs >= 1 - LEAST_SHARE) return found;
  // The error is the root's. Only the configured root has the external clock, so any other drifts from it.
  const isUsual = Math.abs(errorNs) <= PEAK_RANGES * deviations.rangeNs(node);
  const [configured, leader] = [history.plan.network.root, root[node]!];
  const isOther = !isUsual && leader !== configured && root[leader] === leader;
  const course = isOther
    ? courseFromRoot(deviations, takeover(history, configured, leader, index), node, index)
    : undefined;
  return { ...found, isUsual, course };
}
