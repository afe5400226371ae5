import { microseconds } from '../../base/numbers.ts';
import { changesReach, type Observer, type Readings, type RunEvent } from '../../events/events.ts';
import { type Reach, reachOf } from '../../network/reach.ts';
import type { World } from '../../network/world.ts';
import { ErrorHistory } from './error-history.ts';
import { errorToRoot } from '../../events/clock-errors.ts';
import { Stability } from './stability.ts';
import type { BasePlan } from '../../network/base-plan.ts';

/** A row of stability.csv. */
export interface StabilityRow {
  tauS: number;
  mtieUs: number | null;
  tdevUs: number | null;
}

/** node-errors.json. The first trigger is at `everyS`. */
export interface NodeErrorsFile {
  everyS: number;
  triggersPerValue: number;
  nodes: { name: string; errorsUs: (number | null)[] }[];
}

/** Follows each node's error to its root, for the heat map, MTIE and TDEV. Only a run with a folder pays for it. */
export class NodeErrors implements Observer {
  private readonly history: ErrorHistory;
  private readonly stability: Stability;
  private reach: Reach | undefined;

  /** `world` is kept up to date by the caller. `onErrors` gets each trigger's errors in ns, with NaN for none. */
  constructor(
    private readonly plan: Pick<BasePlan, 'everyNs' | 'warmupNs' | 'durationNs'>,
    private readonly world: World,
    private readonly onErrors?: (errorsNs: readonly number[]) => void,
  ) {
    const nodes = world.network.names.length;
    this.history = new ErrorHistory(nodes);
    this.stability = new Stability(nodes, (plan.durationNs - plan.warmupNs) / plan.everyNs + 1);
  }

  observe(event: RunEvent): void {
    if (event.type === 'probe') this.probe(event.atNs, event.readings);
    else if (changesReach(event, this.reach)) this.reach = undefined;
  }

  overTime(): NodeErrorsFile {
    const { history, plan, world } = this;
    return {
      everyS: plan.everyNs / 1e9,
      triggersPerValue: history.triggersPerStretch,
      nodes: world.network.names.map((name, node) => ({ name, errorsUs: history.of(node).map(microseconds) })),
    };
  }

  stabilityRows(): StabilityRow[] {
    return this.stability.results().map(({ m, mtie, tdev }) => ({
      tauS: (m * this.plan.everyNs) / 1e9,
      mtieUs: microseconds(mtie),
      // TDEV is an average, and can be well below the readings' resolution of 1 ns.
      tdevUs: tdev === null ? null : Number((tdev / 1000).toPrecision(7)),
    }));
  }

  private probe(atNs: number, readings: Readings): void {
    const reach = (this.reach ??= reachOf(this.world));
    const errorsNs = this.world.network.names.map((_, node) => errorToRoot(reach, readings, node) ?? Number.NaN);
    this.history.add(errorsNs);
    this.onErrors?.(errorsNs);
    if (atNs < this.plan.warmupNs) return;
    // A root against itself is no measurement, and would make a network with no follower look perfect.
    this.stability.add(errorsNs.map((errorNs, node) => (readings[node]?.root === node ? Number.NaN : errorNs)));
  }
}
