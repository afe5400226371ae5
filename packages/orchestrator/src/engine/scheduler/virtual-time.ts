import { setTimeout } from 'node:timers/promises';
import type { Report, Trigger, TrueNs } from '@floodlab/node-agent';
import type { Plan } from '../../scenario/plan/plan.ts';
import { nodesCalled } from '../../base/words.ts';
import type { FaultInjector } from '../injector/injector.ts';
import type { InterferenceGraph } from '../fleets/interference-graph.ts';
import { type Fleet, NodeError } from '../fleets/fleet.ts';
import { TICK_MS } from '../../base/watchdog.ts';
import { ConservativeScheduler } from './conservative.ts';
import { endOfRun, type Scheduler } from './scheduler.ts';
import { type Fault, kindOf, nodesOf } from '../../faults/faults.ts';

// Each stretch costs every node a grant, and its readings wait in memory. These bound its length.
const MAX_READINGS = 20_000;
const MAX_TRIGGERS = 60;
const MAX_PERIODS = 20;
/** At a set speed, a stretch takes about this much of the host's time. */
const PACED_STRETCH_MS = 100;

/** Virtual time: runs the network in stretches, and plays faults between them, while every node stands still. */
export class VirtualTime implements Scheduler {
  speed: number | null = null;
  paused = false;
  private readonly scheduler: ConservativeScheduler;
  private barrierNs: TrueNs = 0;
  private silentMs = 0;
  private stopped = false;

  constructor(
    private readonly plan: Plan,
    private readonly fleet: Fleet,
    interference: InterferenceGraph,
    private readonly settled: () => void,
  ) {
    this.scheduler = new ConservativeScheduler(fleet, interference, plan.network.names);
  }

  get nowNs(): TrueNs {
    return Math.max(this.barrierNs, this.scheduler.frontNs);
  }

  get settledNs(): TrueNs {
    const { progress, frontNs } = this.scheduler;
    return progress.reduce((least, state) => (state.running ? Math.min(least, state.reachedNs) : least), frontNs);
  }

  async run(injector: FaultInjector): Promise<void> {
    const { plan } = this;
    const endNs = endOfRun(plan);
    const triggers = Math.min(MAX_TRIGGERS, Math.ceil(MAX_READINGS / plan.network.names.length));
    const stretchNs = Math.min(triggers * plan.everyNs, MAX_PERIODS * plan.periodNs);
    while (!this.stopped && this.barrierNs < endNs) {
      if (this.paused) {
        await setTimeout(PACED_STRETCH_MS);
        continue;
      }
      await injector.injectThrough(this.barrierNs);
      const [{ speed }, fromNs, fromMs] = [this, this.barrierNs, performance.now()];
      const lengthNs = Math.min(stretchNs, Math.ceil((speed ?? Infinity) * PACED_STRETCH_MS * 1e6));
      const nextNs = Math.min(fromNs + lengthNs, Math.max(injector.nextNs, this.barrierNs), endNs);
      this.fleet.arm(triggerThrough(plan, nextNs));
      await this.scheduler.advanceTo(nextNs);
      this.barrierNs = nextNs;
      this.settled();
      // Yield to the event loop. With every node dead or silent, nothing else would let signal handlers run.
      await new Promise((resolve) => setImmediate(resolve));
      if (speed !== null) await setTimeout(Math.max(0, fromMs + (nextNs - fromNs) / speed / 1e6 - performance.now()));
    }
  }

  /** It only waits between stretches, so the results stay the same. */
  setSpeed(speed: number | null): void {
    this.speed = speed;
  }

  /** It waits between stretches too. No node owes an answer there, so none can be taken for hung. */
  setPaused(paused: boolean): void {
    this.paused = paused;
  }

  timeOf(): TrueNs {
    return this.barrierNs;
  }

  started(node: number): void {
    this.scheduler.add(node);
  }

  applied(fault: Fault, _atNs: TrueNs, commanded: number[]): void {
    if (kindOf(fault).leaves === 'dead') for (const node of nodesOf(fault)) this.scheduler.remove(node);
    for (const node of commanded) this.scheduler.invalidate(node);
  }

  report(node: number, report: Report): void {
    this.silentMs = 0;
    this.scheduler.report(node, report);
  }

  /** The time that it had reached. It has sent nothing since, so no other node has seen it alive after that. */
  deathOf(node: number): TrueNs {
    return Math.max(this.barrierNs, this.scheduler.progress[node]!.reachedNs);
  }

  async catchUp(nodes: number[], reachedNs: TrueNs | undefined): Promise<TrueNs> {
    const { scheduler } = this;
    const untilNs = reachedNs ?? Math.min(...nodes.map((node) => scheduler.progress[node]!.reachedNs));
    for (const node of nodes) scheduler.remove(node);
    await scheduler.advanceTo(untilNs);
    return untilNs;
  }

  tick(): void {
    const { progress } = this.scheduler;
    const busy = [...progress.keys()].filter((node) => progress[node]!.busy);
    this.silentMs = busy.length > 0 ? this.silentMs + TICK_MS : 0;
    if (this.silentMs < this.fleet.timeoutS * 1000) return;
    const { names } = this.plan.network;
    throw new NodeError(`${nodesCalled(busy, names)} hung: no answer for ${this.fleet.timeoutS} s`, busy);
  }

  /** A request waits for the end of the stretch. */
  wake(): void {}

  stop(): void {
    this.stopped = true;
    this.scheduler.stop();
  }
}

/** The trigger for every instant up to `untilNs`, and at least for the first. */
function triggerThrough({ everyNs, durationNs }: Plan, untilNs: TrueNs): Trigger {
  return { everyNs, throughNs: Math.max(1, Math.floor(Math.min(untilNs, durationNs) / everyNs)) * everyNs };
}
