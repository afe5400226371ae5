import { setTimeout } from 'node:timers/promises';
import { NOBODY, type Report, startOf, type TrueNs } from '@floodlab/node-agent';
import { type AirStatus, monotonicMs } from '@floodlab/node-agent/agent';
import { InputError, RunError } from '../base/errors.ts';
import { actionSchema } from '../scenario/schema/event-schema.ts';
import { validate } from '../base/fields.ts';
import type { Plan } from '../scenario/plan/plan.ts';
import { formatDuration } from '../base/units.ts';
import { faultInWarmup } from '../scenario/plan/warnings.ts';
import { FaultInjector } from './injector/injector.ts';
import { interferenceGraphOf } from './fleets/interference-graph.ts';
import { type Observer, type RunEvent, type RunFacts, type TimedEvent, updateWorld } from '../events/events.ts';
import { AttachedFleet } from './fleets/attached-fleet.ts';
import { type Fleet, type FleetListener, NodeError } from './fleets/fleet.ts';
import { InlineFleet } from './fleets/inline-fleet.ts';
import { ProcessFleet } from './fleets/process-fleet.ts';
import { HostWatch } from './host-watch.ts';
import type { Mode } from './fleets/mode.ts';
import type { Scheduler } from './scheduler/scheduler.ts';
import { RealTime } from './scheduler/real-time.ts';
import { VirtualTime } from './scheduler/virtual-time.ts';
import { ProtocolWatch } from '../events/protocol-watch.ts';
import { Sequencer } from '../events/sequencer.ts';
import { TICK_MS } from '../base/watchdog.ts';
import { World } from '../network/world.ts';
import { LinkWatch } from './outside/link-watch.ts';
import { OutsideFaults } from './outside/outside-faults.ts';
import { clockTime } from '../base/format.ts';
import { nodesCalled } from '../base/words.ts';

/** How long the healthy nodes get to report, after one has failed. */
const SALVAGE_MS = 3000;

export interface Ending {
  /** Undefined if the run never got past start-up. */
  facts: RunFacts | undefined;
  /** Why the run broke, if it did. */
  error?: unknown;
}

/** One run. It ties fleet, scheduler and faults together, and tells its observers what happens. */
export class Session implements FleetListener {
  /** The network as of the event that observers are being told of. */
  readonly world: World;
  /** Hears each node's reports as they come, for the live page's counts. */
  onReport: ((node: number, report: Report) => void) | undefined;
  private readonly observers: Observer[] = [];
  private readonly fleet: Fleet;
  private readonly scheduler: Scheduler;
  private readonly sequencer: Sequencer;
  private readonly injector: FaultInjector;
  private readonly host: HostWatch;
  private readonly protocol: ProtocolWatch;
  /** Only for attached agents in real time. */
  private readonly outside: { links: LinkWatch; faults: OutsideFaults } | undefined;
  /** The nodes without whose reports the run is going on. */
  private readonly unmeasured = new Set<number>();
  private readonly warnings: string[] = [];
  private warnedOfWarmup = false;
  private failure: unknown;
  private state: 'starting' | 'running' | 'over' = 'starting';
  private cutShort: (reason: { error?: unknown }) => void = () => {};

  constructor(
    readonly plan: Plan,
    readonly mode: Mode,
  ) {
    const interference = interferenceGraphOf(plan);
    this.world = new World(plan.network);
    this.fleet =
      mode.fleet === 'inline'
        ? new InlineFleet(plan, interference, this)
        : new (mode.fleet === 'process' ? ProcessFleet : AttachedFleet)(plan, interference, mode, this);
    if (mode.fleet === 'attach' && mode.time === 'real') {
      const faults = new OutsideFaults(this.world, (fault, atNs) =>
        this.publish({ type: 'fault', atNs, fault, origin: 'outside' }),
      );
      const links = new LinkWatch(plan.network, (change) => change.atNs < plan.durationNs && faults.add(change));
      this.outside = { links, faults };
    }
    const network = this.outside && { links: this.outside.links, gaveUpOn: this.gaveUpOn.bind(this) };
    this.scheduler =
      mode.time === 'virtual'
        ? new VirtualTime(plan, this.fleet, interference, () => this.settle())
        : new RealTime(plan, this.fleet, mode.speed, network);
    this.sequencer = new Sequencer(plan.network.names.length, plan.everyNs, (event) => this.pass(event));
    const warn = (message: string): void => this.emit({ type: 'warning', message });
    this.injector = new FaultInjector(plan, mode, this.fleet, this.sequencer, this.scheduler, warn);
    this.protocol = new ProtocolWatch(warn);
    this.host = new HostWatch(plan, mode, this.fleet, this);
  }

