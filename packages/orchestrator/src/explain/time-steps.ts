// Explains a step in one node's time. A step makes an error, corrects one, or is shared with the root.
import { median } from 'simple-statistics';
import type { ClockError, Course } from '../results/explanation.ts';
import { PEAK_RANGES } from './deviations.ts';
import { lastingError } from './drift.ts';
import { courseFromRoot, courseOfJump, rootBefore } from './jumps.ts';
import { firstLock, referenceStepBehind } from './reference-steps.ts';
import { sharedTime } from './separation.ts';
import { examine, largest, type Subject, Subjects } from './subjects.ts';
import { LEAST_SHARE } from './suspect.ts';
import type { History } from './history.ts';

/** A step bends the line through a node's readings, so it shows at two triggers in a row. */
const TRIGGERS_BACK = 2;
/** How many snapshots on either side help to tell the node's rate. */
const MARGIN = 3;

interface Step {
  node: number;
  /** The first snapshot after it. */
  index: number;
  ns: number;
}

/** The largest step of those nodes that the trigger at the snapshot `until` can have shown. */
export function explainStep(history: History, nodes: number[], until: number): ClockError | undefined {
  const [step] = nodes.flatMap((node) => stepsOf(history, node, until)).sort((a, b) => Math.abs(b.ns) - Math.abs(a.ns));
  const subject = step && new Subjects(history, step.node).at(step.index)[0];
  if (!step || !subject) return undefined;
  const found = examine(subject);
  const isLasting = lastingError(subject.deviations, step.node, step.index) !== undefined;
  const isUsual = !isLasting && Math.abs(step.ns) <= PEAK_RANGES * subject.deviations.rangeNs(step.node);
  const course = courseOfStep(subject, step);
  return {
    ...found,
    errorNs: step.ns,
    measure: 'step',
    isUsual,
    course: course && { ...course, clearedNs: undefined },
  };
}

function stepsOf({ snapshots, plan, span }: History, node: number, until: number): Step[] {
  const first = until - Math.ceil((TRIGGERS_BACK * plan.everyNs) / span.stepNs);
  const gains: Step[] = [];
  for (let index = first - MARGIN; index <= until + MARGIN; index++) {
    const ns =
      (snapshots[index]?.logicalNs[node] ?? Number.NaN) - (snapshots[index - 1]?.logicalNs[node] ?? Number.NaN);
    if (!Number.isNaN(ns)) gains.push({ node, index, ns });
  }
  if (gains.length === 0) return [];
  const usualNs = median(gains.map(({ ns }) => ns));
  return gains
    .filter(({ index }) => index > first && index <= until)
    .map((gain) => ({ ...gain, ns: gain.ns - usualNs }));
}

function courseOfStep(subject: Subject, step: Step): Course | undefined {
  const { deviations, node, index } = subject;
  const { history, reference } = deviations;
  const incident = firstLock(history, node, index, step.ns) ?? referenceStepBehind(history, index, step.ns);
  if (incident) return courseFromRoot(deviations, incident, node, index);
  const isLarge = (each: Subject): boolean =>
    Math.abs(each.deviations.errorNs(each.node, each.index)) >= LEAST_SHARE * Math.abs(step.ns);
  // A change of rate counts as a step too, and its error takes a while to grow.
  const around = [index - 1, index, index + 1, index + 2];
  const firstCourse = (subjects: Subject[]): Course | undefined => {
    for (const each of subjects.filter(isLarge)) {
      const { course } = examine(each);
      if (course) return course;
    }
    return undefined;
  };
  const [own, others] = [new Subjects(history, node), new Subjects(history, undefined)];
  const found = merger(subject, step) ?? firstCourse(around.flatMap((each) => own.at(each)));
  if (found) return found;
  if (Math.abs(step.ns) <= PEAK_RANGES * deviations.rangeNs(node)) return undefined;
  // A step that leaves the node far from its root is not one that it shares with the root.
  const settled = Math.min(index + history.steps(1), history.snapshots.length - 1);
  const isShared = [index, settled].some((each) => !isLarge({ deviations, node, index: each }));
  const shared = isShared ? courseOfJump(deviations, node, index, step.ns) : undefined;
  if (shared || node !== reference) return shared;
  // What happens to a root shows only in the errors of the others.
  const course = firstCourse(around.flatMap((each) => largest(others.at(each)) ?? []));
  const name = history.names[node]!;
  return course?.incident.node === name ? { ...course, path: [name] } : undefined;
}

/** The node left a root whose time had nothing to do with the reference's, and stepped by the difference. */
function merger({ deviations, node, index }: Subject, step: Step): Course | undefined {
  const { history, reference } = deviations;
  const oldRoot = rootBefore(history, node, reference, index);
  const { logicalNs } = history.snapshots[index - 1]!;
  const apartNs = logicalNs[reference]! - logicalNs[node]!;
  const isLikeIt = Math.abs(step.ns - apartNs) <= (1 - LEAST_SHARE) * Math.abs(step.ns);
  if (oldRoot === undefined || !isLikeIt || sharedTime(history, node, reference, index)) return undefined;
  const { atNs } = history.snapshots[index]!;
  const incident = {
    cause: 'root-change',
    node: history.names[reference]!,
    atNs,
    oldRoot: history.names[oldRoot]!,
    apartNs,
  } as const;
  const followers = history.snapshots[index - 1]!.root.filter((root) => root === oldRoot).length;
  return { ...courseFromRoot(deviations, incident, node, index), reached: Math.max(1, followers) };
}
