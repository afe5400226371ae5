import { NOBODY } from '@floodlab/node-agent';
import type { Origin, RunEvent } from './events.ts';
import type { Fault } from '../scenario/plan/faults.ts';
import type { LinkChange } from '../scenario/schema/scenario.ts';

/** One line of events.jsonl. */
export type JournalEntry = { timeNs: number } & (
  | { type: 'boot'; node: string }
  | { type: 'root'; node: string; root: string | null }
  | { type: 'spawn'; node: string; pid: number }
  | { type: 'exit'; node: string; pid: number; code: number | null; signal: string | null }
  | {
      type: 'fault';
      fault: Exclude<Fault['kind'], 'relink'>;
      origin: Origin;
      nodes?: string[];
      forNs?: number;
      links?: LinkChange;
      celsius?: number;
      overNs?: number;
      /** The name of a temperature trace. */
      file?: string;
      byNs?: number;
      to?: number[];
      powerDbm?: number;
    }
);

/** Undefined for an event that the journal leaves out. */
export function journalEntry(event: RunEvent, names: readonly string[]): JournalEntry | undefined {
  if (event.type === 'fault') {
    const { fault, origin } = event;
    if (fault.kind === 'relink') return undefined;
    const entry = { timeNs: event.atNs, type: event.type, fault: fault.kind, origin };
    if (fault.kind === 'heal') return entry;
    if (fault.kind === 'links') return { ...entry, links: fault.change };
    if (fault.kind === 'stepReference') return { ...entry, byNs: fault.byNs };
    if (fault.kind === 'temperature' && fault.trace) {
      return {
        ...entry,
        nodes: fault.nodes.map((node) => names[node]!),
        file: fault.trace.file.replace(/^.*[\\/]/, ''),
      };
    }
    const { kind: _kind, nodes, ...details } = fault;
    return { ...entry, nodes: nodes.map((node) => names[node]!), ...details };
  }
  if (!('node' in event)) return undefined;
  if (event.type === 'log' || event.type === 'record' || event.type === 'pause-reading') return undefined;
  const { atNs, ...rest } = event;
  const node = names[event.node]!;
  if (rest.type !== 'root') return { timeNs: atNs, ...rest, node };
  return { timeNs: atNs, type: 'root', node, root: rest.root === NOBODY ? null : (names[rest.root] ?? null) };
}
