import type { Report, TrueNs } from '@floodlab/node-agent';
import type { Plan } from '../../scenario/plan/plan.ts';
import type { FaultInjector, FaultHooks } from '../injector/injector.ts';

/** What advances a run: conservative scheduling in virtual time, or the host's clock. */
export interface Scheduler extends FaultHooks {
  /** Roughly how far the run has got. */
  readonly nowNs: TrueNs;
  /** Every running node has reported all that it did before this time. */
  readonly settledNs: TrueNs;
  /** True time over the host's time. Null for as fast as it can. */
  readonly speed: number | null;
  /** From now on. Throws an InputError if it cannot be done. */
  setSpeed(speed: number | null): void;
  readonly paused: boolean;
  /** Holds the whole run, or lets it go on. Throws an InputError if it cannot be done. */
  setPaused(paused: boolean): void;
  /** Resolves at the end of the run. */
  run(injector: FaultInjector): Promise<void>;
  report(node: number, report: Report): void;
  /** When a node that has just been killed from outside died. */
  deathOf(node: number): TrueNs;
  /** After `nodes` have failed: brings the rest up to them, and returns how far all have then reported. */
  catchUp(nodes: number[], reachedNs: TrueNs | undefined): Promise<TrueNs>;
  /** Called every TICK_MS. Throws if a node hangs. */
  tick(): void;
  /** A new fault has been scheduled. */
  wake(): void;
  stop(): void;
}

/** One past the duration, so that a trigger at the very end is read. */
export function endOfRun(plan: Plan): TrueNs {
  return plan.durationNs + 1;
}
