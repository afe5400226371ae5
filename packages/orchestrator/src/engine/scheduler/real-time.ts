import type { Report, TrueNs } from '@floodlab/node-agent';
import { monotonicMs, STALL_MS } from '@floodlab/node-agent/agent';
import { InputError, RunError } from '../../base/errors.ts';
import type { Plan } from '../../scenario/plan/plan.ts';
import { nodesCalled } from '../../base/words.ts';
import type { FaultInjector } from '../injector/injector.ts';
import type { Fleet } from '../fleets/fleet.ts';
import { TICK_MS } from '../../base/watchdog.ts';
import { endOfRun, type Scheduler } from './scheduler.ts';
import { type Fault, kindOf, nodesOf } from '../../faults/faults.ts';
import { LinkWatch } from '../outside/link-watch.ts';

interface NodeProgress {
  reachedNs: TrueNs;
  silentMs: number;
  /** For how long the network to its agent has been down. */
  unreachableMs: number;
  /** Why the run does not wait for it. `stalled` is a pause that somebody else made, and whose end is not known. */
  hold: 'none' | 'paused' | 'stalled' | 'unreachable';
  resumedNs: TrueNs;
}

/** What the real network can do to a run. Only attached agents have one between them. */
export interface RealNetwork {
  links: LinkWatch;
  /** The run goes on without the node's reports from `sinceNs` on. */
  gaveUpOn(node: number, sinceNs: TrueNs): void;
}

/** An unreachable agent keeps its reports, so the stream waits this long for them, and then has all figures exactly. */
const UNREACHABLE_WAIT_MS = 20_000;
/** After the run's duration, it waits no longer than this for anything that the network holds up. */
const OVERTIME_MS = 5000;

/** Real time: every node runs free, and faults are played by the host's clock. */
export class RealTime implements Scheduler {
  private readonly progress = new Map<number, NodeProgress>();
  private epochMs: number | undefined;
  private injector: FaultInjector | undefined;
  private endSleep: (() => void) | undefined;
  private stopped = false;

  constructor(
    private readonly plan: Plan,
    private readonly fleet: Fleet,
    public speed: number,
    private readonly network?: RealNetwork,
  ) {}

  get nowNs(): TrueNs {
    const elapsedMs = this.epochMs === undefined ? 0 : Math.max(0, monotonicMs() - this.epochMs);
    return Math.min(Math.floor(elapsedMs * this.speed * 1e6), endOfRun(this.plan));
  }

  get settledNs(): TrueNs {
    let leastNs = Math.min(this.nowNs, this.isOver ? Infinity : (this.network?.links.decidedNs ?? Infinity));
    for (const { hold, reachedNs } of this.progress.values())
      if (hold === 'none') leastNs = Math.min(leastNs, reachedNs);
    return leastNs;
  }

  async run(injector: FaultInjector): Promise<void> {
    this.injector = injector;
    // Start late enough for every node to get its `go` first.
    this.epochMs = monotonicMs() + 20 + this.progress.size;
    for (const node of this.progress.keys()) this.go(node);
    const endNs = endOfRun(this.plan);
    while (!this.stopped && this.settledNs < endNs) {
      await injector.injectThrough(Math.min(this.nowNs, this.plan.durationNs));
      const dueNs = Math.min(injector.nextNs, endNs);
      const untilDueMs = this.epochMs + dueNs / this.speed / 1e6 - monotonicMs();
      await this.sleep(untilDueMs < -TICK_MS ? TICK_MS / 10 : Math.min(TICK_MS, untilDueMs));
    }
  }

  get paused(): boolean {
    return false;
  }

  setPaused(paused: boolean): void {
    if (paused)
      throw new InputError(
        'a run in real time cannot be paused, since its nodes follow the host’s clock: use --time virtual',
      );
  }

  /** Moves the epoch so that true time goes on from where it is. */
  setSpeed(speed: number | null): void {
    if (speed === null) throw new InputError('a run in real time needs a number for its speed');
    // A stopped process would wake with the old speed, and run ahead of all others before it heard of the new.
    const held = [...this.progress].flatMap(([node, { hold, unreachableMs }]) =>
      hold === 'none' && unreachableMs === 0 ? [] : node,
    );
    if (speed < this.speed && held.length > 0 && this.fleet.stallIsPause)
      throw new InputError(
        `the run cannot slow down during the pause of ${nodesCalled(held, this.plan.network.names)}`,
      );
    const nowMs = monotonicMs();
    if (nowMs > this.epochMs!) this.epochMs = nowMs - ((nowMs - this.epochMs!) * this.speed) / speed;
    this.speed = speed;
    for (const node of this.progress.keys()) this.go(node);
    this.wake();
  }

  /** A fault is recorded when it is really done, a little after it was due. */
  timeOf(dueNs: TrueNs): TrueNs {
    return Math.min(Math.max(dueNs, this.nowNs), this.plan.durationNs - 1);
  }

