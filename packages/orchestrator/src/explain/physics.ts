// Suspects whose size is known: late stamps, changed delays and heat.
import { celsiusAt, forkCrystal, mainCrystal, NOBODY, NS_PER_S, type Ramp, type TrueNs } from '@floodlab/node-agent';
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
import type { LateBurst, History } from './history.ts';

/** The share of one late stamp that a mean over a long burst lets through. */
const LEAST_LEAK = 0.1;

/** `since` and `until` are the snapshots between which the node's error is in question. */
export function lateStamps(deviations: Deviations, node: number, since: number, until: number): Suspect[] {
  const { history } = deviations;
  const suspect = (burst: LateBurst, receiver: number, parent: number): Suspect[] => {
    const { atNs, frames, late, mostNs } = burst;
    const from = history.indexAt(atNs);
    const to = from + history.steps(ONSET_PERIODS);
    if (to < since || from > until || history.misses(receiver, burst.from, from)) return [];
    const incident = {
      cause: 'late-stamp',
      node: history.names[receiver]!,
      atNs,
      sender: history.names[burst.from]!,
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
    return [{ incident, from, to: from + history.steps(2), effectNs, weight, leastExcess: COMMON_EXCESS }];
  };
  const own = history.lateBursts[node]!.flatMap((burst) => suspect(burst, node, burst.from));
  const uplinks = (history.twoWay.has(node) ? parentsOf(history, node, since, until) : []).flatMap((parent) =>
    history.lateBursts[parent]!.flatMap((burst) => (burst.from === node ? suspect(burst, parent, parent) : [])),
  );
  // On a tie the first wins: the node's own, and the latest.
  return [...own.reverse(), ...uplinks.reverse()];
}

export function delayChanges(deviations: Deviations, node: number, _since: number, until: number): Suspect[] {
  const { history } = deviations;
  const { names } = history;
  const changes = history.delayChanges[node]!.filter(
    ({ to, atNs }) => history.indexAt(atNs) <= until && (to === node || history.twoWay.has(node)),
  );
  // On a tie the first wins: the link into the node, and the latest change.
  changes.sort((a, b) => b.atNs - a.atNs || Number(b.to === node) - Number(a.to === node));
  return changes.map((change, index) => {
    const parent = change.to === node ? change.from : change.to;
    const from = history.indexAt(change.atNs);
    const next = changes.slice(0, index).findLast((other) => other.from === change.from && other.to === change.to);
    const sizeNs = Math.abs(change.afterNs - change.beforeNs);
    // A protocol may have made up for the change. After its onset it counts only as far as an offset has lasted.
    const lasting: number[] = [];
    for (let index = Math.max(0, from, until - history.steps(MEMORY_PERIODS)); index <= until; index++) {
      if (history.snapshots[index]!.parent[node] === parent) lasting.push(addedUnder(deviations, node, parent, index));
    }
    const lastingNs = Math.min(sizeNs, lasting.length > 0 ? median(lasting) : 0);
    const onset = history.steps(ONSET_PERIODS);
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
      to: next && Math.abs(next.afterNs - change.afterNs) > sizeNs / 2 ? history.indexAt(next.atNs) : until,
      effectNs: (index) =>
        Math.min(GAIN * (index <= from + onset ? sizeNs : lastingNs), addedUnder(deviations, node, parent, index)),
      weight: 1,
    };
  });
}

/** Heat at the reference moves every other node's error, and heat at a parent spoils a rate that is measured against it. */
export function temperatures(deviations: Deviations, node: number, since: number, until: number): Suspect[] {
  const { history, reference } = deviations;
  const { periodNs, network } = history.plan;
  const untilNs = history.snapshots[until]!.atNs;
  const earliestNs = Math.max(0, history.snapshots[since]!.atNs - MEMORY_PERIODS * periodNs);
  return [...new Set([node, reference, ...parentsOf(history, node, since, until)])].flatMap((heated) => {
    const ramps = history.ramps[heated]!.filter((ramp) => ramp.atNs < untilNs && endOf(ramp) >= earliestNs);
    if (ramps.length === 0) return [];
    const ppmAt = frequencyOf(history, heated, earliestNs);
    return ramps.map((ramp, index): Suspect => {
      const { atNs, overNs, celsius } = ramp.trace ? recentPartOf(ramp, earliestNs, untilNs) : ramp;
      const endNs = Math.min(atNs + overNs + NS_PER_S, ramps[index + 1]?.atNs ?? Infinity);
      const changePpm = (fromNs: TrueNs, toNs: TrueNs): number =>
        ppmAt(Math.min(toNs, endNs)) - ppmAt(Math.min(endNs, Math.max(fromNs, atNs - NS_PER_S)));
      const ppm = changePpm(0, untilNs);
      return {
        incident: { cause: 'temperature', node: network.names[heated]!, atNs, celsius, overNs, ppm },
        from: history.indexAt(atNs),
        to: history.indexAt(endNs) + history.steps(MEMORY_PERIODS / 2),
        effectNs: (index) => {
          const nowNs = history.snapshots[index]!.atNs;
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

function endOf(ramp: Ramp): TrueNs {
  return ramp.atNs + (ramp.trace?.afterNs.at(-1) ?? ramp.overNs);
}

/** A series of temperatures may be days long, so it is reduced to one ramp over the span in question. */
function recentPartOf(ramp: Ramp, fromNs: TrueNs, untilNs: TrueNs): Ramp {
  const atNs = Math.max(ramp.atNs, fromNs);
  const endNs = Math.min(endOf(ramp), untilNs);
  return { atNs, overNs: endNs - atNs, celsius: celsiusAt([ramp], endNs) };
}

/** The frequency error in ppm of the crystal that sets the node's rate, less its wander. */
export function frequencyOf(history: History, node: number, fromNs: TrueNs): (atNs: TrueNs) => number {
  const { plan, ramps } = history;
  const crystalOf = history.runsOnFork(node) ? forkCrystal : mainCrystal;
  const crystal = crystalOf(plan.scenario.seed, node, { ...plan.crystal, wanderPpm: 0, ramps: ramps[node]! });
  const known = new Map<number, number>();
  crystal.forgetBefore(fromNs);
  return (atNs) => {
    const startNs = Math.max(0, Math.floor(atNs / NS_PER_S)) * NS_PER_S;
    if (!known.has(startNs)) known.set(startNs, (crystal.leadNs(startNs + NS_PER_S) - crystal.leadNs(startNs)) / 1e3);
    return known.get(startNs)!;
  };
}

function parentsOf({ snapshots }: History, node: number, since: number, until: number): number[] {
  const parents = new Set(snapshots.slice(since, until + 1).map(({ parent }) => parent[node]!));
  return [...parents].filter((parent) => parent !== NOBODY);
}

/** A link matters only while the node takes its time over it. */
function addedUnder(deviations: Deviations, node: number, parent: number, index: number): number {
  return deviations.history.snapshots[index]!.parent[node] === parent ? Math.abs(deviations.added(node, index)) : 0;
}
