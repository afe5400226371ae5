// Suspects whose size is known: late stamps, changed delays and heat.
import { Crystal, celsiusAt, NOBODY, NS_PER_S, type Ramp, type TrueNs } from '@floodlab/node-agent';
import { median } from 'simple-statistics';
import type { Deviations } from './deviations.ts';
import {
  CIRCUMSTANTIAL,
  COMMON_EXCESS,
  GAIN,
  MEMORY_PERIODS,
  newlyAdded,
  ONSET_PERIODS,
  type Suspect,
} from './suspect.ts';
import type { LateBurst, Trace } from './trace.ts';

/** The share of one late stamp that a mean over a long burst lets through. */
const LEAST_LEAK = 0.1;

/** `since` and `until` are the snapshots between which the node's error is in question. */
export function lateStamps(deviations: Deviations, node: number, since: number, until: number): Suspect[] {
  const { trace } = deviations;
  const { names } = trace.plan.network;
  const suspect = (burst: LateBurst, receiver: number, parent: number): Suspect[] => {
    const { atNs, frames, late, mostNs } = burst;
    const from = trace.indexAt(atNs);
    const to = from + trace.steps(ONSET_PERIODS);
    if (to < since || from > until || trace.misses(receiver, burst.from, from)) return [];
    const incident = {
      cause: 'late-stamp',
      node: names[receiver]!,
      atNs,
      sender: names[burst.from]!,
      frames,
      late,
      mostNs,
    } as const;
    const addedNs = (index: number): number => addedUnder(deviations, node, parent, index);
    if (late === frames) {
      const effectNs = (index: number): number => Math.min((GAIN * burst.totalNs) / frames, addedNs(index));
      return [{ incident, from, to, effectNs, weight: 1 }];
    }
    // Protocols filter a burst in which some stamps are on time. It counts only for a new error of about its size.
    const newNs = newlyAdded(deviations, node, from);
    const effectNs = (index: number): number =>
      addedNs(index) < LEAST_LEAK * mostNs ? 0 : Math.min(GAIN * mostNs, addedNs(index), newNs(index));
    const weight = CIRCUMSTANTIAL * Math.sqrt(late / frames);
    return [{ incident, from, to: from + trace.steps(2), effectNs, weight, leastExcess: COMMON_EXCESS }];
  };
  const own = trace.lateBursts[node]!.flatMap((burst) => suspect(burst, node, burst.from));
  const uplinks = (trace.twoWay.has(node) ? parentsOf(trace, node, since, until) : []).flatMap((parent) =>
    trace.lateBursts[parent]!.flatMap((burst) => (burst.from === node ? suspect(burst, parent, parent) : [])),
  );
  // On a tie the first wins: the node's own, and the latest.
  return [...own.reverse(), ...uplinks.reverse()];
}

export function delayChanges(deviations: Deviations, node: number, _since: number, until: number): Suspect[] {
  const { trace } = deviations;
  const { names } = trace.plan.network;
  const changes = trace.delayChanges[node]!.filter(
    ({ to, atNs }) => trace.indexAt(atNs) <= until && (to === node || trace.twoWay.has(node)),
  );
  // On a tie the first wins: the link into the node, and the latest change.
  changes.sort((a, b) => b.atNs - a.atNs || Number(b.to === node) - Number(a.to === node));
  return changes.map((change, place) => {
    const parent = change.to === node ? change.from : change.to;
    const from = trace.indexAt(change.atNs);
    const next = changes.slice(0, place).findLast((other) => other.from === change.from && other.to === change.to);
    const sizeNs = Math.abs(change.afterNs - change.beforeNs);
    // A protocol may have made up for the change. After its onset it counts only as far as an offset has lasted.
    const lasting: number[] = [];
    for (let index = Math.max(0, from, until - trace.steps(MEMORY_PERIODS)); index <= until; index++) {
      if (trace.snapshots[index]!.parent[node] === parent) lasting.push(addedUnder(deviations, node, parent, index));
    }
    const lastingNs = Math.min(sizeNs, lasting.length > 0 ? median(lasting) : 0);
    const onset = trace.steps(ONSET_PERIODS);
    return {
      incident: {
        ...change,
        cause: 'delay-change',
        node: names[node]!,
        from: names[change.from]!,
        to: names[change.to]!,
      },
      from,
      // A later change of this size or so replaces it.
      to: next && Math.abs(next.afterNs - change.afterNs) > sizeNs / 2 ? trace.indexAt(next.atNs) : until,
      effectNs: (index) =>
        Math.min(GAIN * (index <= from + onset ? sizeNs : lastingNs), addedUnder(deviations, node, parent, index)),
      weight: 1,
    };
  });
}

