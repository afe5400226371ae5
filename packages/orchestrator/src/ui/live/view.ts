import type { Report } from '@floodlab/node-agent';
import type { Observer, Readings, RunEvent } from '../../events/events.ts';
import type { Session } from '../../engine/session.ts';
import { isUsable } from '../../network/link-table.ts';
import { Downsampler } from '../charts/downsampler.ts';
import { ERROR_LIMITS, referenceOf } from '../charts/limits.ts';
import { parseDuration } from '../../base/units.ts';
import { journalEntry } from '../../events/journal.ts';
import { placeInTree } from '../../results/run-folder.ts';
import { type Moment, MomentFinder } from '../text/moments.ts';
import type { LiveNetwork, LiveNode, LiveState } from './api.ts';
import { microseconds } from '../../base/numbers.ts';
import { kindOf } from '../../faults/faults.ts';

const MAX_MOMENTS = 500;
const MAX_WARNINGS = 5;
const HISTORY_BUCKETS = 400;

/** Keeps the present state of a run for whoever asks. The run never waits for a reader, and nothing queues for one. */
export class LiveView implements Observer {
  private readonly history = { global: new Downsampler(HISTORY_BUCKETS), local: new Downsampler(HISTORY_BUCKETS) };
  private readonly finder = new MomentFinder();
  private readonly moments: Moment[] = [];
  private readonly warnings: string[] = [];
  private errors: Pick<LiveState, 'globalErrorUs' | 'localErrorUs'> = { globalErrorUs: null, localErrorUs: null };
  private readings: Readings = [];
  private errorsNs: readonly number[] = [];
  private readonly frames: LiveNode['frames'][];
  private started = false;
  private layoutChanged = false;
  /** Cached until the next event, so that more clients cost the run no more time. */
  private answers: { network?: Buffer; state?: Buffer } = {};

  constructor(
    private readonly session: Session,
    private readonly about: Pick<LiveNetwork, 'title' | 'folder'>,
  ) {
    this.frames = session.plan.network.names.map(() => ({
      sent: 0,
      received: 0,
      lost: 0,
      collided: 0,
      channelBusy: 0,
    }));
  }

  count(node: number, report: Report): void {
    const frames = this.frames[node]!;
    frames.sent += report.frames.length;
    for (const fate of ['received', 'lost', 'collided', 'channelBusy'] as const) frames[fate] += report[fate];
  }

  /** Each node's error to its root at a trigger, with NaN for none. */
  setErrors(errorsNs: readonly number[]): void {
    this.errorsNs = errorsNs;
  }

  setSpeed(speed: number | null): void {
    this.session.setSpeed(speed);
    this.answers.state = undefined;
  }

  setPaused(paused: boolean): void {
    this.session.setPaused(paused);
    this.answers.state = undefined;
  }

  observe(event: RunEvent): void {
    if (event.type === 'frame') return;
    this.answers.state = undefined;
    if (event.type === 'started') this.started = true;
    else if (event.type === 'warning') keepLast(this.warnings, event.message, MAX_WARNINGS);
    else if (event.type === 'fault') this.layoutChanged ||= kindOf(event.fault).redraws?.(event.fault) ?? false;
    else if (event.type === 'probe') this.readings = event.readings;
    else if (event.type === 'sample') {
      this.errors = {
        globalErrorUs: microseconds(event.globalErrorNs),
        localErrorUs: microseconds(event.localErrorNs),
      };
      this.history.global.add(event.atNs / 1e9, this.errors.globalErrorUs);
      this.history.local.add(event.atNs / 1e9, this.errors.localErrorUs);
    }
    const moment = this.finder.next(journalEntry(event, this.session.plan.network.names));
    if (moment) keepLast(this.moments, moment, MAX_MOMENTS);
  }

  json(what: 'network' | 'state'): Buffer {
    return (this.answers[what] ??= Buffer.from(
      `${JSON.stringify(what === 'state' ? this.state() : this.network())}\n`,
    ));
  }

  private network(): LiveNetwork {
    const { plan, mode } = this.session;
    const { names, positions, links, physical } = plan.network;
    const { expect, measure } = plan.scenario;
    const limits = Object.entries(expect).flatMap(([name, written]) =>
      name in ERROR_LIMITS && typeof written === 'string' ? { name, limit: parseDuration(written) / 1000 } : [],
    );
    return {
      ...this.about,
      durationS: plan.durationNs / 1e9,
      warmupS: plan.warmupNs / 1e9,
      speed: mode.time === 'real' ? mode.speed : null,
      limits,
      reference: referenceOf(limits, parseDuration(measure.convergedBelow) / 1000),
      nodes: names.map((name, node) => ({ name, x: positions[node]?.x, y: positions[node]?.y })),
      links: links.filter(isUsable).map(({ from, to }) => [from, to]),
      allows: { noise: Boolean(physical), move: Boolean(physical?.pathLoss), connect: !links.every(isUsable) },
    };
  }

  private state(): LiveState {
    const { world } = this.session;
    const { names } = world.network;
    return {
      started: this.started,
      timeS: this.session.nowNs() / 1e9,
      speed: this.session.speed,
      paused: this.session.paused,
      roots: world.roots().map((node) => names[node]!),
      ...this.errors,
      nodes: names.map((_, node) => this.node(node)),
      layout: this.layoutChanged
        ? { nodes: names.map((name, node) => ({ name, ...world.positionOf(node) })), links: world.usableLinks() }
        : null,
      cut: world.links.filter((link) => isUsable(link) && world.isCut(link)).map(({ from, to }) => [from, to]),
      history: { globalErrorUs: this.history.global.points(), localErrorUs: this.history.local.points() },
      moments: this.moments,
      warnings: this.warnings,
    };
  }

  private node(node: number): LiveNode {
    const { world } = this.session;
    const { names } = world.network;
    const state = world.state(node);
    const reading = state === 'up' ? this.readings[node] : undefined;
    const root = names[world.rootOf[node]!] ?? null;
    const errorNs = reading && this.errorsNs[node];
    return {
      name: names[node]!,
      state,
      root,
      ...placeInTree(reading, names),
      synced: reading?.synced ?? false,
      errorUs: Number.isFinite(errorNs) ? microseconds(errorNs!) : null,
      frames: this.frames[node]!,
    };
  }
}

function keepLast<T>(list: T[], item: T, most: number): void {
  if (list.push(item) > most) list.shift();
}
