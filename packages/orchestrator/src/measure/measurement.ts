import type { TrueNs } from '@floodlab/node-agent';
import { mean } from 'simple-statistics';
import { VERSION } from '../package-files.ts';
import type { Sample, TimedEvent } from '../run/events.ts';
import type { World } from '../run/world.ts';
import type { Plan } from '../scenario/plan.ts';
import { parseDuration } from '../scenario/units.ts';
import { ErrorByHop, globalError, localError, type Readings, trueTimeError } from './errors.ts';
import { judge } from './expectations.ts';
import { Failovers } from './failovers.ts';
import { type Reach, reachOf } from './reach.ts';
import { Replay } from './replay.ts';
import { larger, microseconds, rounded, SpreadMeter } from './spread.ts';
import type { Summary } from './summary.ts';
import { TimeSteps } from './time-steps.ts';

/** Turns the stream of a run into its figures. Errors come from the trigger's readings alone. */
export class Measurement {
  readonly warnings: string[] = [];
  private readonly global = new SpreadMeter();
  private readonly local = new SpreadMeter();
  private readonly trueTime = new SpreadMeter();
  private readonly byHop = new ErrorByHop();
  private readonly steps = new TimeSteps();
  private readonly failovers: Failovers;
  private readonly replay: Replay;
  private readonly lastBootNs: TrueNs;
  private readonly convergedBelowNs: number;
  private readonly readings = { all: 0, synced: 0 };
  private maxStepNs: number | null = null;
  private convergedNs: TrueNs | undefined;
  private disturbed = false;
  private latest: Sample | undefined;
  private reachedNs: TrueNs = 0;
  private cached: { revision: number; reach: Reach } | undefined;

  /** `world` has taken in each event by the time that `observe` is called with it. */
  constructor(
    private readonly plan: Plan,
    private readonly world: World,
  ) {
    this.failovers = new Failovers(world, plan.periodNs);
    this.replay = new Replay(plan);
    this.lastBootNs = Math.max(...plan.bootsNs);
    this.convergedBelowNs = parseDuration(plan.scenario.measure.convergedBelow);
  }

  observe(event: TimedEvent): Sample | undefined {
    this.reachedNs = event.atNs;
    if (event.type === 'probe') return this.probe(event.atNs, event.readings);
    if (event.type === 'boot') this.steps.forget(event.node);
    if (event.type === 'fault') {
      this.disturbed = true;
      this.replay.add(event.fault, event.atNs, event.origin);
      this.failovers.afterFault(event.atNs, this.reach());
    }
    if (event.type !== 'frame' && this.failovers.pending) this.failovers.check(event.atNs, this.reach());
    return undefined;
  }

  summarise(complete: boolean, frames: Summary['frames'], host: Summary['host']): Summary {
    const { plan, readings, convergedNs, latest } = this;
    const { names } = plan.network;
    const figures = {
      format: 1 as const,
      version: VERSION,
      scenario: this.replay.scenario(this.reachedNs),
      complete,
      measuredS: (latest?.atNs ?? 0) / 1e9,
      nodes: names.length,
      globalErrorUs: this.global.inMicroseconds(),
      localErrorUs: this.local.inMicroseconds(),
      errorByHopUs: this.byHop.meansNs().map(microseconds),
      trueTimeErrorUs: plan.scenario.protocol.externalClock ? this.trueTime.inMicroseconds() : null,
      maxTimeStepUs: microseconds(this.maxStepNs),
      syncedFraction: readings.all > 0 ? readings.synced / readings.all : null,
      convergedAfterPeriods:
        convergedNs === undefined ? null : rounded((convergedNs - this.lastBootNs) / plan.periodNs),
      delayEstimateUs: microseconds(latest?.delayEstimateNs ?? null),
      frames,
      roots: this.world.roots().map((node) => names[node]!),
      failovers: this.failovers.list(),
      warnings: this.warnings,
      host,
    };
    return { ...figures, expectations: judge(figures) };
  }

  private probe(atNs: TrueNs, readings: Readings): Sample {
    const reach = this.reach();
    const stepsNs = this.steps.next(readings);
    const sample: Sample = {
      type: 'sample',
      atNs,
      globalErrorNs: globalError(reach, readings),
      localErrorNs: localError(reach, readings),
      live: readings.filter(Boolean).length,
      synced: readings.filter((reading) => reading?.synced).length,
      roots: this.world.roots(),
      ...this.delays(readings),
    };
    this.failovers.measure(atNs, reach, readings, stepsNs);
    if (!this.disturbed && atNs >= this.lastBootNs) {
      const together = sample.synced === sample.live && (sample.globalErrorNs ?? 0) < this.convergedBelowNs;
      if (!together) this.convergedNs = undefined;
      // In real time a node that is killed just after a trigger takes its reading with it, which proves nothing.
      else if (sample.live === readings.length) this.convergedNs ??= atNs;
    }
    if (atNs >= this.plan.warmupNs) {
      this.global.add(sample.globalErrorNs);
      this.local.add(sample.localErrorNs);
      if (this.plan.scenario.protocol.externalClock) this.trueTime.add(trueTimeError(readings));
      this.byHop.add(reach, readings);
      this.maxStepNs = stepsNs.reduce(larger, this.maxStepNs);
      this.readings.all += sample.live;
      this.readings.synced += sample.synced;
    }
    this.latest = sample;
    return sample;
  }

  private delays(readings: Readings): Pick<Sample, 'delayEstimateNs' | 'delayTrueNs'> {
    const { links, network } = this.world;
    const estimates: number[] = [];
    const truths: number[] = [];
    for (const [node, reading] of readings.entries()) {
      if (!reading || Number.isNaN(reading.delayNs)) continue;
      estimates.push(reading.delayNs);
      const place = network.incoming[node]!.find((each) => links[each]!.from === reading.parent);
      if (place !== undefined) truths.push(links[place]!.delayNs);
    }
    const meanOf = (values: number[]): number | null => (values.length > 0 ? mean(values) : null);
    return { delayEstimateNs: meanOf(estimates), delayTrueNs: meanOf(truths) };
  }

  private reach(): Reach {
    const { revision } = this.world;
    if (this.cached?.revision !== revision) this.cached = { revision, reach: reachOf(this.world) };
    return this.cached.reach;
  }
}
