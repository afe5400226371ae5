import type { Command, Envelope, MoteSetup, Report, Trigger, TrueNs } from '@floodlab/node-agent';
import type { AirStatus, Go } from '@floodlab/node-agent/agent';
import { RunError } from '../../base/errors.ts';
import type { HostEvent } from '../../events/events.ts';
import type { Plan } from '../../scenario/plan/plan.ts';
import { printable, quote } from '../../base/words.ts';
import { timestamp } from '../../base/format.ts';

/** Some nodes crashed or hung. The others can still be asked for what they did until then. */
export class NodeError extends RunError {
  constructor(
    message: string,
    readonly nodes: number[],
    /** What the node did since its last report, if it could still tell. */
    readonly report?: Report,
  ) {
    super(message);
  }
}

/** Where motes live. The scheduler and faults reach them through this alone. */
export interface Fleet {
  /** How many grants may be outstanding at once. */
  readonly width: number;
  /** Others can freeze its processes, so a long stall of one is a pause of its node. */
  readonly stallIsPause: boolean;
  /** How long a node may take to answer before it counts as hung. */
  readonly timeoutS: number;
  /** False while a node has no agent, and none can be started. */
  canStart(node: number): boolean;
  /** Starts or waits for the nodes' agents. */
  spawn(nodes: number[]): Promise<void>;
  powerOn(setups: MoteSetup[]): Promise<void>;
  powerOff(node: number): void;
  command(node: number, command: Command): void;
  /** Virtual time: announces the triggers of the next stretch. */
  arm(trigger: Trigger): void;
  /** Virtual time: hear these frames, run up to `untilNs`, and report. */
  grant(node: number, untilNs: TrueNs, envelopes: Envelope[]): void;
  /** Real time: run free. */
  go(node: number, go: Go): void;
  /** Real time: stops or continues the node's process, where the fleet can. */
  freeze?(node: number, frozen: boolean): void;
  /** Real time: whether a silent node's process may have been stopped, rather than hung. */
  isStopped?(node: number): boolean;
  /** Whether the network between the orchestrator and the node's agent is down. The node may well be running. */
  isUnreachable?(node: number): boolean;
  /** The processes that this fleet started and that still run. */
  pids(): number[];
  close(): Promise<void>;
}

export interface FleetListener {
  /** Roughly how far the run has got. */
  nowNs(): TrueNs;
  report(node: number, report: Report): void;
  airStatus(node: number, status: AirStatus): void;
  /** Somebody else ended the node's agent. */
  lost(node: number): void;
  /** An agent has joined for a node that had lost its own. */
  returned(node: number): void;
  failed(error: Error): void;
  emit(event: HostEvent): void;
}

/** Words a crash in the same way for every fleet. `report` is the node's last, which ends at the crash. */
export function crashOf(
  { network, firstProtocols }: Plan,
  node: number,
  reason: string,
  report: Report | undefined,
): NodeError {
  // A fault in WebAssembly often has no line to go by.
  const when = firstProtocols[node]!.wasm && report ? `, at ${timestamp(report.reachedNs)}` : '';
  return new NodeError(`node ${quote(network.names[node]!)} crashed: ${printable(reason)}${when}`, [node], report);
}
