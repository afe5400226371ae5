import type { Report, TrueNs } from '@floodlab/node-agent';
import { monotonicMs } from '@floodlab/node-agent/agent';
import type { Plan } from '../scenario/plan/plan.ts';
import { counted } from '../base/words.ts';
import type { Fleet, FleetListener } from './fleets/fleet.ts';
import { HostMeter } from './host-meter.ts';
import type { Mode } from './fleets/mode.ts';
import { rounded } from '../base/numbers.ts';
import type { RunFacts } from '../events/events.ts';
import { figure, withDigits } from '../base/format.ts';

/** The host counts as behind once a node is late by this fraction of a period. */
const MAX_LAG_PERIODS = 0.1;
const LEAST_SAMPLE_GAP_MS = 1000;
/** Reading /proc for many processes takes time that the run needs. */
const SAMPLE_GAP_MS_PER_PROCESS = 10;

/** Sums the nodes' counters, measures the run's wall time and load, and warns when the host cannot keep up. */
export class HostWatch {
  readonly frames = { sent: 0, received: 0, lost: 0, collided: 0, channelBusy: 0 };
  private readonly counts = { lateFrames: 0, droppedDatagrams: 0, foreignDatagrams: 0 };
  private readonly meter = new HostMeter();
  private readonly createdMs = monotonicMs();
  private startedMs: number | undefined;
  private sampledMs = 0;
  private maxLagMs = 0;
  /** The lag that was longest in true time. The speed may change during a run. */
  private worst = { lagMs: 0, speed: 0 };
  private warnedOfLag = false;

  constructor(
    private readonly plan: Plan,
    private readonly mode: Mode,
    private readonly fleet: Fleet,
    private readonly listener: Pick<FleetListener, 'emit' | 'nowNs'>,
  ) {}

  started(atMs: number): void {
    this.startedMs = atMs;
  }

  count(report: Report, speed: number): void {
    const { frames, counts } = this;
    frames.sent += report.frames.length;
    frames.received += report.received;
    frames.lost += report.lost;
    frames.collided += report.collided;
    frames.channelBusy += report.channelBusy;
    counts.lateFrames += report.late;
    counts.droppedDatagrams += report.dropped;
    counts.foreignDatagrams += report.foreign;
    if (report.lagMs > this.maxLagMs) this.maxLagMs = report.lagMs;
    if (report.lagMs * speed > this.worst.lagMs * this.worst.speed) this.worst = { lagMs: report.lagMs, speed };
  }

  tick(): void {
    this.checkLag();
    const gapMs = Math.max(LEAST_SAMPLE_GAP_MS, SAMPLE_GAP_MS_PER_PROCESS * this.fleet.pids().length);
    if (this.startedMs !== undefined && monotonicMs() - this.sampledMs >= gapMs) void this.sample();
  }

  /** Call while the agents still run. */
  async finish(reachedNs: TrueNs): Promise<RunFacts['host']> {
    const { mode, meter, counts } = this;
    const endedMs = monotonicMs();
    const startedMs = this.startedMs ?? endedMs;
    const runS = (endedMs - startedMs) / 1000;
    this.checkLag();
    if (mode.time === 'real' && counts.droppedDatagrams > 0) {
      this.warn(
        `The host${mode.fleet === 'attach' ? ' or the network' : ''} dropped ${counted(counts.droppedDatagrams, 'datagram')}, which the protocol saw as extra loss.`,
      );
    }
    await this.sample();
    // Attached agents may be on other machines, and the orchestrator's share alone would understate the load.
    const measured = mode.fleet !== 'attach';
    return {
      fleet: mode.fleet,
      time: mode.time,
      speed: mode.time === 'real' ? mode.speed : null,
      transport: mode.fleet === 'inline' ? null : mode.transport,
      stamps: mode.stamps,
      processes: mode.fleet === 'inline' ? 0 : this.plan.network.names.length,
      startupS: rounded((startedMs - this.createdMs) / 1000),
      runS: rounded(runS),
      speedup: reachedNs > 0 ? rounded(reachedNs / 1e9 / runS) : null,
      cpuS: measured ? rounded(meter.cpuS) : null,
      peakRssMb: measured ? Math.round(meter.peakRssMb) : null,
      ...counts,
      maxLagMs: mode.time === 'real' ? rounded(this.maxLagMs) : null,
    };
  }

  private async sample(): Promise<void> {
    this.sampledMs = monotonicMs();
    const wallS = (this.sampledMs - this.createdMs) / 1000;
    const rssMb = await this.meter.sample(this.fleet.pids());
    this.listener.emit({ type: 'load', atNs: this.listener.nowNs(), wallS, cpuS: this.meter.cpuS, rssMb });
  }

  private checkLag(): void {
    const { lagMs, speed } = this.worst;
    const periods = (lagMs * 1e6 * speed) / this.plan.periodNs;
    if (this.warnedOfLag || periods <= MAX_LAG_PERIODS) return;
    this.warnedOfLag = true;
    this.warn(
      `The host cannot hold speed ${speed}: a node ran ${figure(lagMs, 'ms')} late, which is ` +
        `${withDigits(periods, 2)} periods. The figures now reflect the host too. Lower --speed, or use virtual time.`,
    );
  }

  private warn(message: string): void {
    this.listener.emit({ type: 'warning', message });
  }
}
