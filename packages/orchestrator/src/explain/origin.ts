import { NOBODY } from '@floodlab/node-agent';
import type { Course, Incident } from '../results/explanation.ts';
import type { Deviations } from './deviations.ts';
import { missedRounds, restarts, rootChanges, unsyncedSince } from './disruptions.ts';
import { delayChanges, lateStamps, temperatures } from './physics.ts';
import { referenceSteps } from './reference-steps.ts';
import { separation } from './separation.ts';
import { linkOrigin, triggerOrigin } from './steady-causes.ts';
import { LEAST_SHARE, MEMORY_PERIODS, type ErrorOrigin } from './suspect.ts';
import type { History } from './history.ts';

/** On a tie, the earlier in this list wins. */
const SOURCES = [referenceSteps, lateStamps, delayChanges, temperatures, restarts, missedRounds, rootChanges];

/** Only the timing points to these, so a link that accounts for `MOST_SHARE` of the error wins over them. */
const CIRCUMSTANTIAL_CAUSES: Incident['cause'][] = ['missed-rounds', 'restart', 'root-change'];
const MOST_SHARE = 0.8;
/** The search gives up at a node whose error, as the protocol magnifies it, is under this share of the one in question. */
const LEAST_CARRIED_SHARE = 0.15;
/** An error is one episode until it has been under this share of its size for `QUIET_PERIODS`. */
const QUIET_SHARE = 0.15;
const QUIET_PERIODS = 2.5;
/** Evidence loses weight by this factor for each period of its age. */
const DECAY = 0.9;

type Lead = { weight: number } & ({ incident: Incident } | { parent: number; index: number });

/** Where a node's error at a snapshot came from, and what became of it. Undefined if nothing accounts for it. */
export function courseOf(deviations: Deviations, node: number, index: number): Course | undefined {
  const { history } = deviations;
  const restart = unsyncedSince(history, node, index);
  const origin = restart ? { incident: restart, path: [node] } : passingOrigin(deviations, node, index);
  const steady = restart ? undefined : (triggerOrigin(deviations, node, index) ?? linkOrigin(deviations, node, index));
  if (origin && !(steady && outweighs(steady, origin))) return courseFrom(deviations, origin, node, index);
  const lasting = separation(deviations, node, index) ?? steady;
  return lasting && lastingCourse(history, lasting, index);
}

/** For a cause that is still acting at the snapshot, so that there is no end to follow it to. */
export function lastingCourse(history: History, { incident, path }: ErrorOrigin, index: number): Course {
  const reached = 'triggerErrorNs' in incident ? 1 : Math.max(path.length, subtreeSize(history, path[0]!, index));
  return {
    incident,
    path: path.map((each) => history.names[each]!),
    reached,
    watchedNs: history.snapshots[index]!.atNs,
  };
}

/** An incident accounts only for a departure from the usual, so it cannot explain an error that is mostly a lasting offset. */
function passingOrigin(deviations: Deviations, node: number, index: number): ErrorOrigin | undefined {
  const isLasting = Math.abs(deviations.at(node, index)) < LEAST_SHARE * Math.abs(deviations.errorNs(node, index));
  return isLasting ? undefined : findOrigin(deviations, node, index);
}

function outweighs(steady: ErrorOrigin & { share: number }, { incident }: ErrorOrigin): boolean {
  const isPartlyLate = 'late' in incident && incident.late < incident.frames;
  const isWeak = isPartlyLate || CIRCUMSTANTIAL_CAUSES.includes(incident.cause);
  return steady.share >= MOST_SHARE && (isWeak || 'triggerErrorNs' in steady.incident);
}

function courseFrom(deviations: Deviations, origin: ErrorOrigin, node: number, index: number): Course {
  const { snapshots, plan } = deviations.history;
  const cleared = clearedAt(deviations, node, index);
  return {
    incident: origin.incident,
    path: wholePath(deviations, origin).map((each) => plan.network.names[each]!),
    reached: reachedBy(deviations, origin, Math.abs(deviations.at(node, index)), cleared ?? snapshots.length - 1),
    clearedNs: cleared === undefined ? null : snapshots[cleared]!.atNs,
    watchedNs: snapshots.at(-1)!.atNs,
  };
}

function subtreeSize({ snapshots }: History, top: number, index: number): number {
  const children = new Map<number, number[]>();
  for (const [node, parent] of snapshots[index]!.parent.entries()) {
    if (!children.get(parent)?.push(node)) children.set(parent, [node]);
  }
  const nodes = new Set([top]);
  for (const node of nodes) for (const child of children.get(node) ?? []) nodes.add(child);
  return nodes.size;
}

/** An incident may lie above the first node that showed it, as when the root is heated or rounds stop coming. */
function wholePath({ history }: Deviations, { incident, path }: ErrorOrigin): number[] {
  const source = history.plan.network.address(incident.node);
  if (path.includes(source)) return path.slice(path.indexOf(source));
  const { parent } = history.snapshots[Math.max(0, history.indexAt(incident.atNs) - 1)]!;
  const above = new Set([path[0]!]);
  for (const node of above) if (node !== source && parent[node] !== NOBODY) above.add(parent[node]!);
  return [...(above.has(source) ? [...above].slice(1).reverse() : [source]), ...path];
}