  started(node: number, bootNs: TrueNs): void {
    this.progress.set(node, {
      reachedNs: Math.min(bootNs, this.nowNs),
      silentMs: 0,
      unreachableMs: 0,
      hold: 'none',
      resumedNs: 0,
    });
    this.network?.links.started(node, this.nowNs);
    if (this.epochMs !== undefined) this.go(node);
  }

  applied(fault: Fault, atNs: TrueNs): void {
    const { leaves } = kindOf(fault);
    for (const node of nodesOf(fault)) {
      const state = this.progress.get(node);
      if (leaves === 'dead') this.progress.delete(node);
      else if (state && (leaves === 'paused' || leaves === 'up'))
        Object.assign(state, { hold: leaves === 'paused' ? 'paused' : 'none', silentMs: 0, resumedNs: atNs });
    }
  }

  report(node: number, report: Report): void {
    const state = this.progress.get(node);
    if (!state) return;
    if (state.hold === 'unreachable') state.hold = 'none';
    // A process that was stopped has much to catch up on, which is no fault of the host.
    if (state.hold !== 'none' || state.reachedNs < state.resumedNs) report.lagMs = report.dropped = report.late = 0;
    if (report.stalledUntilNs > 0 && state.hold === 'none') this.stall(node, state);
    if (state.hold === 'stalled') {
      this.injector?.recordOutside({ kind: 'resume', nodes: [node] }, report.stalledUntilNs || this.nowNs);
    }
    state.reachedNs = report.reachedNs;
    state.silentMs = state.unreachableMs = 0;
  }

  deathOf(): TrueNs {
    return this.timeOf(0);
  }

  async catchUp(): Promise<TrueNs> {
    return this.settledNs;
  }

  tick(): void {
    if (this.epochMs === undefined) return;
    const { timeoutS } = this.fleet;
    for (const [node, state] of this.progress) {
      if (state.hold !== 'none') continue;
      if (this.fleet.isUnreachable?.(node)) {
        state.silentMs = 0;
        state.unreachableMs += TICK_MS;
        continue;
      }
      state.silentMs += TICK_MS;
      if (state.silentMs > STALL_MS + TICK_MS && this.fleet.isStopped?.(node)) this.stall(node, state);
      else if (state.silentMs >= timeoutS * 1000) {
        throw new RunError(`${nodesCalled([node], this.plan.network.names)} hung: no report for ${timeoutS} s`);
      }
    }
    this.watchNetwork();
  }

  wake(): void {
    this.endSleep?.();
  }

  stop(): void {
    this.stopped = true;
    this.watchNetwork();
    this.wake();
  }

  private get isOver(): boolean {
    const endMs = (this.epochMs ?? Infinity) + this.plan.durationNs / this.speed / 1e6;
    return monotonicMs() > endMs + OVERTIME_MS;
  }

  private watchNetwork(): void {
    const { network, epochMs } = this;
    if (!network || epochMs === undefined) return;
    for (const [node, state] of this.progress) {
      const isDue = state.unreachableMs >= UNREACHABLE_WAIT_MS || this.stopped || this.isOver;
      if (state.hold !== 'none' || state.unreachableMs === 0 || !isDue) continue;
      state.hold = 'unreachable';
      network.gaveUpOn(node, state.reachedNs);
    }
    const those = (hold: NodeProgress['hold']): Set<number> =>
      new Set([...this.progress].flatMap(([node, state]) => (state.hold === hold ? node : [])));
    // Past the end of the run too, since a gap can be judged only some time after it began.
    const nowNs = Math.floor((monotonicMs() - epochMs) * this.speed * 1e6);
    network.links.advance(nowNs, this.speed, those('none'), those('unreachable'));
  }

  private stall(node: number, state: NodeProgress): void {
    // Its last report may be from before a scripted pause ended, and this pause must come after that end.
    const atNs = Math.min(Math.max(state.reachedNs, state.resumedNs), this.plan.durationNs - 1);
    this.injector?.recordOutside({ kind: 'pause', nodes: [node], forNs: this.plan.durationNs - atNs }, atNs);
    state.hold = 'stalled';
  }

  private go(node: number): void {
    const { speed, fleet, plan } = this;
    const beaconMs = this.network?.links.beaconMs ?? 0;
    fleet.go(node, {
      epochMs: this.epochMs!,
      speed,
      endNs: endOfRun(plan),
      stallIsPause: fleet.stallIsPause,
      everyNs: plan.everyNs,
      beaconMs,
    });
  }

  private sleep(ms: number): Promise<void> {
    return new Promise((resolve) => {
      const timeout = setTimeout(resolve, Math.max(1, Math.ceil(ms)));
      this.endSleep = () => {
        clearTimeout(timeout);
        resolve();
      };
    });
  }
}
