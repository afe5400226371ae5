import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import {
  type Command,
  type Envelope,
  createMote,
  type Mote,
  type MoteSetup,
  type Report,
  type Trigger,
  type TrueNs,
} from '@floodlab/node-agent';
import {
  advanceMote,
  describeError,
  RealTimeDriver,
  type Go,
  loadProtocol,
  monotonicMs,
  withTimeout,
} from '@floodlab/node-agent/agent';
import type { Plan } from '../../scenario/plan/plan.ts';
import type { InterferenceGraph } from './interference-graph.ts';
import { crashOf, type Fleet, type FleetListener, NodeError } from './fleet.ts';
import { runsUserCode } from '../../settings/protocols.ts';
import { figure } from '../../base/format.ts';

/** Measured with RDC-RMTS. Protocols that keep no bursts need far less, so this is cause for a warning only. */
const BYTES_PER_NODE = 15_000;
const BYTES_PER_LINK = 3000;
/** For a link that only interferes, no protocol keeps anything. */
const BYTES_PER_WEAK_LINK = 600;
const LARGE_MB = 100;
const BATCH_MS = 100;

/** Motes in the orchestrator's own process, with function calls for the air. */
export class InlineFleet implements Fleet {
  readonly width = 1;
  readonly stallIsPause = false;
  readonly timeoutS = Infinity;
  private readonly motes: (Mote | undefined)[] = [];
  private readonly drivers: (RealTimeDriver | undefined)[] = [];
  private readonly queued: Parameters<Fleet['grant']>[] = [];
  private readonly runsUserCode: boolean;
  /** By address: the module that it runs, or ''. */
  private readonly modules: string[] = [];
  private draining = false;
  /** The node whose grant was begun last. */
  private running = 0;

  constructor(
    private readonly plan: Plan,
    private readonly interference: InterferenceGraph,
    private readonly listener: FleetListener,
  ) {
    this.runsUserCode = runsUserCode(plan.scenario);
  }

  canStart(): boolean {
    return true;
  }

  /** A full heap ends the process without a summary, and perhaps many minutes in. */
  async spawn(): Promise<void> {
    const { names, links } = this.plan.network;
    const linkBytes = links.reduce(
      (sum, { weak, marginal }) => sum + (weak && !marginal ? BYTES_PER_WEAK_LINK : BYTES_PER_LINK),
      0,
    );
    const neededMb = Math.round((names.length * BYTES_PER_NODE + linkBytes) / 2 ** 20);
    const allowedMb = Math.round(getHeapStatistics().heap_size_limit / 2 ** 20);
    // V8 would let garbage grow the heap to four times what is in use.
    if (neededMb > LARGE_MB) setFlagsFromString('--heap-growing-percent=60');
    if (this.motes.length > 0 || neededMb < allowedMb) return;
    const message =
      `This network may need ${figure(neededMb, 'MB')}, and Node allows itself ${figure(allowedMb, 'MB')}. ` +
      `If the run dies, set NODE_OPTIONS=--max-old-space-size=${2 * neededMb}`;
    this.listener.emit({ type: 'warning', message });
  }

  async powerOn(setups: MoteSetup[]): Promise<void> {
    for (const setup of setups) {
      this.modules[setup.address] = setup.protocol.module;
      this.motes[setup.address] = createMote(setup, await loadProtocol(setup.protocol));
    }
  }

  powerOff(node: number): void {
    this.drivers[node]?.stop();
    this.motes[node] = this.drivers[node] = undefined;
  }

  command(node: number, command: Command): void {
    this.motes[node]?.apply(command);
    this.drivers[node]?.wake();
  }

  arm(trigger: Trigger): void {
    for (const mote of this.motes) mote?.arm(trigger);
  }

  grant(node: number, untilNs: TrueNs, envelopes: Envelope[]): void {
    if (!this.runsUserCode) this.answer(node, untilNs, envelopes);
    else if (this.queued.push([node, untilNs, envelopes]) === 1 && !this.draining) setImmediate(() => this.drain());
  }

  go(node: number, go: Go): void {
    if (this.drivers[node]) return this.drivers[node].setPace(go);
    const publish = (report: Report): void => {
      for (const envelope of report.frames) {
        for (const other of this.interference.listeners[node]!) this.drivers[other]?.receive(envelope);
      }
      this.listener.report(node, report);
    };
    const failed = (error: unknown, report: Report): void => this.listener.failed(this.crash(node, error, report));
    this.drivers[node] = new RealTimeDriver(this.motes[node]!, { publish, failed }, go, monotonicMs);
  }

  pids(): number[] {
    return [];
  }

  async close(): Promise<void> {
    for (const node of this.motes.keys()) this.powerOff(node);
  }

  private answer(node: number, untilNs: TrueNs, envelopes: Envelope[]): void {
    const mote = this.motes[node];
    if (!mote) return;
    this.running = node;
    for (const envelope of envelopes) mote.receive(envelope);
    try {
      advanceMote(mote, untilNs, true);
    } catch (error) {
      throw this.crash(node, error, mote.takeReport());
    }
    this.listener.report(node, mote.takeReport());
  }

  /** A user's protocol may never return. The timeout is costly, so grants are answered in batches under one. */
  private drain(): void {
    const { queued } = this;
    const endMs = performance.now() + BATCH_MS;
    this.draining = true;
    try {
      withTimeout(() => {
        while (queued.length > 0 && performance.now() < endMs) this.answer(...queued.shift()!);
      });
    } catch (error) {
      const { running } = this;
      this.listener.failed(
        error instanceof NodeError ? error : this.crash(running, error, this.motes[running]?.takeReport()),
      );
    }
    this.draining = false;
    if (queued.length > 0) setImmediate(() => this.drain());
  }

  private crash(node: number, error: unknown, report: Report | undefined): NodeError {
    return crashOf(this.plan, node, describeError(error, this.modules[node]), report);
  }
}
