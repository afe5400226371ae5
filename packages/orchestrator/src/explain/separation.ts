// Nodes that never had the reference's time. Their error can be of any size.
import type { OutageReason } from '../results/explanation.ts';
import type { Deviations } from './deviations.ts';
import { MEMORY_PERIODS, ONSET_PERIODS, type Origin } from './suspect.ts';
import type { Snapshot, Trace } from './trace.ts';

/** With more of its sender's bursts missed than this, a node cannot be expected to synchronise. */
const DEAF_SHARE = 0.8;
/** On a link that loses this much of its frames, even a burst that is not missed is seldom whole. */
const HEAVY_LOSS = 0.7;

/** Whether the two were synced to one root at any snapshot before `until`. */
export function sharedTime({ snapshots }: Trace, node: number, other: number, until: number): boolean {
  return snapshots.some((snapshot, index) => index < until && areTogether(snapshot, node, other));
}

/** Where the rounds stop on their way to a node that is unsynced, or has never been with the reference. */
export function separation(deviations: Deviations, node: number, index: number): Origin | undefined {
  const { trace, reference } = deviations;
  const isSynced = trace.snapshots[index]!.synced[node];
  // An unsynced node that has the reference's time has been reached by a round.
  const isReached = isSynced ? sharedTime(trace, node, reference, index + 1) : deviations.excess(node, index) <= 1;
  return isReached ? undefined : cutOff(deviations, node, index);
}

/** Where the rounds stop on their way to the node, however large its error. Undefined if they get through. */
export function cutOff({ trace, reference }: Deviations, node: number, index: number): Origin | undefined {
  const snapshot = trace.snapshots[index]!;
  const { network, periodNs } = trace.plan;
  const [sender, ...path] = wayFromBorder(trace, node, reference, index);
  const border = path[0]!;
  const isApart = ({ parts }: Snapshot): boolean =>
    parts.some((part) => part.includes(border) && !part.includes(reference));
  // After a heal, the rounds take a while to arrive.
  const recent = trace.snapshots.slice(Math.max(0, index - trace.steps(ONSET_PERIODS)), index + 1);
  const lastApart = recent.findLast(isApart);
  const deafSince = lastApart ? undefined : deafFrom(trace, border, sender, index);
  let first = lastApart ? trace.indexAt(lastApart.atNs) : deafSince;
  if (first === undefined) return undefined;
  while (lastApart && first > 0 && isApart(trace.snapshots[first - 1]!)) first--;
  const { atNs } = trace.snapshots[first]!;
  const isLost = !lastApart || trace.link(sender, border, index)?.loss === 1;
  const reason: OutageReason = isLost ? 'lost' : lastApart.states[sender] === 'up' ? 'cut' : 'sender-down';
  const rounds = Math.max(1, Math.round((snapshot.atNs - atNs) / periodNs));
  return {
    incident: {
      cause: 'missed-rounds',
      node: network.names[border]!,
      atNs,
      sender: network.names[sender]!,
      rounds,
      reason,
    },
    path,
  };
}

export function areTogether({ synced, root }: Snapshot, node: number, other: number): boolean {
  return synced[node] === 1 && synced[other] === 1 && root[node] === root[other];
}

/** The shortest way to the node from one on the reference's side, or else from one that is down. */
function wayFromBorder(trace: Trace, node: number, reference: number, index: number): [number, ...number[]] {
  const { network } = trace.plan;
  const snapshot = trace.snapshots[index]!;
  const nextHop = new Map<number, number | undefined>([[node, undefined]]);
  const wayFrom = (sender: number, border: number): [number, ...number[]] => {
    const way: [number, ...number[]] = [sender];
    for (let each: number | undefined = border; each !== undefined; each = nextHop.get(each)) way.push(each);
    return way;
  };
  let down: [number, ...number[]] | undefined;
  for (const border of nextHop.keys()) {
    for (const { from, absent, weak } of network.incoming[border]!.map((link) => network.links[link]!)) {
      if (absent || weak || nextHop.has(from)) continue;
      if (from === reference || isBeside(snapshot, from, reference)) return wayFrom(from, border);
      if (snapshot.states[from] === 'up') nextHop.set(from, border);
      else down ??= wayFrom(from, border);
    }
  }
  return down ?? [reference, node];
}

/** A node that was just cut off still names the reference's root, so it must be in the same part as well. */
function isBeside(snapshot: Snapshot, node: number, reference: number): boolean {
  const isInPart = snapshot.parts.some((part) => part.includes(node) && part.includes(reference));
  return isInPart && areTogether(snapshot, node, reference);
}

/** The snapshot of the first burst that the node missed, if it has lately missed nearly all of the sender's frames. */
function deafFrom(trace: Trace, node: number, sender: number, until: number): number | undefined {
  const sent: number[] = [];
  for (let index = Math.max(0, until - trace.steps(MEMORY_PERIODS)); index <= until; index++) {
    if (trace.snapshots[index]!.sent[sender]) sent.push(index);
  }
  const missed = sent.filter((index) => trace.misses(node, sender, index));
  const isHeavy = (trace.link(sender, node, until)?.loss ?? 0) >= HEAVY_LOSS;
  return isHeavy || missed.length > DEAF_SHARE * sent.length ? missed[0] : undefined;
}
