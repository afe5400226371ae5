// Missed rounds, restarts and new roots. They count only for an error that begins with them, and that they could make.
import { NOBODY } from '@floodlab/node-agent';
import type { Incident, OutageReason } from '../results/explanation.ts';
import type { Deviations } from './deviations.ts';
import { driftLimitNs } from './drift.ts';
import { areTogether } from './separation.ts';
import {
  CIRCUMSTANTIAL,
  COMMON_EXCESS,
  GAIN,
  MEMORY_PERIODS,
  newlyAdded,
  ONSET_PERIODS,
  type Suspect,
} from './suspect.ts';
import type { Trace } from './trace.ts';

/** A gap between rounds that is longer than this has lost one. */
const GAP_PERIODS = 1.6;
/** Collisions take a round or two in a healthy network. */
const COMMON_ROUNDS = 2;

type Restart = Extract<Incident, { cause: 'restart' }>;

/** Snapshots: the last at which a node got a round, and the next. That is one past the span if none came. */
interface Outage {
  last: number;
  next: number;
}

export function missedRounds(deviations: Deviations, node: number, since: number, until: number): Suspect[] {
  const { trace } = deviations;
  const onset = trace.steps(ONSET_PERIODS);
  return outagesOf(deviations, node).flatMap((outage): Suspect[] => {
    const { last, next } = outage;
    const from = last + trace.steps(1);
    if (from > until || next + onset < since || !trace.snapshots[last]!.synced[node]) return [];
    const incident = blame(deviations, node, outage, until);
    const afterwards = newlyAdded(deviations, node, from);
    // An error that was there as the rounds stopped, or was already growing, has another cause.
    const [startNs, firstNs] = [deviations.at(node, last), deviations.at(node, from - 1)];
    const beforeNs = Math.max(Math.abs(startNs), Math.abs(firstNs));
    const isCommon = incident.cause === 'missed-rounds' && incident.rounds <= COMMON_ROUNDS;
    // In slow flooding, and at start-up, a parent often has no new round to send.
    if (isCommon && incident.reason === 'silent') return [];
    const limitNs = driftLimitNs(deviations, node, last);
    // The correction that ends an outage can overshoot, but only in proportion to the drift that it corrects.
    const driftedNs = Math.min(limitNs(next), Math.abs(deviations.at(node, next - 1)) + deviations.rangeNs(node));
    const effectNs = (index: number): number =>
      index < next
        ? Math.min(limitNs(index), Math.abs(deviations.at(node, index)) - beforeNs)
        : Math.min(GAIN * driftedNs, afterwards(index));
    return [
      {
        incident,
        from,
        to: next + onset,
        effectNs,
        weight: CIRCUMSTANTIAL,
        leastExcess: isCommon ? COMMON_EXCESS : 1,
      },
    ];
  });
}

/** Of the node itself, or of the reference, whose time every error is measured against. */
export function restarts(deviations: Deviations, node: number): Suspect[] {
  const { trace, reference } = deviations;
  return [node, reference].flatMap((restarted) =>
    trace.bootsNs[restarted]!.slice(1).map((atNs): Suspect => {
      const from = trace.indexAt(atNs);
      let synced = Math.max(0, from);
      while (trace.snapshots[synced]?.synced[restarted] === 0) synced++;
      const addedNs = newlyAdded(deviations, node, from);
      const isOwn = restarted !== reference && from < trace.snapshots.length;
      const limitNs = isOwn ? driftLimitNs(deviations, node, Math.max(0, from)) : undefined;
      // A node that has the network's time again can only have drifted. Until then its cold timer can be off by anything.
      const effectNs = (index: number): number =>
        limitNs && areTogether(trace.snapshots[index]!, node, reference)
          ? Math.min(limitNs(index), addedNs(index))
          : addedNs(index);
      return {
        incident: { cause: 'restart', node: trace.plan.network.names[restarted]!, atNs },
        from,
        to: (synced > 0 ? synced : from) + trace.steps(ONSET_PERIODS),
        effectNs,
        weight: CIRCUMSTANTIAL,
      };
    }),
  );
}

/** The restart since which a node has not been synced. That accounts for its clock, whatever the error. */
export function unsyncedSince(trace: Trace, node: number, index: number): Incident | undefined {
  let first = index + 1;
  while (trace.snapshots[first - 1]?.synced[node] === 0) first--;
  return restartOf(trace, node, first === 0 ? -Infinity : first, index);
}

export function rootChanges(deviations: Deviations, node: number, since: number, until: number): Suspect[] {
  const { trace } = deviations;
  const onset = trace.steps(ONSET_PERIODS);
  const suspects: Suspect[] = [];
  let oldRoot = NOBODY;
  for (let from = 0; from <= until; from++) {
    const { root, synced, states } = trace.snapshots[from]!;
    const newRoot = root[node]!;
    // To go back to a root that has led all along ends an outage, and changes no root.
    const isNew = newRoot === deviations.reference && trace.snapshots[from - onset]?.root[newRoot] !== newRoot;
    if (oldRoot !== NOBODY && newRoot !== oldRoot && isNew && from + onset >= since) {
      const incident = takeover(trace, oldRoot, newRoot, from);
      const addedNs = newlyAdded(deviations, node, from);
      // A new root can move a node by the difference between their times, and by the drift while it takes over.
      const { logicalNs } = trace.snapshots[from - 1]!;
      const apartNs = Math.abs(logicalNs[node]! - logicalNs[newRoot]!);
      const driftNs = driftLimitNs(deviations, node, Math.max(0, from - onset));
      const limitNs = (index: number): number => (Number.isNaN(apartNs) ? Infinity : GAIN * (apartNs + driftNs(index)));
      suspects.push({
        incident,
        from,
        to: from + onset,
        effectNs: (index) => Math.min(limitNs(index), addedNs(index)),
        weight: CIRCUMSTANTIAL,
      });
    }
    if (states[node] === 'dead') oldRoot = NOBODY;
    else if (newRoot !== NOBODY && (synced[node] || oldRoot !== NOBODY)) oldRoot = newRoot;
  }
  return suspects;
}

