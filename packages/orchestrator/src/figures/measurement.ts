import { mean } from 'simple-statistics';
import { ALL_FIGURES, type FigureValues } from './figures.ts';
import type { Change, Meter, Run } from './kinds/figure.ts';
import { Coverage } from './kinds/coverage.ts';
import { type Expectation, judge } from './expectations.ts';
import {
  changesReach,
  type Observer,
  type Readings,
  type RunEvent,
  type RunFacts,
  type Sample,
  updateWorld,
} from '../events/events.ts';
import { type Reach, reachOf } from '../network/reach.ts';
import { TimeSteps } from '../events/time-steps.ts';
import type { TrueNs } from '@floodlab/node-agent';
import { World } from '../network/world.ts';
import { countSynced, globalErrorOf, localErrorOf, worstNode } from '../events/clock-errors.ts';
import { kindOf } from '../faults/faults.ts';

/** Turns the stream of a run into its figures. Errors come from the trigger's readings alone. */
export class Measurement implements Observer, Run {
  readonly world: World;
  readonly coverage: Coverage;
  private readonly steps: TimeSteps;
  private readonly meters: Meter<object>[];
  private cachedReach: Reach | undefined;

  /** `emit` puts each sample, and at the end any warnings, into the stream. */
  constructor(
    readonly plan: Run['plan'],
    readonly emit: (event: RunEvent) => void,
  ) {
    this.world = new World(plan.network);
    this.coverage = new Coverage(plan.network.names, plan.everyNs, plan.periodNs);
    this.steps = new TimeSteps(plan.everyNs);
    this.meters = ALL_FIGURES.map((figure) => figure.meter(this));
  }

  observe(event: RunEvent): void {
    const { type } = event;
    if (type === 'probe') this.probe(event.atNs, event.readings);
    else if (type === 'fault' || type === 'boot' || type === 'root' || type === 'pause-reading') this.change(event);
    else if (type === 'ended') {
      for (const message of this.meters.map((meter) => meter.finish?.()))
        if (message) this.emit({ type: 'warning', message });
    }
  }

  summarise(facts: RunFacts): FigureValues & { measuredS: number; expectations: Expectation[] } {
    const values: FigureValues = Object.assign({}, ...this.meters.map((meter) => meter.values(facts)));
    return { measuredS: this.world.probedNs / 1e9, ...values, expectations: judge(values, this, facts.complete) };
  }

  reach(): Reach {
    return (this.cachedReach ??= reachOf(this.world));
  }

  private change(event: Change): void {
    if (event.type === 'fault' && kindOf(event.fault).isIdle?.(this.world)) return;
    if (event.type === 'boot') this.steps.forget(event.node);
    if (event.type === 'pause-reading') this.steps.atPause(event.node, event.reading, event.begins);
    for (const meter of this.meters) meter.before?.(event);
    updateWorld(this.world, event);
    if (changesReach(event, this.cachedReach)) this.cachedReach = undefined;
    for (const meter of this.meters) meter.after?.(event);
  }

  private probe(atNs: TrueNs, readings: Readings): void {
    this.world.probedNs = atNs;
    const reach = this.reach();
    const live = readings.filter(Boolean).length;
    const sample: Sample = {
      type: 'sample',
      atNs,
      globalErrorNs: globalErrorOf(reach, readings),
      localErrorNs: localErrorOf(reach, readings),
      live,
      synced: countSynced(reach, readings, live),
      roots: this.world.roots(),
      worstNode: worstNode(reach, readings),
      ...this.delays(readings),
    };
    const stepsNs = readings.map((reading, node) => this.steps.atTrigger(node, reading));
    const probe = { atNs, readings, reach, sample, stepsNs };
    for (const meter of this.meters) meter.trigger?.(probe);
    if (atNs >= this.plan.warmupNs) {
      this.coverage.add(reach, readings, sample);
      for (const meter of this.meters) meter.measure?.(probe);
    }
    this.emit(sample);
  }

  private delays(readings: Readings): Pick<Sample, 'delayEstimateNs' | 'delayTrueNs'> {
    const { links, network } = this.world;
    const estimates: number[] = [];
    const truths: number[] = [];
    for (let node = 0; node < readings.length; node++) {
      const reading = readings[node];
      if (!reading || Number.isNaN(reading.delayNs)) continue;
      estimates.push(reading.delayNs);
      for (const index of network.incoming[node]!)
        if (links[index]!.from === reading.parent) truths.push(links[index]!.delayNs);
    }
    const meanOf = (values: number[]): number | null => (values.length > 0 ? mean(values) : null);
    return { delayEstimateNs: meanOf(estimates), delayTrueNs: meanOf(truths) };
  }
}
