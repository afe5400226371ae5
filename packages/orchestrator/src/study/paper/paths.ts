// Table IV: how long the paths of a flood are. As in the paper there are only waits and losses here, and no MAC.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { RandomStream } from '@floodlab/node-agent';
import { randomField } from '../../input/topology/generators.ts';
import { hopsFrom, listenersOf } from '../../input/topology/graph.ts';
import { FIELD, FLOOD_WAITS, PATH_HOPS, PATH_SHARES } from './paper.ts';
import type { PathColumn, PathTable } from '../../results/study-schemas.ts';

/** The paper's 80 m cannot give its depth of 9 on a 200 m square. This can. */
const RANGE_M = 30;
const FLOODS_PER_TURN = 200;

/** Null if it is aborted. */
export async function measurePaths(floods: number, signal: AbortSignal): Promise<PathTable | null> {
  // The first field of the paper's depth is taken, however its floods turn out.
  let seed = 1;
  while (depthOf(field(seed, RANGE_M)) !== FIELD.depth) seed++;
  const listeners = field(seed, RANGE_M);
  const columns: PathColumn[] = [];
  for (const [column, published] of PATH_SHARES.entries()) {
    const { flooding, loss } = published;
    const [least, most] = FLOOD_WAITS[flooding];
    const counts = new Map(PATH_HOPS.map((hops) => [hops, 0]));
    let incomplete = 0;
    for (let number = 0; number < floods; number++) {
      if (number % FLOODS_PER_TURN === 0) await nextTurn();
      if (signal.aborted) return null;
      const random = new RandomStream(seed, 'flood', column, number);
      const wait = (): number => least + (most - least) * random.next();
      const { longest, reached } = flood(listeners, wait, () => loss > 0 && random.next() < loss);
      counts.set(longest, (counts.get(longest) ?? 0) + 1);
      if (reached < listeners.length) incomplete++;
    }
    const shares = [...counts].map(([hops, count]) => ({
      hops,
      ours: count / floods,
      paper: published.shares[PATH_HOPS.indexOf(hops)] ?? null,
      paperIsBound: hops === published.boundAt,
    }));
    columns.push({ flooding, loss, incomplete, shares: shares.sort((a, b) => a.hops - b.hops) });
  }
  const depths = { depth: depthOf(listeners), depthAtPaperRange: depthOf(field(seed, FIELD.range)) };
  return { nodes: FIELD.nodes, sideM: FIELD.side, rangeM: RANGE_M, seed, ...depths, floods, columns };
}

/** One flood from node 0. A node takes the first copy that reaches it, waits, and passes it on once. */
export function flood(
  listeners: readonly number[][],
  wait: (node: number) => number,
  loses: () => boolean,
): { longest: number; reached: number } {
  const heard = new Uint8Array(listeners.length).fill(1, 0, 1);
  const waiting = [{ node: 0, hops: 0, sendsAt: 0 }];
  let [longest, reached] = [0, 1];
  while (waiting.length > 0) {
    let first = 0;
    for (let index = 1; index < waiting.length; index++) {
      if (waiting[index]!.sendsAt < waiting[first]!.sendsAt) first = index;
    }
    const sender = waiting.splice(first, 1)[0]!;
    for (const node of listeners[sender.node]!) {
      if (heard[node] || loses()) continue;
      heard[node] = 1;
      waiting.push({ node, hops: sender.hops + 1, sendsAt: sender.sendsAt + wait(node) });
      longest = Math.max(longest, sender.hops + 1);
      reached++;
    }
  }
  return { longest, reached };
}

function field(seed: number, range: number): number[][] {
  return listenersOf(FIELD.nodes, randomField({ ...FIELD, range }, seed).links);
}

function depthOf(listeners: number[][]): number {
  return Math.max(...hopsFrom(0, listeners));
}