/** Searches up the flood tree and back in time, strongest lead first. It does not recurse, since a line can be very deep. */
function findOrigin(deviations: Deviations, node: number, index: number): ErrorOrigin | undefined {
  const stack = [{ node, leads: leadsOf(deviations, node, index) }];
  const seen = new Set([node]);
  const leastNs = LEAST_CARRIED_SHARE * Math.abs(deviations.at(node, index));
  const carries = (above: number, at: number): boolean =>
    Math.abs(deviations.at(above, at)) * deviations.magnification(above, node) >= leastNs;
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const lead = top.leads.shift();
    if (!lead) stack.pop();
    else if ('incident' in lead) return { incident: lead.incident, path: stack.map((each) => each.node).reverse() };
    else if (!seen.has(lead.parent) && carries(lead.parent, lead.index)) {
      seen.add(lead.parent);
      stack.push({ node: lead.parent, leads: leadsOf(deviations, lead.parent, lead.index) });
    }
  }
  return undefined;
}

/** What could account for the node's deviation at the snapshot `until`, strongest first. */
function leadsOf(deviations: Deviations, node: number, until: number): Lead[] {
  const { history } = deviations;
  const excess = deviations.excess(node, until);
  if (excess <= 1) return [];
  const sizeNs = Math.abs(deviations.at(node, until));
  const since = episodeStart(deviations, node, until);
  const weigh = (effectNs: number, index: number): number => {
    const share = Math.min(effectNs, Math.abs(deviations.at(node, index)), sizeNs) / sizeNs;
    return share < LEAST_SHARE ? 0 : share * DECAY ** ((until - index) / history.steps(1));
  };
  const leads: Lead[] = [];
  for (const suspect of SOURCES.flatMap((source) => source(deviations, node, since, until))) {
    if (excess < (suspect.leastExcess ?? 1)) continue;
    let weight = 0;
    for (let index = Math.max(since, suspect.from); index <= Math.min(until, suspect.to); index++) {
      weight = Math.max(weight, weigh(suspect.effectNs(index), index));
    }
    leads.push({ incident: suspect.incident, weight: suspect.weight * weight });
  }
  for (let taken = until; taken >= since; taken--) {
    const parent = history.snapshots[taken]!.parent[node]!;
    if (parent === NOBODY) continue;
    // The parent may have been corrected between passing its time on and the next snapshot.
    for (const index of history.snapshots[taken]!.offered[node] ? [taken, taken - 1] : [taken]) {
      if (!history.snapshots[index]?.synced[parent]) continue;
      const sharedNs = Math.sign(deviations.at(node, taken)) * deviations.at(parent, index);
      leads.push({ parent, index, weight: weigh(sharedNs, taken) });
    }
  }
  return leads.filter(({ weight }) => weight > 0).sort((a, b) => b.weight - a.weight);
}

function episodeStart(deviations: Deviations, node: number, until: number): number {
  const { history } = deviations;
  const quietNs = QUIET_SHARE * Math.abs(deviations.at(node, until));
  const earliest = Math.max(0, until - history.steps(MEMORY_PERIODS));
  let start = until;
  for (let index = until; index >= earliest && start - index <= history.steps(QUIET_PERIODS); index--) {
    if (Math.abs(deviations.at(node, index)) > quietNs) start = index;
  }
  return start;
}

/** The first snapshot from which the node stays synced and in its usual range. */
function clearedAt(deviations: Deviations, node: number, from: number): number | undefined {
  const { history } = deviations;
  let start = from + 1;
  for (let index = start; index < history.snapshots.length; index++) {
    const isCompared = history.snapshots[index]!.synced[node] && !Number.isNaN(deviations.errorNs(node, index));
    if (!isCompared || deviations.excess(node, index) > 1) start = index + 1;
    else if (index - start >= history.steps(QUIET_PERIODS)) return start;
  }
  return undefined;
}

/** Counts the nodes that stood out under a parent that had the error, or under the node where it entered. */
function reachedBy(deviations: Deviations, origin: ErrorOrigin, sizeNs: number, until: number): number {
  const { history } = deviations;
  const { network } = history.plan;
  const { incident, path } = origin;
  const source = network.address(incident.node);
  const reached = new Set([...path, ...wholePath(deviations, origin).slice(1)]);
  for (let index = Math.max(0, history.indexAt(incident.atNs)); index <= until; index++) {
    const { parent, synced } = history.snapshots[index]!;
    const children = new Map<number, number[]>();
    for (const [node, above] of parent.entries()) {
      if (reached.has(node) || !synced[node] || deviations.excess(node, index) <= 1) continue;
      if (Math.abs(deviations.at(node, index)) < QUIET_SHARE * sizeNs) continue;
      if (!children.get(above)?.push(node)) children.set(above, [node]);
    }
    for (const node of children.get(source) ?? []) reached.add(node);
    // A set's iterator also visits what is added on the way.
    for (const node of reached) for (const child of children.get(node) ?? []) reached.add(child);
  }
  return reached.size;
}
