import { NOBODY } from '@floodlab/node-agent';
import type { RunEvent } from './events.ts';
import { type FaultEntry, kindOf } from '../faults/faults.ts';

/** One line of events.jsonl. */
export type JournalEntry = { timeNs: number } & (
  | { type: 'boot'; node: string }
  | { type: 'root'; node: string; root: string | null }
  | { type: 'spawn'; node: string; pid: number }
  | { type: 'exit'; node: string; pid: number; code: number | null; signal: string | null }
  | ({ type: 'fault' } & FaultEntry)
);

/** Undefined for an event that the journal leaves out. */
export function journalEntry(event: RunEvent, names: readonly string[]): JournalEntry | undefined {
  if (event.type === 'fault') {
    const { fault, origin } = event;
    const details = kindOf(fault).entry?.of(fault);
    const nodes = 'nodes' in fault && { nodes: fault.nodes.map((node) => names[node]!) };
    return (
      details && {
        timeNs: event.atNs,
        type: 'fault',
        fault: fault.kind as FaultEntry['fault'],
        origin,
        ...nodes,
        ...details,
      }
    );
  }
  if (!('node' in event)) return undefined;
  if (event.type === 'log' || event.type === 'record' || event.type === 'pause-reading') return undefined;
  const { atNs, ...rest } = event;
  const node = names[event.node]!;
  if (rest.type !== 'root') return { timeNs: atNs, ...rest, node };
  return { timeNs: atNs, type: 'root', node, root: rest.root === NOBODY ? null : (names[rest.root] ?? null) };
}