/** Heat at the reference moves every other node's error, and heat at a parent spoils a rate that is measured against it. */
export function temperatures(deviations: Deviations, node: number, since: number, until: number): Suspect[] {
  const { trace, reference } = deviations;
  const { periodNs, network } = trace.plan;
  const untilNs = trace.snapshots[until]!.atNs;
  const earliestNs = Math.max(0, trace.snapshots[since]!.atNs - MEMORY_PERIODS * periodNs);
  return [...new Set([node, reference, ...parentsOf(trace, node, since, until)])].flatMap((heated) => {
    const ramps = trace.ramps[heated]!.filter(({ atNs, overNs }) => atNs < untilNs && atNs + overNs >= earliestNs);
    if (ramps.length === 0) return [];
    const ppmAt = frequencyOf(trace, heated, earliestNs);
    return ramps.map((ramp, place): Suspect => {
      const { atNs, overNs, celsius } = ramp.trace ? recentPartOf(ramp, earliestNs, untilNs) : ramp;
      const endNs = Math.min(atNs + overNs + NS_PER_S, ramps[place + 1]?.atNs ?? Infinity);
      const changePpm = (fromNs: TrueNs, toNs: TrueNs): number =>
        ppmAt(Math.min(toNs, endNs)) - ppmAt(Math.min(endNs, Math.max(fromNs, atNs - NS_PER_S)));
      const ppm = changePpm(0, untilNs);
      return {
        incident: { cause: 'temperature', node: network.names[heated]!, atNs, celsius, overNs, ppm },
        from: trace.indexAt(atNs),
        to: trace.indexAt(endNs) + trace.steps(MEMORY_PERIODS / 2),
        effectNs: (index) => {
          const nowNs = trace.snapshots[index]!.atNs;
          const driftNs = Math.abs(changePpm(nowNs - (MEMORY_PERIODS / 2) * periodNs, nowNs)) * 1e-6 * periodNs;
          const isDirect = heated === node || heated === reference;
          const addedNs = isDirect
            ? Math.abs(deviations.added(node, index))
            : addedUnder(deviations, node, heated, index);
          return Math.min(GAIN * driftNs, addedNs);
        },
        weight: 1,
      };
    });
  });
}

/** A trace may be days long. What counts of it is the ramp that it amounts to in the span in question. */
function recentPartOf(ramp: Ramp, fromNs: TrueNs, untilNs: TrueNs): Ramp {
  const atNs = Math.max(ramp.atNs, fromNs);
  const endNs = Math.min(ramp.atNs + ramp.overNs, untilNs);
  return { atNs, overNs: endNs - atNs, celsius: celsiusAt([ramp], endNs) };
}

/** The crystal's frequency error in ppm, less its wander. */
export function frequencyOf({ plan, ramps }: Trace, node: number, fromNs: TrueNs): (atNs: TrueNs) => number {
  const crystal = new Crystal(plan.scenario.seed, node, { ...plan.crystal, wanderPpm: 0, ramps: ramps[node]! });
  const known = new Map<number, number>();
  crystal.forgetBefore(fromNs);
  return (atNs) => {
    const startNs = Math.max(0, Math.floor(atNs / NS_PER_S)) * NS_PER_S;
    if (!known.has(startNs)) known.set(startNs, (crystal.leadNs(startNs + NS_PER_S) - crystal.leadNs(startNs)) / 1e3);
    return known.get(startNs)!;
  };
}

function parentsOf({ snapshots }: Trace, node: number, since: number, until: number): number[] {
  const parents = new Set(snapshots.slice(since, until + 1).map(({ parent }) => parent[node]!));
  return [...parents].filter((parent) => parent !== NOBODY);
}

/** A link matters only while the node takes its time over it. */
function addedUnder(deviations: Deviations, node: number, parent: number, index: number): number {
  return deviations.trace.snapshots[index]!.parent[node] === parent ? Math.abs(deviations.added(node, index)) : 0;
}
