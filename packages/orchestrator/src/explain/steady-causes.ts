// Causes that act in every round, and so can be part of what is usual for a node: a link's delays and its jitter.
import { NS_PER_TICK } from '@floodlab/node-agent';
import { median, rootMeanSquare, sum } from 'simple-statistics';
import { qualityOf } from '../network/network.ts';
import type { Deviations } from './deviations.ts';
import { GAIN, LEAST_SHARE, MEMORY_PERIODS, type ErrorOrigin } from './suspect.ts';
import type { History } from './history.ts';

/** A smaller difference of delays, or a smaller jitter, is lost in the rounding of stamps. */
const LEAST_NS = 2 * NS_PER_TICK;
/** A peak of the jitter, as a protocol passes it on through offset and rate, in standard deviations. */
const PEAK_SIGMAS = 6;
/** A noisy stamp stays this long in an estimate of the rate. */
const JITTER_PERIODS = MEMORY_PERIODS / 2;
/** A rate that was measured over a link matters for this long after the node has changed its parent. */
const PARENT_PERIODS = 2;

/** `share` is how much of the error all links of its kind on the path account for. */
export type SteadyOrigin = ErrorOrigin & { share: number };

/** One link of the way from the reference to the node in question, as it was at the snapshot `index`. */
interface Hop {
  parent: number;
  child: number;
  index: number;
  /** From the child to the node in question. */
  path: number[];
}

type Part = ErrorOrigin & { effectNs: number };

export function linkOrigin(deviations: Deviations, node: number, index: number): SteadyOrigin | undefined {
  const errorNs = deviations.errorNs(node, index);
  if (!deviations.history.snapshots[index]!.synced[node] || !(Math.abs(errorNs) > LEAST_NS)) return undefined;
  const hops = hopsTo(deviations, node, index);
  const offsets = hops.flatMap((hop) => offsetAt(deviations, hop, Math.sign(errorNs)) ?? []);
  const jitters = hops.flatMap((hop) => jitterAt(deviations, hop, node, index) ?? []);
  // Offsets add up along the path, and independent jitters add in quadrature.
  const offsetNs = sum(offsets.map(({ effectNs }) => effectNs));
  const jitterNs = jitters.reduce((total, { effectNs }) => Math.hypot(total, effectNs), 0);
  // An offset's size is known, and a jitter's is only an upper limit, so an offset that is large enough wins.
  const [parts, totalNs] = offsetNs >= LEAST_SHARE * Math.abs(errorNs) ? [offsets, offsetNs] : [jitters, jitterNs];
  const share = totalNs / Math.abs(errorNs);
  if (share < LEAST_SHARE) return undefined;
  const { incident, path, effectNs } = parts.reduce((best, each) => (each.effectNs > best.effectNs ? each : best));
  if ('jitterNs' in incident) incident.links = parts.filter((each) => 2 * each.effectNs >= effectNs).length;
  return { incident, path, share };
}

/** With a stamped trigger, a reading can be wrong while the clock is right. */
export function triggerOrigin(deviations: Deviations, node: number, index: number): SteadyOrigin | undefined {
  const { history, reference } = deviations;
  const { atNs, triggerErrorsNs } = history.snapshots[index]!;
  const [ownNs, otherNs] = [triggerErrorsNs.get(node) ?? 0, triggerErrorsNs.get(reference) ?? 0];
  const share = (ownNs - otherNs) / deviations.errorNs(node, index);
  if (!(share > 1 - LEAST_SHARE) || deviations.excess(node, index) <= 1) return undefined;
  const [stamper, triggerErrorNs] = Math.abs(ownNs) >= Math.abs(otherNs) ? [node, ownNs] : [reference, otherNs];
  const { jitterNs = 0, spikeProbability = 0 } = qualityOf(history.plan.scenario.links);
  const cause = spikeProbability > 0 && triggerErrorNs > PEAK_SIGMAS * jitterNs ? 'late-stamp' : 'jitter';
  if (cause === 'jitter' && jitterNs < LEAST_NS) return undefined;
  return { incident: { cause, node: history.names[stamper]!, atNs, triggerErrorNs }, path: [node], share };
}

/** Each link once, at the latest snapshot at which it was on the way. */
function hopsTo(deviations: Deviations, node: number, until: number): Hop[] {
  const hops = new Map<string, Hop>();
  for (let index = until; index >= Math.max(0, until - deviations.history.steps(PARENT_PERIODS)); index--) {
    const branch = deviations.branch(node, index);
    for (let depth = 0; depth + 1 < branch.length; depth++) {
      const [child, parent] = [branch[depth]!, branch[depth + 1]!];
      const key = `${parent} ${child}`;
      if (!hops.has(key)) hops.set(key, { parent, child, index, path: branch.slice(0, depth + 1).reverse() });
    }
  }
  return [...hops.values()];
}

