// Nodes that never had the reference's time. Their error can be of any size.
import type { OutageReason } from '../results/explanation.ts';
import type { Deviations } from './deviations.ts';
import { MEMORY_PERIODS, ONSET_PERIODS, type ErrorOrigin } from './suspect.ts';
import { type History, inOnePart, type Snapshot } from './history.ts';

/** With more of its sender's bursts missed than this, a node cannot be expected to synchronise. */
const DEAF_SHARE = 0.8;
/** On a link that loses this much of its frames, even a burst that is not missed is seldom whole. */
const HEAVY_LOSS = 0.7;

/** Whether the two were synced to one root at any snapshot before `until`. */
export function sharedTime({ snapshots }: History, node: number, other: number, until: number): boolean {
  return snapshots.some((snapshot, index) => index < until && areTogether(snapshot, node, other));
}

/** Where the rounds stop on their way to a node that is unsynced, or has never been with the reference. */
export function separation(deviations: Deviations, node: number, index: number): ErrorOrigin | undefined {
  const { history, reference } = deviations;
  const isSynced = history.snapshots[index]!.synced[node];
  // An unsynced node that has the reference's time has been reached by a round.
  const isReached = isSynced ? sharedTime(history, node, reference, index + 1) : deviations.excess(node, index) <= 1;
  return isReached ? undefined : cutOff(deviations, node, index);
}

/** Where the rounds stop on their way to the node, however large its error. Undefined if they get through. */
export function cutOff({ history, reference }: Deviations, node: number, index: number): ErrorOrigin | undefined {
  const snapshot = history.snapshots[index]!;
  const { names, plan } = history;
  const [sender, ...path] = wayFromBorder(history, node, reference, index);
  const border = path[0]!;
  const isApart = ({ partOf }: Snapshot): boolean => partOf[border] !== -1 && partOf[border] !== partOf[reference];
  // After a heal, the rounds take a while to arrive.
  const lastApart = history.recent(ONSET_PERIODS, index).findLast(isApart);
  const deafSince = lastApart ? undefined : deafFrom(history, border, sender, index);
  let first = lastApart ? history.indexAt(lastApart.atNs) : deafSince;
  if (first === undefined) return undefined;
  while (lastApart && first > 0 && isApart(history.snapshots[first - 1]!)) first--;
  const { atNs } = history.snapshots[first]!;
  const isLost = !lastApart || history.link(sender, border, index)?.loss === 1;
  const reason: OutageReason = isLost ? 'lost' : lastApart.states[sender] === 'up' ? 'cut' : 'sender-down';
  const rounds = Math.max(1, Math.round((snapshot.atNs - atNs) / plan.periodNs));
  const ends = { node: names[border]!, sender: names[sender]! };
  return { incident: { cause: 'missed-rounds', atNs, ...ends, rounds, reason }, path };
}

export function areTogether({ synced, root }: Snapshot, node: number, other: number): boolean {
  return synced[node] === 1 && synced[other] === 1 && root[node] === root[other];
}

/** The shortest way to the node from one on the reference's side, or else from one that is down. */
function wayFromBorder(history: History, node: number, reference: number, index: number): [number, ...number[]] {
  const { network } = history.plan;
  const snapshot = history.snapshots[index]!;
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
      // A node that was just cut off still names the reference's root, so it must be in the same part as well.
      const isWithReference = inOnePart(snapshot, from, reference) && areTogether(snapshot, from, reference);
      if (from === reference || isWithReference) return wayFrom(from, border);
      if (snapshot.states[from] === 'up') nextHop.set(from, border);
      else down ??= wayFrom(from, border);
    }
  }
  return down ?? [reference, node];
}

/** The snapshot of the first burst that the node missed, if it has lately missed nearly all of the sender's frames. */
function deafFrom(history: History, node: number, sender: number, until: number): number | undefined {
  const sent: number[] = [];
  for (let index = Math.max(0, until - history.steps(MEMORY_PERIODS)); index <= until; index++) {
    if (history.snapshots[index]!.sent[sender]) sent.push(index);
  }
  const missed = sent.filter((index) => history.misses(node, sender, index));
  const isHeavy = (history.link(sender, node, until)?.loss ?? 0) >= HEAVY_LOSS;
  return isHeavy || missed.length > DEAF_SHARE * sent.length ? missed[0] : undefined;
}
