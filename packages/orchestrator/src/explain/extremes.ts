import type { TrueNs } from '@floodlab/node-agent';
import { TimeSteps } from '../events/time-steps.ts';
import type { Plan } from '../scenario/plan/plan.ts';
import { changesReach, type Observer, type Readings, type RunEvent } from '../events/events.ts';
import { type Reach, reachOf } from '../network/reach.ts';
import type { World } from '../network/world.ts';

/** A trigger and a node, and for an error between two nodes the other. */
export interface Extreme {
  atNs: TrueNs;
  node: number;
  other?: number;
  size: number;
}

type Figure = 'step' | 'local' | 'trueTime' | 'split' | 'unsynced';

/** Finds when and where a run's figures had their worst values, which its summary does not say. */
export class Extremes implements Observer {
  /** `split` is the largest error between parts. `unsynced` ends a node's longest stretch unsynced, or alone. */
  readonly worst: Partial<Record<Figure, Extreme>> = {};
  splitTriggers = 0;
  private readonly steps: TimeSteps;
  /** By address: for how many triggers in a row. */
  private readonly unsynced: number[] = [];
  private reach: Reach | undefined;

  constructor(
    private readonly plan: Plan,
    private readonly world: World,
  ) {
    this.steps = new TimeSteps(plan.everyNs);
  }

  observe(event: RunEvent): void {
    if (changesReach(event, this.reach)) this.reach = undefined;
    if (event.type === 'boot') this.steps.forget(event.node);
    else if (event.type === 'pause-reading') this.steps.atPause(event.node, event.reading, event.begins);
    else if (event.type === 'probe') this.probe(event.atNs, event.readings);
  }

  private probe(atNs: TrueNs, readings: Readings): void {
    const offer = (figure: Figure, size: number | null, node: number, other?: number): void => {
      if (size !== null && size > (this.worst[figure]?.size ?? -1)) this.worst[figure] = { atNs, node, other, size };
    };
    for (const [node, reading] of readings.entries()) offer('step', this.steps.atTrigger(node, reading), node);
    if (atNs < this.plan.warmupNs) return;
    const { links, parts, partOf } = (this.reach ??= reachOf(this.world));
    if (parts.length > 1) this.splitTriggers++;
    const apartNs = (a: number, b: number): number | null =>
      readings[a]?.synced && readings[b]?.synced ? Math.abs(readings[a].logicalNs - readings[b].logicalNs) : null;
    for (const { from, to } of links) if (partOf[from] === partOf[to]) offer('local', apartNs(from, to), to, from);
    const main = parts[0]?.find((node) => readings[node]?.synced);
    for (const [node, reading] of readings.entries()) {
      const isAlone = parts.length > 1 && parts[partOf[node]!]?.length === 1 && node !== main;
      this.unsynced[node] = reading && (!reading.synced || isAlone) ? (this.unsynced[node] ?? 0) + 1 : 0;
      if (!reading) continue;
      if (this.unsynced[node] > 0) offer('unsynced', this.unsynced[node], node, main);
      if (reading.synced) offer('trueTime', Math.abs(reading.logicalNs - atNs - this.world.referenceAheadNs), node);
      if (main !== undefined && partOf[node] !== 0) offer('split', apartNs(node, main) ?? 0, node, main);
    }
  }
}