  /** Before `run`. */
  attach(observer: Observer): void {
    this.observers.push(observer);
    this.sequencer.withFrames ||= observer.wantsFrames === true;
  }

  /** Never rejects, and leaves no process or socket behind. An abort ends it with the results so far. */
  async run(signal?: AbortSignal): Promise<Ending> {
    const startedAt = new Date().toISOString();
    const cut = new Promise<{ error?: unknown }>((resolve) => {
      this.cutShort = resolve;
    });
    const abort = (): void => this.cutShort({});
    signal?.addEventListener('abort', abort);
    const ticker = setInterval(() => this.guarded(() => this.tick()), TICK_MS);
    const played = signal?.aborted ? Promise.resolve({}) : this.play().catch((error: unknown) => ({ error }));
    const end: { error?: unknown; complete?: boolean } = await Promise.race([cut, played]);
    const begun = this.state === 'running';
    clearInterval(ticker);
    signal?.removeEventListener('abort', abort);
    this.scheduler.stop();
    if (begun && end.error instanceof NodeError) await this.salvage(end.error);
    else this.guarded(() => this.settle());
    if (end.complete) this.protocol.warnOfIgnored(this.plan.scenario);
    this.state = 'over';
    this.emit({ type: 'ended' });
    const host = await this.host.finish(this.sequencer.releasedNs);
    await this.fleet.close();
    // An observer can fail on the very last rows, as when the disk is full.
    const error = end.error ?? this.failure;
    const facts = {
      complete: end.complete === true && !error,
      startedAt,
      frames: this.host.frames,
      host,
      warnings: this.warnings,
    };
    return { facts: begun ? facts : undefined, error };
  }

  /** Does an event of a scenario, less its `at`, at the first chance. Throws an InputError if it cannot happen. */
  act(action: unknown): void {
    this.mustBeRunning();
    this.injector.request(validate(actionSchema, action));
    this.scheduler.wake();
  }

  /** Null for as fast as it can. */
  get speed(): number | null {
    return this.scheduler.speed;
  }

  /** Throws an InputError if it cannot be done. */
  setSpeed(speed: number | null): void {
    this.mustBeRunning();
    if (this.mode.stamps === 'host') throw new InputError('--stamps host needs a speed of 1');
    this.scheduler.setSpeed(speed);
  }

  get paused(): boolean {
    return this.scheduler.paused;
  }

  /** Throws an InputError if it cannot be done. */
  setPaused(paused: boolean): void {
    this.mustBeRunning();
    this.scheduler.setPaused(paused);
  }

  nowNs(): TrueNs {
    return Math.min(this.scheduler.nowNs, this.plan.durationNs);
  }

  report(node: number, report: Report): void {
    if (this.state !== 'running') return;
    if (this.unmeasured.delete(node))
      this.sequencer.add({ type: 'root', atNs: 0, node, root: this.injector.world.rootOf[node]! });
    for (const { root } of report.roots) this.injector.world.rootOf[node] = root;
    this.sequencer.addReport(node, report);
    this.scheduler.report(node, report);
    this.host.count(report, this.speed ?? 0);
    this.protocol.note(report);
    this.onReport?.(node, report);
  }

  airStatus(node: number, status: AirStatus): void {
    if (this.state === 'running') this.outside?.links.add(node, status);
  }

  lost(node: number): void {
    if (this.state !== 'over')
      this.injector.recordOutside({ kind: 'kill', nodes: [node] }, this.scheduler.deathOf(node));
  }

