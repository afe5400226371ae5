import type { TrueNs } from '@floodlab/node-agent';
import { InputError } from '../base/errors.ts';
import { formatDuration } from '../base/units.ts';
import { printable, quote } from '../base/words.ts';
import type { ClockError, Explanation, Finding } from '../results/explanation.ts';
import { examineFailure } from './failed-errors.ts';
import { findFailure, type Start } from './failures.ts';
import { courseOfJump, leastJumpNs, sharedJumpNs } from './jumps.ts';
import { findCrash, replay } from './replay.ts';
import { openRun, type SavedRun, worstMoment } from './saved-run.ts';
import { examine, largest, type Subject, Subjects } from './subjects.ts';
import { explainStep } from './time-steps.ts';
import type { History } from './history.ts';

/** People read a time off a plot, so an error this many periods either side of it may be the one that they mean. */
const NEARBY_PERIODS = 2;
/** Such an error must be this many times the one at the given time. */
const NEARBY_FACTOR = 3;

export interface Question {
  node?: string;
  atNs?: TrueNs;
}

/** Replays a saved run, and traces an error to its cause. With no question it takes what failed, or else the worst error. */
export async function explain(folder: string, question: Question): Promise<Explanation> {
  const run = await openRun(folder);
  const { periodNs } = run.plan;
  const isOpen = question.node === undefined && question.atNs === undefined;
  const crash = isOpen && !run.summary.complete ? await findCrash(run) : undefined;
  if (crash) return { periodNs, finding: crash };
  if (run.endNs <= 0) throw new InputError(`${printable(folder)} holds a run that ended before its first reading`);
  const target = isOpen ? await findFailure(run) : undefined;
  if (!target) return { periodNs, finding: await answer(run, question) };
  return { periodNs, failure: target.failure, finding: target.finding ?? (await traceFailure(run, target.start)) };
}

async function traceFailure(run: SavedRun, start: Start | undefined): Promise<Finding> {
  const history = await replay(run, start?.atNs ?? (await worstMoment(run, undefined)));
  const found = start ? examineFailure(history, start) : errorNear(history, undefined, true);
  const node = run.plan.network.names[start?.nodes?.[0] ?? run.plan.network.root]!;
  return found ?? { kind: 'untraced', why: 'nothing-to-compare', node, atNs: history.span.focusNs };
}

async function answer(run: SavedRun, question: Question): Promise<ClockError> {
  const node = question.node === undefined ? undefined : run.plan.network.address(question.node);
  if (question.atNs !== undefined && question.atNs > run.endNs + run.plan.everyNs) {
    const last = formatDuration(run.endNs);
    throw new InputError(`--at: ${formatDuration(question.atNs)} is after the run's last reading, at ${last}`);
  }
  const history = await replay(run, question.atNs ?? (await worstMoment(run, node)));
  const atNs = history.span.focusNs;
  const isOpen = node === undefined && question.atNs === undefined;
  // The worst moment may be the step of a node that is alone, and so has no error.
  const found =
    errorNear(history, node, question.atNs === undefined) ??
    (isOpen ? largeStep(history, history.indexAt(atNs)) : undefined);
  if (found) return found;
  const state = node === undefined ? undefined : history.snapshots[history.indexAt(atNs)]!.states[node];
  const reason =
    state && state !== 'up'
      ? `node ${quote(question.node!)} is ${state === 'starting' ? 'not yet on' : state}`
      : 'there are no two synced nodes to compare';
  throw new InputError(`there is no error to explain at ${formatDuration(atNs)}: ${reason}`);
}

function largeStep(history: History, index: number): ClockError | undefined {
  const step = explainStep(history, [...history.names.keys()], index);
  return step && Math.abs(step.errorNs) >= leastJumpNs(history.plan) ? step : undefined;
}

/** The error at the history's focus, or one close to it that is more likely to be meant. */
function errorNear(history: History, node: number | undefined, isWorstTrigger: boolean): ClockError | undefined {
  const index = history.indexAt(history.span.focusNs);
  const subjects = new Subjects(history, node);
  const exact = subjects.at(index).map(examine);
  const found = exact.find(({ course }) => course) ?? exact[0];
  const reach = history.steps(NEARBY_PERIODS);
  // The trigger that shows a jump may come long after it.
  const before = reach + (isWorstTrigger ? Math.ceil(history.plan.everyNs / history.span.stepNs) : 0);
  const around = Array.from({ length: before + reach + 1 }, (_, step) => index - before + step);
  if (found?.course && !isWorstTrigger) return found;
  const jump = largestJump(subjects, around, leastJumpNs(history.plan));
  if (jump && !(found?.course && NEARBY_FACTOR * Math.abs(found.errorNs) > Math.abs(jump.errorNs))) return jump;
  if (found?.course) return found;
  const nearby = largest(around.flatMap((each) => subjects.at(each)));
  const other = nearby && examine(nearby);
  const isMeant = other?.course && found && Math.abs(other.errorNs) > NEARBY_FACTOR * Math.abs(found.errorNs);
  return isMeant ? other : (found ?? other);
}

function largestJump(subjects: Subjects, indexes: number[], leastNs: number): ClockError | undefined {
  let [best, errorNs]: [Subject | undefined, number] = [undefined, 0];
  for (const index of indexes) {
    for (const subject of subjects.everyAt(index)) {
      const jumpNs = sharedJumpNs(subject.deviations, subject.node, index);
      if (Math.abs(jumpNs) > Math.abs(errorNs)) [best, errorNs] = [subject, jumpNs];
    }
  }
  if (!best || Math.abs(errorNs) < leastNs) return undefined;
  const course = courseOfJump(best.deviations, best.node, best.index, errorNs);
  return { ...examine(best), errorNs, measure: 'shared-step', isUsual: false, course };
}
