import type { Report } from '@floodlab/node-agent';
import { printable, quote } from '../../base/words.ts';
import type { Plan } from '../../scenario/plan/plan.ts';
import { NodeError } from './fleet.ts';
import { timestamp } from '../../base/format.ts';

/** The same words on every fleet. `report` is the node's last, which ends at the moment of the crash. */
export function crashOf(
  { network, protocol }: Plan,
  node: number,
  reason: string,
  report: Report | undefined,
): NodeError {
  // A fault in WebAssembly often has no line to go by.
  const when = protocol.wasm && report ? `, at ${timestamp(report.reachedNs)}` : '';
  return new NodeError(`node ${quote(network.names[node]!)} crashed: ${printable(reason)}${when}`, [node], report);
}
