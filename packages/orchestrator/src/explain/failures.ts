// Chooses which of a run's unmet expectations to explain, and finds the moment and the node at which it failed.
import type { TrueNs } from '@floodlab/node-agent';
import { sum } from 'simple-statistics';
import type { Failure, Finding, Untraced } from '../results/explanation.ts';
import type { Summary } from '../results/summary.ts';
import { batteryFinding } from './battery.ts';
import type { Extreme } from './extremes.ts';
import { survey } from './replay.ts';
import { type SavedRun, typicalMoment } from './saved-run.ts';
import type { Expectation } from '../figures/expectations.ts';
import type { Violation } from '../invariants/violation.ts';

/** Where to look. `state` is for a failure that is about who is synced or who leads, and not about an error's size. */
export interface Start {
  look: 'error' | 'step' | 'local' | 'true-time' | 'state';
  atNs: TrueNs;
  /** The nodes to choose from. Without them, any node will do. */
  nodes?: number[];
  /** The node to compare with, in place of the root of each one's part. */
  other?: number | undefined;
}

export interface Target {
  failure: Failure;
  /** Neither is given if the failure has no moment or node to start from. */
  start?: Start | undefined;
  finding?: Finding | undefined;
}

type Locate = (run: SavedRun, expectation: Expectation) => Promise<Start | Finding | undefined>;

/** For each upper limit, in the order in which they are explained: a broken invariant or a step often makes the errors. */
const LIMITS: Record<string, Locate> = {
  invariants: async (run) => atViolation(run, run.summary.violations[0]!),
  maxTimeStep: async (run) => startAt('step', (await survey(run)).worst.step),
  failoverWithin: async (run) => slowestFailover(run),
  maxGlobalError: (run) => atGlobalError(run, (errorsNs) => errorsNs.at(-1)!),
  maxLocalError: async (run) => startAt('local', (await survey(run)).worst.local),
  maxTrueTimeError: async (run) => startAt('true-time', (await survey(run)).worst.trueTime),
  p99GlobalError: (run, { actual }) => atGlobalError(run, () => actual! * 1000),
  meanGlobalError: (run) => atGlobalError(run, weightedMedian),
  convergedWithin: async (run, { actual }) => beforeConvergence(run, actual!),
  maxNodeDutyCycle: async (run) => radioUse(run),
  maxDutyCycle: async (run) => radioUse(run),
};

/** Every expectation of a run that was cut short is unmet, so there only those over their limit count. */
export function unmetExpectations({ expectations, complete }: Summary): Expectation[] {
  return expectations.filter(
    ({ name, met, actual, limit }) => !met && (complete || (name in LIMITS && (actual ?? 0) > limit)),
  );
}

/** Undefined if the run was complete, met every expectation and broke no invariant. */
export async function findFailure(run: SavedRun): Promise<Target | undefined> {
  const { summary } = run;
  const unmet = summary.expectations.filter(({ met }) => !met);
  const overLimit = Object.keys(LIMITS)
    .flatMap((name) => unmet.filter((each) => each.name === name))
    .find(({ name, actual, limit }) => (actual ?? 0) > limit || (name === 'failoverWithin' && isLeaderless(run)));
  // Every expectation of a run that was cut short is unmet, so being unmet says nothing about the cause.
  const other = summary.complete ? (unmet.find(({ verdict }) => verdict === 'failed') ?? unmet[0]) : undefined;
  const expectation = overLimit ?? other;
  const [violation] = summary.violations;
  if (!expectation) {
    if (violation) return { failure: { summary, violation }, start: atViolation(run, violation) };
    return summary.complete ? undefined : { failure: { summary } };
  }
  const battery = expectation.name === 'batteryLife' ? batteryFinding(run, expectation) : undefined;
  const found = battery ?? (await (overLimit ? LIMITS[overLimit.name]! : withoutEvidence)(run, expectation));
  const failure = { summary, expectation, violation: overLimit?.name === 'invariants' ? violation : undefined };
  return found && 'kind' in found ? { failure, finding: found } : { failure, start: found };
}

/** An unmet expectation that is within its limit lacks evidence: nodes were unsynced, partitioned or without a root. */
async function withoutEvidence(run: SavedRun, expectation: Expectation): Promise<Start | Finding | undefined> {
  const { summary, plan, endNs } = run;
  const { name } = expectation;
  if (name === 'roots') {
    const [other, ...nodes] = summary.roots.map((root) => plan.network.address(root));
    return nodes.length > 0 ? { look: 'state', atNs: endNs, nodes, other } : { look: 'state', atNs: endNs };
  }
  const untraced = (why: Untraced): Finding => ({ kind: 'untraced', why, node: plan.scenario.root!, atNs: endNs });
  // A network that never converged has a lasting error, unless some of its nodes were left out.
  const isError = name === 'convergedWithin' && summary.globalErrorUs.max !== null;
  if (endNs < plan.warmupNs) return untraced('all-warm-up');
  const { worst, splitTriggers } = await survey(run);
  const { split, unsynced } = worst;
  if (name === 'failoverWithin' && !split) return slowestFailover(run) ?? untraced('no-failover');
  if (!split && !unsynced) return isError ? undefined : untraced('too-little-evidence');
  // A brief split must not hide a node that was unsynced throughout, nor the reverse.
  const isSplit = name !== 'syncedFraction' && splitTriggers >= (unsynced?.size ?? 0);
  return startAt('state', (isSplit ? split : unsynced) ?? split);
}

function startAt(look: Start['look'], extreme: Extreme | undefined): Start | undefined {
  return extreme && { look, atNs: extreme.atNs, nodes: [extreme.node], other: extreme.other };
}

function atViolation({ plan }: SavedRun, { invariant, atS, nodes }: Violation): Start {
  const addresses = nodes.map((name) => plan.network.address(name));
  return { look: invariant === 'continuity' ? 'step' : 'state', atNs: Math.round(atS * 1e9), nodes: addresses };
}

async function atGlobalError(run: SavedRun, choose: (errorsNs: number[]) => number): Promise<Start> {
  return { look: 'error', atNs: await typicalMoment(run, choose) };
}

/** Half of the mean comes from errors up to this one, so it is a rare peak only if such peaks make the mean. */
function weightedMedian(errorsNs: number[]): number {
  let remainingNs = sum(errorsNs) / 2;
  return errorsNs.find((errorNs) => (remainingNs -= errorNs) <= 0) ?? 0;
}

function beforeConvergence({ plan }: SavedRun, periods: number): Start {
  const lastBootNs = plan.bootsNs.reduce((latest, ns) => Math.max(latest, ns));
  const trigger = Math.round((lastBootNs + periods * plan.periodNs) / plan.everyNs);
  return { look: 'state', atNs: (trigger - 1) * plan.everyNs };
}

function isLeaderless({ summary }: SavedRun): boolean {
  return summary.complete && summary.failovers.some(({ outcome }) => outcome === 'open');
}

/** A failover that never ended counts as slower than any that did. */
function slowestFailover({ summary }: SavedRun): Finding | undefined {
  const open = summary.failovers.filter(({ outcome }) => outcome === 'open');
  const [failover] = (open.length > 0 ? open : summary.failovers).toSorted((a, b) => b.waitedPeriods - a.waitedPeriods);
  return (
    failover && { kind: 'failover', node: failover.newRoot ?? failover.oldRoot, atNs: failover.atS * 1e9, failover }
  );
}

function radioUse({ summary, endNs }: SavedRun): Finding {
  return { kind: 'untraced', why: 'radio-use', node: summary.energy!.maxNode, atNs: endNs };
}