/** `sign` is that of the error in question. A node falls behind if frames to it take longer than it thinks. */
function offsetAt(deviations: Deviations, hop: Hop, sign: number): Part | undefined {
  const { history } = deviations;
  const { parent, child, index, path } = hop;
  const { names } = history;
  const down = history.link(parent, child, index);
  if (!down) return undefined;
  const up = history.link(child, parent, index);
  const upNs = up && up.loss < 1 && !up.silent ? up.delayNs : null;
  const seenNs = sign * median(addedOver(deviations, hop, PARENT_PERIODS, index));
  const part = (expectedNs: number, incident: Part['incident']): Part | undefined => {
    const effectNs = Math.min(sign * expectedNs, seenNs);
    return effectNs >= LEAST_NS ? { incident, path, effectNs } : undefined;
  };
  const changed = delayChangesOn(history, hop).flatMap((change) => {
    const expectedNs = (change.to === child ? -1 : 1) * (change.afterNs - change.beforeNs);
    const ends = { node: names[child]!, from: names[change.from]!, to: names[change.to]! };
    return part(expectedNs, { ...change, ...ends, cause: 'delay-change' }) ?? [];
  });
  // With no link back, a protocol can only assume the delay that is usual elsewhere.
  const backNs = upNs ?? qualityOf(history.plan.scenario.links).delayNs!;
  const link = { node: names[child]!, parent: names[parent]!, downNs: down.delayNs, upNs };
  const asymmetry = part(backNs - down.delayNs, { cause: 'asymmetry', atNs: 0, ...link });
  const parts = [...changed, ...(asymmetry ? [asymmetry] : [])];
  const mostNs = Math.max(...parts.map(({ effectNs }) => effectNs));
  // A change tells when the asymmetry began, so it comes first unless it is far smaller.
  return parts.find(({ effectNs }) => GAIN * effectNs >= mostNs);
}

/** The latest first. One at the very start is part of how the link was set up. */
function delayChangesOn(history: History, { parent, child, index }: Hop): History['delayChanges'][number] {
  return history.delayChanges[child]!.filter(
    ({ from, to, atNs }) => (from === parent || to === parent) && atNs > 0 && history.indexAt(atNs) <= index,
  ).reverse();
}

function jitterAt(deviations: Deviations, hop: Hop, node: number, until: number): Part | undefined {
  const { history } = deviations;
  const { parent, child, path } = hop;
  const { names } = history;
  const directions = [[parent, child], ...(history.twoWay.has(child) ? [[child, parent]] : [])] as [number, number][];
  let worst = { jitterNs: 0, from: parent, to: child, link: -1, index: until };
  for (const [from, to] of directions) {
    const link = history.linkIndex(from, to, hop.index) ?? -1;
    for (let index = until; index >= Math.max(0, until - history.steps(JITTER_PERIODS)); index--) {
      const jitterNs = history.snapshots[index]!.links[link]?.jitterNs ?? 0;
      if (jitterNs > worst.jitterNs) worst = { jitterNs, from, to, link, index };
    }
  }
  const { jitterNs, from, to, link, index } = worst;
  if (jitterNs < LEAST_NS) return undefined;
  // A protocol may filter the jitter, so it counts only as far as it shows between the link's two ends.
  const seenNs = rootMeanSquare(addedOver(deviations, hop, JITTER_PERIODS, until));
  const effectNs = PEAK_SIGMAS * Math.min(jitterNs, seenNs) * deviations.magnification(child, node);
  const change = history.jitterChanges.findLast((each) => each.link === link && history.indexAt(each.atNs) <= index);
  const ends = { node: names[child]!, from: names[from]!, to: names[to]! };
  return { incident: { cause: 'jitter', atNs: change?.atNs ?? 0, ...ends, jitterNs, links: 1 }, path, effectNs };
}

/** The child's errors against the parent while it followed it, in that many periods. A lone 0 if there are none. */
function addedOver({ history }: Deviations, { parent, child }: Hop, periods: number, until: number): number[] {
  const errorsNs = history
    .recent(periods, until)
    .filter((snapshot) => snapshot.parent[child] === parent && snapshot.synced[child] && snapshot.synced[parent])
    .map(({ logicalNs }) => logicalNs[child]! - logicalNs[parent]!);
  return errorsNs.length > 0 ? errorsNs : [0];
}
