// A log as the stream of events that a run would have emitted.
import { NOBODY, type Reading } from '@floodlab/node-agent';
import type { TimedEvent } from '../events/events.ts';
import type { Log } from '../input/readings/read-log.ts';
import { byValue, type LogRow } from '../input/readings/timing.ts';
import { LOST_IN_A_ROW } from './doubts.ts';
import type { LogPlan } from './log-plan.ts';

/** Well within the whole numbers that a double holds. */
const EXACT_NS = 2n ** 51n;
const UNKNOWN = {
  parent: NOBODY,
  delayNs: Number.NaN,
  missed: [],
  triggerErrorNs: 0,
  onNs: 0,
  sendNs: 0,
  missNs: 0,
  searchNs: 0,
  downNs: 0,
};

/** Every node is up throughout: a missing row is a gap in the evidence, and no death. `rowsOf` is by address. */
export function* eventsOf(log: Log, rowsOf: LogRow[][], plan: LogPlan): Generator<TimedEvent> {
  const next = rowsOf.map(() => 0);
  const roots = rowsOf.map(() => NOBODY);
  let originNs = 0n;
  for (const node of rowsOf.keys()) yield { type: 'boot', atNs: 0, node };
  for (let index = 0; index < log.triggers; index++) {
    const atNs = (index + 1) * plan.everyNs;
    const rows = rowsOf.map((own, node) => (own[next[node]!]?.index === index ? own[next[node]!++] : undefined));
    // Times since 1970 do not fit a double. Taking one amount from all of a trigger's times changes no error.
    const times = rows.flatMap((row) => (row?.synced ? [row.timeNs] : [])).sort(byValue);
    const middleNs = times[times.length >> 1] ?? originNs;
    if (middleNs - originNs > EXACT_NS || originNs - middleNs > EXACT_NS) originNs = middleNs - BigInt(atNs);
    const readings = rows.map((row, node): Reading | undefined => {
      if (!row) return undefined;
      return {
        ...UNKNOWN,
        ...placeOf(row, node, log, plan),
        atNs,
        logicalNs: Number(row.timeNs - originNs),
        synced: row.synced,
      };
    });
    for (const [node, own] of log.has.root ? rowsOf.entries() : []) {
      // A root that has fallen silent is no rival of its successor.
      const isSilent = index - (own[next[node]! - 1]?.index ?? 0) >= LOST_IN_A_ROW;
      const root = readings[node]?.root ?? (isSilent ? NOBODY : roots[node]!);
      if (root !== roots[node]) yield { type: 'root', atNs, node, root };
      roots[node] = root;
    }
    yield { type: 'probe', atNs, readings };
  }
}

function placeOf(row: LogRow, node: number, { has }: Log, plan: LogPlan): Pick<Reading, 'root' | 'hop'> {
  const { network } = plan;
  const named = row.root !== undefined && network.has(row.root) ? network.address(row.root) : NOBODY;
  const root = has.root ? named : (plan.root ?? NOBODY);
  const shortest = plan.topology && root === network.root ? network.hops[node]! : NOBODY;
  return { root, hop: has.hop ? (row.hop ?? NOBODY) : shortest };
}
