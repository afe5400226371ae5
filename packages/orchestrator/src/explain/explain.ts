import type { TrueNs } from '@floodlab/node-agent';
import { InputError } from '../base/errors.ts';
import { formatDuration } from '../base/units.ts';
import { printable, quote } from '../base/words.ts';
import type { ClockError, Explanation, Finding } from '../results/explanation.ts';
import { examineFailure } from './failed-errors.ts';
import { findFailure, type Start, unmetExpectations } from './failures.ts';
import { courseOfJump, leastJumpNs, sharedJumpNs } from './jumps.ts';
import { compareRuns, isNear } from './real-time.ts';
import { reenact } from './reenact.ts';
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
  if (run.summary.host.time === 'real') return explainReenacted(folder, run, question);
  const { periodNs } = run.plan;
  const isOpen = question.node === undefined && question.atNs === undefined;
  const crash = isOpen && !run.summary.complete ? await findCrash(run) : undefined;
  if (crash) return { periodNs, finding: crash };
  requireReadings(folder, run);
  const target = isOpen ? await findFailure(run) : undefined;
  if (!target) return { periodNs, finding: await answer(run, question) };
  return { periodNs, failure: target.failure, finding: target.finding ?? (await traceFailure(run, target.start)) };
}

/** A real-time run cannot be repeated exactly. Its re-enactment is explained, but only where the two runs agree. */
async function explainReenacted(folder: string, real: SavedRun, question: Question): Promise<Explanation> {
  const { summary, plan } = real;
  const isOpen = question.node === undefined && question.atNs === undefined;
  const node = subjectOf(real, question);
  const run = await reenact(real);
  const { reenactment, unaccounted, shared } = await compareRuns(real, run, node, question.atNs);
  const about = { periodNs: plan.periodNs, reenactment };
  const crash = isOpen && !summary.complete ? await findCrash(run) : undefined;
  if (crash) return { ...about, finding: crash };
  requireReadings(folder, real);
  const [violation] = summary.violations;
  const hasFailed = isOpen && (!summary.complete || violation !== undefined || unmetExpectations(summary).length > 0);
  if (unaccounted) return { ...about, failure: hasFailed ? { summary, violation } : undefined, finding: unaccounted };
  const target = hasFailed ? await findFailure({ ...run, summary: shared }) : undefined;
  if (target) {
    const expectation = summary.expectations.find(({ name }) => name === target.failure.expectation?.name);
    const failure = { summary, expectation, violation: target.failure.violation && violation };
    return { ...about, failure, finding: target.finding ?? (await traceFailure(run, target.start)) };
  }
  if (question.atNs !== undefined) return { ...about, finding: await answer(run, question) };
  // The re-enactment may have its worst moment elsewhere, and that is not the one in question.
  const atNs = await worstMoment(real, node);
  const isSame = isNear(plan, atNs, await worstMoment(run, node));
  return { ...about, finding: await answer(run, isSame ? question : { ...question, atNs }) };
}

function requireReadings(folder: string, { endNs }: SavedRun): void {
  if (endNs <= 0) throw new InputError(`${printable(folder)} holds a run that ended before its first reading`);
}

async function traceFailure(run: SavedRun, start: Start | undefined): Promise<Finding> {
  const history = await replay(run, start?.atNs ?? (await worstMoment(run, undefined)));
  const found = start ? examineFailure(history, start) : errorNear(history, undefined, true);
  const node = run.plan.network.names[start?.nodes?.[0] ?? run.plan.network.root]!;
  return found ?? { kind: 'untraced', why: 'nothing-to-compare', node, atNs: history.span.focusNs };
}

/** The address of the node in question, if one is named. Throws if the run has no such node or time. */
function subjectOf(run: SavedRun, question: Question): number | undefined {
  const node = question.node === undefined ? undefined : run.plan.network.address(question.node);
  if (question.atNs !== undefined && question.atNs > run.endNs + run.plan.everyNs) {
    const last = formatDuration(run.endNs);
    throw new InputError(`--at: ${formatDuration(question.atNs)} is after the run's last reading, at ${last}`);
  }
  return node;
}

async function answer(run: SavedRun, question: Question): Promise<ClockError> {
  const node = subjectOf(run, question);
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
