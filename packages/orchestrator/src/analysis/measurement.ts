import type { TrueNs } from '@floodlab/node-agent';
import { mean } from 'simple-statistics';
import { VERSION } from '../base/package-files.ts';
import {
  isTimed,
  type Observer,
  type Readings,
  type RunEvent,
  type Sample,
  type TimedEvent,
} from '../events/events.ts';
import { World } from '../events/world.ts';
import type { Plan } from '../scenario/plan/plan.ts';
import { nodesCalled } from '../base/words.ts';
import { Convergence } from './figures/convergence.ts';
import { Coverage, countSynced } from './figures/coverage.ts';
import {
  ErrorByHop,
  errorWithin,
  globalError,
  localError,
  trueTimeError,
  withoutTriggerError,
  worstNode,
} from './figures/errors.ts';
import { EnergyMeter } from './figures/energy.ts';
import { judge } from './expectations.ts';
import { Failovers } from './figures/failovers.ts';
import { hasRivals, Leadership } from './figures/leadership.ts';
import { isServed, type Reach, reachOf } from '../events/reach.ts';
import { Invariants } from './invariants/invariants.ts';
import { Replay } from './replay.ts';
import { Splits } from './figures/splits.ts';
import { SpreadMeter } from './figures/spread.ts';
import type { RunFacts, Summary } from '../events/summary.ts';
import { TimeSteps } from './figures/time-steps.ts';
import { larger, microseconds } from '../base/numbers.ts';

/** Turns the stream of a run into its figures. Errors come from the trigger's readings alone. */
export class Measurement implements Observer {
  private readonly world: World;
  private readonly global = new SpreadMeter();
  private readonly exact = new SpreadMeter();
  private readonly network = new SpreadMeter();
  private readonly splits: Splits;
  private readonly energy: EnergyMeter;
  private readonly local = new SpreadMeter();
  private readonly trueTime = new SpreadMeter();
  private readonly byHop = new ErrorByHop();
  private readonly steps: TimeSteps;
  private readonly failovers: Failovers;
  private readonly convergence: Convergence;
  private readonly coverage: Coverage;
  private readonly leadership: Leadership;
  private readonly invariants: Invariants;
  private readonly replay: Replay;
  private maxStepNs: number | null = null;
  private latest: Sample | undefined;
  private reachedNs: TrueNs = 0;
  private cachedReach: Reach | undefined;

  /** `emit` puts each sample, and at the end any warnings, into the stream. */
  constructor(
    private readonly plan: Plan,
    private readonly emit: (event: RunEvent) => void,
  ) {
    const { network, everyNs, periodNs } = plan;
    this.world = new World(network);
    this.steps = new TimeSteps(everyNs);
    this.failovers = new Failovers(this.world, periodNs);
    this.convergence = new Convergence(plan, this.world);
    this.coverage = new Coverage(network.names, everyNs, periodNs);
    this.splits = new Splits(this.world);
    this.leadership = new Leadership(periodNs);
    this.invariants = new Invariants(plan, this.world);
    this.energy = new EnergyMeter(plan);
    this.replay = new Replay(plan);
  }

  observe(event: RunEvent): void {
    if (event.type === 'ended') this.finish();
    if (!isTimed(event) || event.type === 'frame' || event.type === 'log' || event.type === 'record') return;
    const { atNs } = event;
    this.reachedNs = atNs;
    this.failovers.advance(atNs);
    if (event.type === 'probe') return this.emit(this.probe(atNs, event.readings));
    if (event.type === 'pause-reading' || event.type === 'boot') this.energy.interrupt(event.node);
    if (event.type === 'pause-reading') this.steps.atPause(event.node, event.reading, event.begins);
    else if (event.type === 'fault') this.fault(event);
    else {
      if (event.type === 'boot') {
        this.steps.forget(event.node);
        this.invariants.boot(atNs, event.node);
      } else this.invariants.rootChange(atNs, event.node, event.root);
      this.world.observe(event);
      if (event.type === 'boot' || this.cachedReach?.overlapping) this.cachedReach = undefined;
    }
    if (this.failovers.pending) this.failovers.check(atNs, this.reach());
  }

