import { listenersOf, sourcesOf } from '../input/topology/graph.ts';

type Edge = { from: number; to: number };

/** The strongly connected components: groups in which every node can reach every other. By Kosaraju's algorithm. */
export function groupsOf(count: number, nodes: readonly number[], links: readonly Edge[]): number[][] {
  const sources = sourcesOf(count, links);
  const placed = new Set<number>();
  const groups: number[][] = [];
  for (const first of byFinish(nodes, listenersOf(count, links)).reverse()) {
    if (placed.has(first)) continue;
    const group = [first];
    placed.add(first);
    for (const node of group) {
      for (const source of sources[node]!) if (!placed.has(source) && placed.add(source)) group.push(source);
    }
    groups.push(group.sort((a, b) => a - b));
  }
  return groups;
}

/** The group, and all nodes that can reach it. */
export function upstreamOf(group: readonly number[], sources: readonly number[][]): Set<number> {
  const found = new Set(group);
  for (const node of found) for (const source of sources[node]!) found.add(source);
  return found;
}

/** In the order in which a depth-first search leaves them. It keeps its own stack, since a line can be 30,000 deep. */
function byFinish(nodes: readonly number[], listeners: readonly number[][]): number[] {
  const finished: number[] = [];
  const seen = new Set<number>();
  for (const first of nodes) {
    if (seen.has(first)) continue;
    seen.add(first);
    const stack = [{ node: first, next: 0 }];
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const listener = listeners[top.node]![top.next++];
      if (listener === undefined) finished.push(stack.pop()!.node);
      else if (!seen.has(listener) && seen.add(listener)) stack.push({ node: listener, next: 0 });
    }
  }
  return finished;
}
