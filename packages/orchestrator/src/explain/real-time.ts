// Sets a real-time run beside its re-enactment, and decides whether the re-enactment accounts for it.
import type { TrueNs } from '@floodlab/node-agent';
import { type Expectation, RULES } from '../figures/expectations.ts';
import type { Violation } from '../invariants/violation.ts';
import type { Finding, Reenactment } from '../results/explanation.ts';
import type { Summary } from '../results/summary.ts';
import type { Plan } from '../scenario/plan/plan.ts';
import { unmetExpectations } from './failures.ts';
import { leastJumpNs } from './jumps.ts';
import { type ErrorAt, errorsOf, type SavedRun } from './saved-run.ts';

/** A figure is far larger than another if it is over this many times as large. */
const FAR_FACTOR = 3;
/** Errors of a few ticks differ by such a factor by chance, so an error must also be this much larger. */
const FAR_NS = 10_000;
/** The same incident can come this many periods earlier or later in the re-enactment. */
const SHIFT_PERIODS = 4;
/** `--at` asks about this many periods either side. */
const ASKED_PERIODS = 2;

interface Comparison {
  reenactment: Reenactment;
  /** Given if the re-enactment does not account for what is in question. */
  unaccounted: Finding | undefined;
  /** The re-enactment's summary without the failures that are only its own. */
  shared: Summary;
}

export async function compareRuns(
  real: SavedRun,
  run: SavedRun,
  node: number | undefined,
  askedNs: TrueNs | undefined,
): Promise<Comparison> {
  const { summary, plan } = real;
  const isOpen = node === undefined && askedNs === undefined;
  const isSame = (a: Violation, b: Violation): boolean =>
    a.invariant === b.invariant && isNear(plan, a.atS * 1e9, b.atS * 1e9);
  const isReproduced = (violation: Violation): boolean =>
    run.summary.violations.some((each) => isSame(each, violation));
  const firsts = summary.violations.filter(
    (each, index, all) => all.findIndex(({ invariant }) => invariant === each.invariant) === index,
  );
  const expectations = unmetExpectations(summary).map((each) => {
    const reenacted = run.summary.expectations.find(({ name }) => name === each.name)!;
    return { real: each, reenacted, reproduced: failsAlike(each, reenacted, summary.complete) };
  });
  const error = await compareErrors(real, run, node, askedNs);
  const [stepNs, reenactedNs] = [(summary.maxTimeStepUs ?? 0) * 1000, (run.summary.maxTimeStepUs ?? 0) * 1000];
  const hasStep = isOpen && stepNs >= leastJumpNs(plan) && isFarLarger(stepNs, reenactedNs);

  const isAsked = ({ atS, nodes }: Violation): boolean =>
    (error.node === undefined || nodes.includes(error.node)) &&
    (askedNs === undefined || isNear(plan, askedNs, atS * 1e9, ASKED_PERIODS));
  const violation = (isOpen ? firsts : summary.violations).find((each) => isAsked(each) && !isReproduced(each));
  const hasOwnFailure = hasStep || (isOpen && expectations.some(({ reproduced }) => !reproduced));
  const atNs = violation ? violation.atS * 1e9 : error.reproduced ? real.endNs : error.atNs;
  const name = error.node ?? violation?.nodes[0] ?? plan.network.names[plan.network.root]!;
  return {
    reenactment: {
      summary,
      error,
      step: hasStep ? { real: stepNs, reenacted: reenactedNs, reproduced: false } : undefined,
      expectations,
      violations: firsts.map((each) => ({ violation: each, reproduced: isReproduced(each) })),
    },
    unaccounted:
      violation || hasOwnFailure || !error.reproduced ? { kind: 'unaccounted', node: name, atNs } : undefined,
    shared: {
      ...run.summary,
      expectations: expectations.map(({ reenacted }) => reenacted),
      violations: run.summary.violations.filter((each) => firsts.some((first) => isSame(each, first))),
    },
  };
}

export function isNear({ periodNs, everyNs }: Plan, aNs: TrueNs, bNs: TrueNs, periods = SHIFT_PERIODS): boolean {
  return Math.abs(aNs - bNs) <= Math.max(everyNs, periods * periodNs);
}

function failsAlike(real: Expectation, reenacted: Expectation, isComplete: boolean): boolean {
  // A run that was cut short has no verdicts, and gets here only with a figure over its limit.
  if (isComplete ? reenacted.verdict !== real.verdict : (reenacted.actual ?? 0) <= real.limit) return false;
  const isSize = (RULES.get(real.name)?.bound ?? 'most') === 'most' && real.name !== 'invariants';
  return !isSize || (real.actual ?? 0) <= Math.max(real.limit, FAR_FACTOR * (reenacted.actual ?? 0));
}

/** An error as large at another time would have another cause, so the re-enactment's must be near the real one. */
async function compareErrors(
  real: SavedRun,
  run: SavedRun,
  node: number | undefined,
  askedNs: TrueNs | undefined,
): Promise<Reenactment['error']> {
  const { plan } = real;
  const fromNs = real.endNs < plan.warmupNs ? 0 : plan.warmupNs;
  const isAsked = ({ atNs }: ErrorAt): boolean =>
    askedNs === undefined ? atNs >= fromNs : isNear(plan, askedNs, atNs, ASKED_PERIODS);
  const worst = largestError((await errorsOf(real, node)).filter(isAsked));
  const other = largestError(
    (await errorsOf(run, node)).filter((each) => isAsked(each) && (!worst || isNear(plan, worst.atNs, each.atNs))),
  );
  return {
    node: node === undefined ? undefined : plan.network.names[node],
    atNs: worst?.atNs ?? askedNs ?? real.endNs,
    real: worst?.errorNs ?? null,
    reenacted: other?.errorNs ?? null,
    reproduced: worst && other ? !isFarLarger(worst.errorNs, other.errorNs) : worst === other,
    isOverstated: worst !== undefined && other !== undefined && isFarLarger(other.errorNs, worst.errorNs),
  };
}

function largestError(errors: ErrorAt[]): ErrorAt | undefined {
  return errors.reduce<ErrorAt | undefined>((a, b) => (a && a.errorNs >= b.errorNs ? a : b), undefined);
}

function isFarLarger(aNs: number, bNs: number): boolean {
  return aNs > FAR_FACTOR * bNs && aNs > bNs + FAR_NS;
}
