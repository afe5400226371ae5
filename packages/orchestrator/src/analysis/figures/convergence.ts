import type { TrueNs } from '@floodlab/node-agent';
import type { Sample } from '../../events/events.ts';
import type { World } from '../../events/world.ts';
import type { Plan } from '../../scenario/plan/plan.ts';
import { parseDuration } from '../../base/units.ts';
import { rounded } from '../../base/numbers.ts';

const HOLD_PERIODS = 10;

/** Finds the first trigger from which the network stays together for 10 periods, or until a fault or the end. */
export class Convergence {
  private readonly lastBootNs: TrueNs;
  private readonly belowNs: number;
  private sinceNs: TrueNs | undefined;
  private confirmed = false;

  constructor(
    private readonly plan: Plan,
    private readonly world: World,
  ) {
    this.lastBootNs = Math.max(...plan.bootsNs);
    this.belowNs = parseDuration(plan.scenario.measure.convergedBelow);
  }

  get periods(): number | null {
    return this.sinceNs === undefined ? null : rounded((this.sinceNs - this.lastBootNs) / this.plan.periodNs);
  }

  afterFault(): void {
    this.confirmed ||= this.sinceNs !== undefined;
  }

  add(sample: Sample, hasRivals: boolean): void {
    const { atNs, live, synced, globalErrorNs } = sample;
    if (this.confirmed || atNs < this.lastBootNs) return;
    const nodes = this.plan.network.names.length;
    // Nodes that each keep their own time have no error between them, and have not converged.
    const close = nodes === 1 || (globalErrorNs !== null && globalErrorNs < this.belowNs);
    if (synced < live || !close || hasRivals) this.sinceNs = undefined;
    // A node that is paused, or was killed just after the trigger, gave no reading. That proves nothing.
    else if (live === nodes - this.world.nodesThatAre('dead').length) this.sinceNs ??= atNs;
    this.confirmed = this.sinceNs !== undefined && atNs - this.sinceNs >= HOLD_PERIODS * this.plan.periodNs;
  }
}
