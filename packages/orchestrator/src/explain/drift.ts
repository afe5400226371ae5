// How large an error the crystals and the timer's ticks can make by themselves.
import { NS_PER_S, NS_PER_TICK } from '@floodlab/node-agent';
import type { LastingError } from '../results/explanation.ts';
import type { Plan } from '../scenario/plan/plan.ts';
import type { Deviations } from './deviations.ts';
import { frequencyOf } from './physics.ts';
import { MEMORY_PERIODS } from './suspect.ts';

/** Four standard deviations of the difference between two crystals. */
const WANDER_SIGMAS = 4 * Math.SQRT2;
/** A rate is estimated from readings that are up to this many periods old. */
const RATE_AGE_PERIODS = MEMORY_PERIODS / 2;
/** A node whose error stays in its usual range has a rate that is wrong by at most the width of that range a period. */
const RANGES_PER_PERIOD = 2;
/** The offset that one hop may add: a radio's usual delay, if the protocol ignores it, and a tick of rounding. */
const HOP_OFFSET_NS = 5 * NS_PER_TICK;
/** One hop may widen the usual range by this factor, as regression does, and by `HOP_RANGE_NS` more. */
const HOP_MAGNIFICATION = 3;
const HOP_RANGE_NS = 10 * NS_PER_TICK;

/** The most that a node can have drifted from the reference by a snapshot, with no round since the snapshot `last`. */
export function driftLimitNs(deviations: Deviations, node: number, last: number): (index: number) => number {
  const { history, reference } = deviations;
  const { plan, span } = history;
  const lastNs = history.snapshots[last]!.atNs;
  const estimatedNs = Math.max(0, lastNs - RATE_AGE_PERIODS * plan.periodNs);
  const heated = [node, reference].filter((each) => history.ramps[each]!.length > 0);
  const frequencies = heated.map((each) => frequencyOf(history, each, estimatedNs));
  const bootNs = history.bootsNs[node]!.findLast((ns) => ns <= lastNs) ?? 0;
  // Soon after power-on a node may have no estimate of its rate.
  const skewOf = (each: number): number => {
    const mainPpm = Math.abs(plan.skewsPpm.get(each) ?? plan.crystal.maxSkewPpm);
    return history.runsOnFork(each) ? Math.max(mainPpm, plan.crystal.maxForkSkewPpm!) : mainPpm;
  };
  const skewPpm = bootNs >= estimatedNs ? skewOf(node) + skewOf(reference) : 0;
  const usualRate = (RANGES_PER_PERIOD * deviations.rangeNs(node)) / plan.periodNs;
  const heatNs = [0];
  return (index) => {
    const steps = Math.max(0, index - last);
    while (heatNs.length <= steps) {
      const atNs = lastNs + heatNs.length * span.stepNs;
      const ppm = frequencies.reduce((sum, ppmAt) => sum + Math.abs(ppmAt(atNs) - ppmAt(estimatedNs)), 0);
      heatNs.push(heatNs.at(-1)! + ppm * 1e-6 * span.stepNs);
    }
    const elapsedNs = steps * span.stepNs;
    return (usualRate + skewPpm * 1e-6) * elapsedNs + wanderLimitNs(plan, elapsedNs) + heatNs[steps]!;
  };
}

/** The first hop from the top at which the error is always larger than ticks and wander can make it. */
export function lastingError(deviations: Deviations, node: number, index: number): LastingError | undefined {
  const { history, reference } = deviations;
  const wanderNs = wanderLimitNs(history.plan, history.plan.periodNs);
  const branch = deviations.branch(node, index);
  for (let depth = branch.length - 1; depth >= 0; depth--) {
    const [child, parent] = [branch[depth]!, branch[depth + 1] ?? reference];
    const own = deviations.usual(child);
    if (!own || child === reference) continue;
    // The top of a branch that does not reach the reference may be any number of hops from it.
    const hops = depth === branch.length - 1 ? hopsBetween(deviations, child, index) : 1;
    const offsetNs = own.centreNs - (deviations.usual(parent)?.centreNs ?? 0);
    const rangeLimitNs = HOP_MAGNIFICATION * deviations.rangeNs(parent) + hops * (HOP_RANGE_NS + wanderNs);
    if (own.rangeNs <= rangeLimitNs && Math.abs(offsetNs) <= Math.max(hops * HOP_OFFSET_NS, own.rangeNs)) continue;
    const delayNs = history.link(parent, child, index)?.delayNs;
    return { node: history.names[child]!, parent: history.names[parent]!, offsetNs, rangeNs: own.rangeNs, delayNs };
  }
  return undefined;
}

function hopsBetween({ history, reference }: Deviations, node: number, index: number): number {
  const { hops } = history.plan.network;
  const fewest = Math.abs(hops[node]! - hops[reference]!);
  return Math.max(1, Number.isFinite(fewest) ? fewest : 0, history.ancestry(reference, index).indexOf(node));
}

/** The frequency takes a random step each second, and has done so since the rate was estimated. */
function wanderLimitNs({ crystal, periodNs }: Plan, elapsedNs: number): number {
  const seconds = (elapsedNs + RATE_AGE_PERIODS * periodNs) / NS_PER_S;
  return WANDER_SIGMAS * crystal.wanderPpm * Math.sqrt(seconds) * 1e-6 * elapsedNs;
}
