import type { Report, TrueNs } from '@floodlab/node-agent';
import { monotonicMs, STALL_MS } from '@floodlab/node-agent/agent';
import { InputError, RunError } from '../../base/errors.ts';
import type { Plan } from '../../scenario/plan/plan.ts';
import { nodesCalled } from '../../base/words.ts';
import type { FaultInjector } from '../injector/injector.ts';
import type { Fleet } from '../fleets/fleet.ts';
import { TICK_MS } from '../../base/watchdog.ts';
import { endOfRun, type Scheduler, triggerThrough } from './scheduler.ts';
import { type Fault, kindOf, nodesOf } from '../../faults/faults.ts';

interface NodeProgress {
  reachedNs: TrueNs;
  silentMs: number;
  /** `stalled` is a pause that somebody else made, and whose end is not known. */
  hold: 'none' | 'paused' | 'stalled';
  resumedNs: TrueNs;
}

/** Each trigger covers this much of the host's time, so that losing a few in a row does no harm. */
const TRIGGER_AHEAD_MS = 5000;
const TRIGGER_EVERY_MS = 1000;

/** Real time: every node runs free, and faults are played by the host's clock. */
export class RealTime implements Scheduler {
  private readonly progress = new Map<number, NodeProgress>();
  private epochMs: number | undefined;
  private armedMs = -Infinity;
  private injector: FaultInjector | undefined;
  private endSleep: (() => void) | undefined;
  private stopped = false;

  constructor(
    private readonly plan: Plan,
    private readonly fleet: Fleet,
    public speed: number,
  ) {}

  get nowNs(): TrueNs {
    const elapsedMs = this.epochMs === undefined ? 0 : Math.max(0, monotonicMs() - this.epochMs);
    return Math.min(Math.floor(elapsedMs * this.speed * 1e6), endOfRun(this.plan));
  }

  get settledNs(): TrueNs {
    let leastNs = this.nowNs;
    for (const { hold, reachedNs } of this.progress.values())
      if (hold === 'none') leastNs = Math.min(leastNs, reachedNs);
    return leastNs;
  }

  async run(injector: FaultInjector): Promise<void> {
    this.injector = injector;
    // Start late enough for every node to get its `go` first.
    this.epochMs = monotonicMs() + 20 + this.progress.size;
    for (const node of this.progress.keys()) this.go(node);
    this.arm();
    const endNs = endOfRun(this.plan);
    while (!this.stopped && this.settledNs < endNs) {
      await injector.injectThrough(Math.min(this.nowNs, this.plan.durationNs));
      const dueNs = Math.min(injector.nextNs, endNs);
      await this.sleep(Math.min(TICK_MS, this.epochMs + dueNs / this.speed / 1e6 - monotonicMs()));
    }
  }

  /** Moves the epoch so that true time goes on from where it is. */
  setSpeed(speed: number | null): void {
    if (speed === null) throw new InputError('only virtual time can go as fast as it can: give a number');
    // A stopped process would wake with the old speed, and run ahead of all others before it heard of the new.
    const held = [...this.progress].flatMap(([node, { hold }]) => (hold === 'none' ? [] : node));
    if (speed < this.speed && held.length > 0 && this.fleet.stallIsPause)
      throw new InputError(
        `the run cannot slow down during the pause of ${nodesCalled(held, this.plan.network.names)}`,
      );
    const nowMs = monotonicMs();
    if (nowMs > this.epochMs!) this.epochMs = nowMs - ((nowMs - this.epochMs!) * this.speed) / speed;
    this.speed = speed;
    for (const node of this.progress.keys()) this.go(node);
    this.arm();
    this.wake();
  }

  /** A fault is recorded when it is really done, a little after it was due. */
  timeOf(dueNs: TrueNs): TrueNs {
    return Math.min(Math.max(dueNs, this.nowNs), this.plan.durationNs - 1);
  }

  started(node: number, bootNs: TrueNs): void {
    this.progress.set(node, { reachedNs: Math.min(bootNs, this.nowNs), silentMs: 0, hold: 'none', resumedNs: 0 });
    if (this.epochMs === undefined) return;
    this.go(node);
    this.arm();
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
    // A process that was stopped has much to catch up on, which is no fault of the host.
    if (state.hold !== 'none' || state.reachedNs < state.resumedNs) report.lagMs = report.dropped = report.late = 0;
    if (report.stalledUntilNs > 0 && state.hold === 'none') this.stall(node, state);
    if (state.hold === 'stalled') {
      this.injector?.recordOutside({ kind: 'resume', nodes: [node] }, report.stalledUntilNs || this.nowNs);
    }
    state.reachedNs = report.reachedNs;
    state.silentMs = 0;
  }

  deathOf(): TrueNs {
    return this.timeOf(0);
  }

  async catchUp(): Promise<TrueNs> {
    return this.settledNs;
  }

  tick(): void {
    if (this.epochMs === undefined) return;
    if (monotonicMs() - this.armedMs >= TRIGGER_EVERY_MS) this.arm();
    const { timeoutS } = this.fleet;
    for (const [node, state] of this.progress) {
      if (state.hold !== 'none') continue;
      state.silentMs += TICK_MS;
      if (state.silentMs > STALL_MS + TICK_MS && this.fleet.isStopped?.(node)) this.stall(node, state);
      else if (state.silentMs >= timeoutS * 1000) {
        throw new RunError(`${nodesCalled([node], this.plan.network.names)} hung: no report for ${timeoutS} s`);
      }
    }
  }

  wake(): void {
    this.endSleep?.();
  }

  stop(): void {
    this.stopped = true;
    this.wake();
  }

  private stall(node: number, state: NodeProgress): void {
    // Its last report may be from before a scripted pause ended, and this pause must come after that end.
    const atNs = Math.min(Math.max(state.reachedNs, state.resumedNs), this.plan.durationNs - 1);
    this.injector?.recordOutside({ kind: 'pause', nodes: [node], forNs: this.plan.durationNs - atNs }, atNs);
    state.hold = 'stalled';
  }

  private go(node: number): void {
    const { speed, fleet } = this;
    fleet.go(node, { epochMs: this.epochMs!, speed, endNs: endOfRun(this.plan), stallIsPause: fleet.stallIsPause });
  }

  private arm(): void {
    this.armedMs = monotonicMs();
    this.fleet.arm(triggerThrough(this.plan, this.nowNs + TRIGGER_AHEAD_MS * this.speed * 1e6));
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
