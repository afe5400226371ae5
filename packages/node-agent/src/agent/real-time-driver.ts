import type { Envelope } from '../node/messages.ts';
import type { Mote } from '../node/mote.ts';
import type { TrueNs } from '../base/time.ts';
import type { Go } from '../wire/control.ts';
import type { Driver, Output } from './driver.ts';
import { runnableMs } from './runnable-time.ts';
import { advanceMote, withTimeout } from './modules/supervise.ts';

/** A report goes out at least this often, so that silence means a stall. */
const HEARTBEAT_MS = 500;
export const STALL_MS = 2000;
/** A host that has fallen behind catches up in steps, so that reports stay small and datagrams get read. */
const MAX_STEP_NS = 60e9;

/** Real time: advances the mote as the host's clock goes. */
export class RealTimeDriver implements Driver {
  private timeout: NodeJS.Timeout | undefined;
  private immediate: NodeJS.Immediate | undefined;
  private wakeMs = Infinity;
  private stopped = false;
  private tickedMs: number;
  private reportedMs: number;
  /** As of at most one heartbeat before the last tick. */
  private runnable = { ms: 0, atMs: -Infinity };
  private lagMs = 0;
  private dropped = 0;
  private readonly latestFrame = new Map<number, number>();

  /** `clockMs` reads the orchestrator's clock. */
  constructor(
    private readonly mote: Mote,
    private readonly output: Output,
    private go: Go,
    private readonly clockMs: () => number,
    private readonly readRunnableMs = runnableMs,
  ) {
    this.tickedMs = this.reportedMs = clockMs();
    // A restarted process is ready some time after its power-on. It cannot hear anything in that time, so a root that
    // ran through it would find no network and start a new time.
    mote.deferStart(this.trueNs(this.tickedMs));
    mote.arm({ everyNs: go.everyNs, throughNs: Math.floor((go.endNs - 1) / go.everyNs) * go.everyNs });
    this.wake();
  }

  get nowNs(): TrueNs {
    return this.trueNs(this.clockMs());
  }

  get overdueMs(): number {
    return this.clockMs() - this.wallMs(this.go.endNs);
  }

  /** The sender's next frame counts no drops before it. */
  forget(sender: number): void {
    this.latestFrame.delete(sender);
  }

  receive(envelope: Envelope): void {
    const latest = this.latestFrame.get(envelope.sender) ?? envelope.number - 1;
    // A frame overtaken by a later one has been counted as dropped, and stays so. A restart jumps by 2^32.
    if (envelope.number <= latest) return;
    if (envelope.number - latest < 2 ** 31) this.dropped += envelope.number - latest - 1;
    this.latestFrame.set(envelope.sender, envelope.number);
    this.mote.receive(envelope, this.nowNs);
    this.wake();
  }

  wake(): void {
    if (this.stopped) return;
    const { mote, go } = this;
    const dueNs = Math.min(mote.nextWakeNs + 1, go.endNs);
    const canRun = mote.reachedNs < go.endNs;
    const wakeMs = Math.min(canRun ? this.wallMs(dueNs) : Infinity, this.reportedMs + HEARTBEAT_MS);
    if (wakeMs >= this.wakeMs) return;
    this.cancel();
    this.wakeMs = wakeMs;
    const waitMs = wakeMs - this.clockMs();
    if (waitMs <= 0) this.immediate = setImmediate(() => this.tick());
    else this.timeout = setTimeout(() => this.tick(), Math.ceil(waitMs));
  }

  /** The speed has changed, and the epoch with it. */
  setPace(go: Go): void {
    this.go = go;
    this.cancel();
    this.wake();
  }

  stop(): void {
    this.stopped = true;
    this.cancel();
  }

  private cancel(): void {
    clearTimeout(this.timeout);
    clearImmediate(this.immediate);
    this.timeout = this.immediate = undefined;
    this.wakeMs = Infinity;
  }

  private tick(): void {
    const { mote, go } = this;
    this.cancel();
    const nowMs = this.clockMs();
    const nowNs = Math.min(this.trueNs(nowMs), go.endNs);
    const stalled = go.stallIsPause && this.wasStopped(nowMs);
    if (stalled) mote.apply({ atNs: mote.reachedNs, pauseUntilNs: nowNs });
    else if (mote.nextWakeNs < nowNs) this.lagMs = Math.max(this.lagMs, nowMs - this.wallMs(mote.nextWakeNs));
    const untilNs = Math.min(nowNs, stalled ? Infinity : mote.reachedNs + MAX_STEP_NS);
    try {
      if (mote.runsUserCode) withTimeout(() => advanceMote(mote, untilNs, false));
      else mote.advance(untilNs, false);
    } catch (error) {
      this.stop();
      this.output.failed(error, mote.takeReport());
      return;
    }
    // The time that a slow protocol takes is lag, and no pause.
    this.tickedMs = mote.runsUserCode ? this.clockMs() : nowMs;
    if (stalled || mote.hasNews || mote.reachedNs >= go.endNs || nowMs - this.reportedMs >= HEARTBEAT_MS) {
      const { lagMs, dropped } = this;
      this.lagMs = this.dropped = 0;
      this.reportedMs = nowMs;
      this.output.publish(Object.assign(mote.takeReport(), { lagMs, dropped, stalledUntilNs: stalled ? nowNs : 0 }));
    }
    this.wake();
  }

  /** A process that an overloaded host kept waiting was late, and not paused. */
  private wasStopped(nowMs: number): boolean {
    // A scripted pause stops the process too, and is on record already.
    const silentMs = nowMs - Math.max(this.tickedMs, this.wallMs(this.mote.pausedUntilNs));
    const before = this.runnable;
    if (nowMs - before.atMs >= HEARTBEAT_MS) this.runnable = { ms: this.readRunnableMs(), atMs: nowMs };
    const busyMs = before.atMs === -Infinity ? 0 : this.runnable.ms - before.ms;
    return silentMs > STALL_MS && busyMs < silentMs / 2;
  }

  private trueNs(wallMs: number): TrueNs {
    return Math.floor((wallMs - this.go.epochMs) * this.go.speed * 1e6);
  }

  private wallMs(atNs: TrueNs): number {
    return this.go.epochMs + atNs / this.go.speed / 1e6;
  }
}