  summarise({ complete, startedAt, frames, host, warnings }: RunFacts): Summary {
    const { plan, coverage, latest, world } = this;
    const { names } = plan.network;
    const figures = {
      format: 1 as const,
      version: VERSION,
      name: plan.name,
      startedAt,
      scenario: this.replay.scenario(this.reachedNs),
      inputs: {},
      complete,
      measuredS: (latest?.atNs ?? 0) / 1e9,
      nodes: names.length,
      globalErrorUs: this.global.inMicroseconds(),
      exactGlobalErrorUs: plan.stamping ? this.exact.inMicroseconds() : null,
      networkErrorUs: this.network.inMicroseconds(),
      localErrorUs: this.local.inMicroseconds(),
      errorByHopUs: this.byHop.meansNs().map(microseconds),
      trueTimeErrorUs: plan.scenario.protocol.externalClock ? this.trueTime.inMicroseconds() : null,
      maxTimeStepUs: microseconds(this.maxStepNs),
      syncedFraction: coverage.syncedFraction,
      measuredFraction: coverage.measuredFraction,
      splitFraction: this.splits.fraction,
      rivalRootsFraction: this.leadership.rivalRootsFraction,
      orphanedFraction: this.leadership.orphanedFraction,
      convergedAfterPeriods: this.convergence.periods,
      delayEstimateUs: microseconds(latest?.delayEstimateNs ?? null),
      frames,
      energy: this.energy.summarise(),
      roots: world.roots().map((node) => names[node]!),
      failovers: this.failovers.list(),
      violations: this.invariants.violations,
      judgedByInvariant: this.invariants.judged(coverage.triggers),
      warnings,
      host,
    };
    const orphans = world.nodesThatAre('up').filter((node) => !isServed(world, this.reach(), node));
    const unserved = orphans.length > 0 ? `no root in reach leads ${nodesCalled(orphans, names)}` : undefined;
    const expectations = judge(figures, { share: (of) => coverage.share(of), gap: coverage.gap(), unserved });
    return { ...figures, expectations };
  }

  private finish(): void {
    this.emit({ type: 'energy', nodes: this.energy.byNode() });
    const gap = this.coverage.gap();
    for (const message of [
      gap && `The error figures prove little: ${gap}.`,
      this.splits.warning,
      this.leadership.warning,
      this.invariants.warning,
    ]) {
      if (message) this.emit({ type: 'warning', message });
    }
  }

  private fault(event: Extract<TimedEvent, { type: 'fault' }>): void {
    const { fault, atNs, origin } = event;
    this.replay.add(fault, atNs, origin);
    if (fault.kind === 'heal' && !this.world.isPartitioned) return;
    const before = this.reach();
    const rootsBefore = this.failovers.rootsBefore(before);
    this.world.observe(event);
    this.cachedReach = undefined;
    this.failovers.afterFault(atNs, this.reach(), rootsBefore);
    this.convergence.afterFault();
    this.leadership.afterFault(atNs);
    this.invariants.afterFault(atNs, fault, before);
  }

  private probe(atNs: TrueNs, readings: Readings): Sample {
    const reach = this.reach();
    const stepsNs = readings.map((reading, node) => this.steps.atTrigger(node, reading));
    const live = readings.filter(Boolean).length;
    const sample: Sample = {
      type: 'sample',
      atNs,
      globalErrorNs: globalError(reach, readings),
      localErrorNs: localError(reach, readings),
      live,
      synced: countSynced(reach, readings, live),
      roots: this.world.roots(),
      worstNode: worstNode(reach, readings),
      ...this.delays(readings),
    };
    const rivals = hasRivals(sample.roots, reach);
    this.failovers.measure(atNs, reach, readings, stepsNs);
    this.invariants.probe(atNs, reach, readings, stepsNs);
    this.convergence.add(sample, rivals);
    this.maxStepNs = stepsNs.reduce(larger, this.maxStepNs);
    if (atNs >= this.plan.warmupNs) {
      this.global.add(sample.globalErrorNs);
      this.network.add(reach.parts.length > 1 ? errorWithin(reach.parts.flat(), readings) : sample.globalErrorNs);
      this.splits.add(reach);
      if (this.plan.stamping) this.exact.add(globalError(reach, withoutTriggerError(readings)));
      this.energy.add(readings);
      this.local.add(sample.localErrorNs);
      if (this.plan.scenario.protocol.externalClock)
        this.trueTime.add(trueTimeError(readings, this.world.referenceAheadNs));
      this.byHop.add(reach, readings);
      this.coverage.add(reach, readings, sample);
      this.leadership.add(atNs, reach, readings, rivals);
    }
    this.latest = sample;
    return sample;
  }

  private delays(readings: Readings): Pick<Sample, 'delayEstimateNs' | 'delayTrueNs'> {
    const { links, network } = this.world;
    const estimates: number[] = [];
    const truths: number[] = [];
    for (let node = 0; node < readings.length; node++) {
      const reading = readings[node];
      if (!reading || Number.isNaN(reading.delayNs)) continue;
      estimates.push(reading.delayNs);
      for (const place of network.incoming[node]!)
        if (links[place]!.from === reading.parent) truths.push(links[place]!.delayNs);
    }
    const meanOf = (values: number[]): number | null => (values.length > 0 ? mean(values) : null);
    return { delayEstimateNs: meanOf(estimates), delayTrueNs: meanOf(truths) };
  }

  private reach(): Reach {
    return (this.cachedReach ??= reachOf(this.world));
  }
}
