// Suspects that disrupt the flood: missed rounds, restarts and new roots.
// Each counts only for an error that begins with it, and is no larger than it could have caused.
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
import { type History, inOnePart } from './history.ts';

/** A gap between rounds that is longer than this has lost one. */
const GAP_PERIODS = 1.6;
/** Collisions take a round or two in a healthy network. */
const COMMON_ROUNDS = 2;

type Restart = Extract<Incident, { cause: 'restart' }>;

/** The snapshots at which a node got its last round and its next. If none came, `next` is one past the span. */
interface Outage {
  last: number;
  next: number;
}

export function missedRounds(deviations: Deviations, node: number, since: number, until: number): Suspect[] {
  const { history } = deviations;
  const onset = history.steps(ONSET_PERIODS);
  return outagesOf(deviations, node).flatMap((outage): Suspect[] => {
    const { last, next } = outage;
    const from = last + history.steps(1);
    if (from > until || next + onset < since || !history.snapshots[last]!.synced[node]) return [];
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

/** Restarts of the node itself, and of the reference, since every error is measured against that. */
export function restarts(deviations: Deviations, node: number): Suspect[] {
  const { history, reference } = deviations;
  return [node, reference].flatMap((restarted) =>
    history.bootsNs[restarted]!.slice(1).map((atNs): Suspect => {
      const from = history.indexAt(atNs);
      let synced = Math.max(0, from);
      while (history.snapshots[synced]?.synced[restarted] === 0) synced++;
      const addedNs = newlyAdded(deviations, node, from);
      const isOwn = restarted !== reference && from < history.snapshots.length;
      const limitNs = isOwn ? driftLimitNs(deviations, node, Math.max(0, from)) : undefined;
      // A node that has the network's time again can only have drifted. Until then its cold timer can be off by anything.
      const effectNs = (index: number): number =>
        limitNs && areTogether(history.snapshots[index]!, node, reference)
          ? Math.min(limitNs(index), addedNs(index))
          : addedNs(index);
      return {
        incident: { cause: 'restart', node: history.names[restarted]!, atNs },
        from,
        to: (synced > 0 ? synced : from) + history.steps(ONSET_PERIODS),
        effectNs,
        weight: CIRCUMSTANTIAL,
      };
    }),
  );
}

/** The restart since which a node has not been synced. That accounts for its clock, whatever the error. */
export function unsyncedSince(history: History, node: number, index: number): Incident | undefined {
  let first = index + 1;
  while (history.snapshots[first - 1]?.synced[node] === 0) first--;
  return restartOf(history, node, first === 0 ? -Infinity : first, index);
}

export function rootChanges(deviations: Deviations, node: number, since: number, until: number): Suspect[] {
  const { history } = deviations;
  const onset = history.steps(ONSET_PERIODS);
  const suspects: Suspect[] = [];
  let oldRoot = NOBODY;
  for (let from = 0; from <= until; from++) {
    const { root, synced, states } = history.snapshots[from]!;
    const newRoot = root[node]!;
    // A return to a root that has led all along is the end of an outage, and not a change of root.
    const isNew = newRoot === deviations.reference && history.snapshots[from - onset]?.root[newRoot] !== newRoot;
    if (oldRoot !== NOBODY && newRoot !== oldRoot && isNew && from + onset >= since) {
      const incident = takeover(history, oldRoot, newRoot, from);
      const addedNs = newlyAdded(deviations, node, from);
      // A new root can move a node by the difference between their times, and by the drift while it takes over.
      const { logicalNs } = history.snapshots[from - 1]!;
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
export function takeover(history: History, oldRoot: number, newRoot: number, index: number): Incident {
  let first = index;
  while (history.snapshots[first - 1]?.root[newRoot] === newRoot) first--;
  const { atNs } = history.snapshots[first]!;
  return (
    restartOf(history, newRoot, first - history.steps(MEMORY_PERIODS / 2), first) ?? {
      cause: 'root-change',
      node: history.names[newRoot]!,
      atNs,
      oldRoot: history.names[oldRoot]!,
    }
  );
}

export function restartOf(history: History, node: number, from: number, to: number): Restart | undefined {
  const atNs = history.bootsNs[node]!.slice(1).findLast(
    (ns) => history.indexAt(ns) >= from && history.indexAt(ns) <= to,
  );
  return atNs === undefined ? undefined : { cause: 'restart', node: history.names[node]!, atNs };
}

function outagesOf({ history, reference }: Deviations, node: number): Outage[] {
  const outages: Outage[] = [];
  let last: number | undefined;
  const close = (next: number): void => {
    if (last !== undefined && next - last > history.steps(GAP_PERIODS)) outages.push({ last, next });
  };
  for (const [index, { root, parent, offered, states }] of history.snapshots.entries()) {
    // Rounds from a rival root do not keep a node with the reference.
    const isRival = root[reference] !== NOBODY && root[node] !== root[reference];
    const leads = root[node] === node;
    // In slow flooding a parent goes on sending the last round of a root that has gone.
    const isStale = isRival || (states[root[node]!] ?? 'up') !== 'up';
    if (states[node] === 'dead' || (leads && !isRival)) {
      close(index);
      last = undefined;
    } else if (!isStale && offered[node] && parent[node] !== NOBODY && !history.misses(node, parent[node]!, index)) {
      close(index);
      last = index;
    }
  }
  close(history.snapshots.length);
  return outages;
}

/** A node gets no rounds if its parent gets none, so this climbs to the first that went without. */
function blame(deviations: Deviations, start: number, startOutage: Outage, until: number): Incident {
  const { history, reference } = deviations;
  const { names } = history;
  const seen = new Set([start]);
  for (let [node, { last, next }] = [start, startOutage]; ; ) {
    const sender = history.snapshots[last]!.parent[node]!;
    const due = Math.min(last + history.steps(GAP_PERIODS), history.snapshots.length - 1);
    const { reason, index } = reasonFor(history, node, sender, last, due);
    const upstream = outagesOf(deviations, sender).find((each) => each.last < due && each.next > last + 1);
    const isGone = reason === 'sender-down' && history.snapshots[index]!.states[sender] !== 'paused';
    if (upstream && reason !== 'paused' && !isGone && !seen.has(sender)) {
      seen.add(sender);
      [node, { last, next }] = [sender, upstream];
      continue;
    }
    const { atNs } = history.snapshots[index]!;
    const restart = reason === 'sender-down' && restartOf(history, sender, last, Math.min(next, until));
    if (restart) return { ...restart, downSinceNs: atNs };
    if (reason === 'sender-down' && history.snapshots[last - 1]?.root[sender] === sender && sender !== reference) {
      const leads = history.snapshots[until]!.root[reference] === reference;
      if (leads) return takeover(history, sender, reference, until);
      return { cause: 'root-change', node: names[sender]!, atNs, oldRoot: names[sender]! };
    }
    const rounds = Math.max(1, Math.round(((next - last) * history.span.stepNs) / history.plan.periodNs) - 1);
    return { cause: 'missed-rounds', node: names[node]!, atNs, sender: names[sender]!, rounds, reason };
  }
}

/** Why the round after the snapshot `last` did not come by `due`, and when that showed. */
function reasonFor(
  history: History,
  node: number,
  sender: number,
  last: number,
  due: number,
): { reason: OutageReason; index: number } {
  for (let index = last + 1; index <= due; index++) {
    const snapshot = history.snapshots[index]!;
    const { states, sent } = snapshot;
    if (states[node] === 'paused') return { reason: 'paused', index };
    if (states[sender] !== 'up' || restartOf(history, sender, index, index)) return { reason: 'sender-down', index };
    if (!sent[sender]) continue;
    if (history.misses(node, sender, index)) return { reason: 'lost', index };
    if (!inOnePart(snapshot, node, sender)) return { reason: 'cut', index };
  }
  return { reason: 'silent', index: Math.min(due, last + history.steps(1)) };
}