/** `newRoot` leads at the snapshot `index`. A root that has just come back is a restart. */
export function takeover(trace: Trace, oldRoot: number, newRoot: number, index: number): Incident {
  const { names } = trace.plan.network;
  let first = index;
  while (trace.snapshots[first - 1]?.root[newRoot] === newRoot) first--;
  const { atNs } = trace.snapshots[first]!;
  return (
    restartOf(trace, newRoot, first - trace.steps(MEMORY_PERIODS / 2), first) ?? {
      cause: 'root-change',
      node: names[newRoot]!,
      atNs,
      oldRoot: names[oldRoot]!,
    }
  );
}

export function restartOf(trace: Trace, node: number, from: number, to: number): Restart | undefined {
  const atNs = trace.bootsNs[node]!.slice(1).findLast((ns) => trace.indexAt(ns) >= from && trace.indexAt(ns) <= to);
  return atNs === undefined ? undefined : { cause: 'restart', node: trace.plan.network.names[node]!, atNs };
}

function outagesOf({ trace, reference }: Deviations, node: number): Outage[] {
  const outages: Outage[] = [];
  let last: number | undefined;
  const close = (next: number): void => {
    if (last !== undefined && next - last > trace.steps(GAP_PERIODS)) outages.push({ last, next });
  };
  for (const [index, { root, parent, offered, states }] of trace.snapshots.entries()) {
    // Rounds from a rival root do not keep a node with the reference.
    const isRival = root[reference] !== NOBODY && root[node] !== root[reference];
    const leads = root[node] === node;
    // In slow flooding a parent goes on sending the last round of a root that has gone.
    const isStale = isRival || (states[root[node]!] ?? 'up') !== 'up';
    if (states[node] === 'dead' || (leads && !isRival)) {
      close(index);
      last = undefined;
    } else if (!isStale && offered[node] && parent[node] !== NOBODY && !trace.misses(node, parent[node]!, index)) {
      close(index);
      last = index;
    }
  }
  close(trace.snapshots.length);
  return outages;
}

/** A node gets no rounds if its parent gets none, so this climbs to the first that went without. */
function blame(deviations: Deviations, start: number, startOutage: Outage, until: number): Incident {
  const { trace, reference } = deviations;
  const { names } = trace.plan.network;
  const seen = new Set([start]);
  for (let [node, { last, next }] = [start, startOutage]; ; ) {
    const sender = trace.snapshots[last]!.parent[node]!;
    const due = Math.min(last + trace.steps(GAP_PERIODS), trace.snapshots.length - 1);
    const { reason, index } = reasonFor(trace, node, sender, last, due);
    const upstream = outagesOf(deviations, sender).find((each) => each.last < due && each.next > last + 1);
    const isGone = reason === 'sender-down' && trace.snapshots[index]!.states[sender] !== 'paused';
    if (upstream && reason !== 'paused' && !isGone && !seen.has(sender)) {
      seen.add(sender);
      [node, { last, next }] = [sender, upstream];
      continue;
    }
    const { atNs } = trace.snapshots[index]!;
    const restart = reason === 'sender-down' && restartOf(trace, sender, last, Math.min(next, until));
    if (restart) return { ...restart, downSinceNs: atNs };
    if (reason === 'sender-down' && trace.snapshots[last - 1]?.root[sender] === sender && sender !== reference) {
      const leads = trace.snapshots[until]!.root[reference] === reference;
      if (leads) return takeover(trace, sender, reference, until);
      return { cause: 'root-change', node: names[sender]!, atNs, oldRoot: names[sender]! };
    }
    const rounds = Math.max(1, Math.round(((next - last) * trace.span.stepNs) / trace.plan.periodNs) - 1);
    return { cause: 'missed-rounds', node: names[node]!, atNs, sender: names[sender]!, rounds, reason };
  }
}

/** Why the round after the snapshot `last` did not come by `due`, and when that showed. */
function reasonFor(
  trace: Trace,
  node: number,
  sender: number,
  last: number,
  due: number,
): { reason: OutageReason; index: number } {
  for (let index = last + 1; index <= due; index++) {
    const { states, sent, parts } = trace.snapshots[index]!;
    if (states[node] === 'paused') return { reason: 'paused', index };
    if (states[sender] !== 'up' || restartOf(trace, sender, index, index)) return { reason: 'sender-down', index };
    if (!sent[sender]) continue;
    if (trace.misses(node, sender, index)) return { reason: 'lost', index };
    if (!parts.some((part) => part.includes(node) && part.includes(sender))) return { reason: 'cut', index };
  }
  return { reason: 'silent', index: Math.min(due, last + trace.steps(1)) };
}