  returned(node: number): void {
    this.injector.rejoin(node);
    this.scheduler.wake();
  }

  failed(error: unknown): void {
    this.failure ??= error;
    this.cutShort({ error });
  }

  emit(event: RunEvent): void {
    if (event.type === 'warning') this.warnings.push(event.message);
    for (const observer of this.observers) this.guarded(() => observer.observe(event));
  }

  private mustBeRunning(): void {
    if (this.state !== 'running')
      throw new InputError(`the run is ${this.state === 'over' ? 'over' : 'still starting'}`);
  }

  private async play(): Promise<{ complete: true }> {
    for (const message of this.plan.warnings) this.emit({ type: 'warning', message });
    await this.injector.startAll();
    if (this.state === 'over') throw new RunError('the run has ended');
    this.state = 'running';
    this.host.started(monotonicMs());
    this.emit({ type: 'started' });
    await this.scheduler.run(this.injector);
    return { complete: true };
  }

  /** Keeps the rows up to a node's failure, and the log through it. */
  private async salvage({ nodes, report }: NodeError): Promise<void> {
    const { scheduler, sequencer } = this;
    const settledNs = scheduler.settledNs;
    // Its last frames reached nobody, so what others would do after the first of them is not known.
    const reachedNs = report && Math.min(report.reachedNs, ...report.frames.map(startOf));
    if (report) sequencer.addReport(nodes[0]!, { ...report, frames: [] });
    const caughtUp = scheduler.catchUp(nodes, reachedNs).catch(() => settledNs);
    const timeout = new AbortController();
    const untilNs = await Promise.race([caughtUp, setTimeout(SALVAGE_MS, settledNs, timeout)]);
    timeout.abort();
    scheduler.stop();
    sequencer.release(untilNs);
    sequencer.releaseLog(report?.reachedNs ?? untilNs);
  }

  private tick(): void {
    this.scheduler.tick();
    this.settle();
    this.host.tick();
    this.emit({ type: 'progress', atNs: this.nowNs() });
  }

  private settle(): void {
    if (this.state === 'running') this.sequencer.release(this.scheduler.settledNs);
  }

  private gaveUpOn(node: number, sinceNs: TrueNs): void {
    const [who, since] = [nodesCalled([node], this.plan.network.names), clockTime(sinceNs / 1e9)];
    const message = `The control connection to ${who} went down at ${since} and stayed down, so the figures lack its readings from then until it was back.`;
    this.emit({ type: 'warning', message });
    // A follower may have chosen another root since, and must not count as waiting for one. A root goes on leading.
    if (this.injector.world.rootOf[node] === node) return;
    this.unmeasured.add(node);
    this.sequencer.add({ type: 'root', atNs: sinceNs - 1, node, root: NOBODY });
  }

  private pass(event: TimedEvent): void {
    this.outside?.faults.before(event.atNs);
    this.publish(event);
    this.outside?.faults.after(event);
  }

  private publish(event: TimedEvent): void {
    const { world } = this;
    if (!this.protocol.admits(event)) return;
    updateWorld(world, event);
    if (event.type === 'probe') {
      // In real time a node can take a reading between a fault and the news of it.
      for (const node of event.readings.keys()) if (world.state(node) !== 'up') event.readings[node] = undefined;
    }
    if (event.type === 'fault') this.warnOf(event);
    this.emit(event);
  }

  /** The scenario's own faults are warned of before the run. */
  private warnOf({ fault, origin, atNs }: Extract<TimedEvent, { type: 'fault' }>): void {
    const { warmupNs, scenario } = this.plan;
    if (origin === 'scenario' || fault.kind === 'resume' || atNs >= warmupNs || this.warnedOfWarmup) return;
    this.warnedOfWarmup = true;
    this.emit({ type: 'warning', message: faultInWarmup(formatDuration(atNs), scenario.measure.warmup) });
  }

  private guarded(act: () => void): void {
    try {
      act();
    } catch (error) {
      this.failed(error);
    }
  }
}
