import type { TrueNs } from '../base/time.ts';
import type { AirStatus, Arrivals } from '../wire/control.ts';
import { monotonicMs } from './shared-clock.ts';

/** A link is dead when this many beacons in a row have not arrived. Random loss of 30% does that once in 70 million. */
export const DEAD_AFTER_BEACONS = 15;
const BEACONS_A_STATUS = 3;
/** A process that was held up for this many beacons cannot say what it would have heard meanwhile. */
const STALL_BEACONS = 5;

/**
 * Tells the orchestrator which datagrams cross the real network. Frames alone come only once a period, and not at all
 * from a node that has lost its root, so it also sends beacons, which no mote sees.
 */
export class AirMonitor {
  private readonly timer: NodeJS.Timeout;
  private readonly arrivals = new Map<number, Arrivals>();
  /** By sender: when a datagram last arrived, by the host's clock. */
  private readonly arrivedMs = new Map<number, number>();
  private beaconsSentNs: TrueNs[] = [];
  private listeningSinceNs: TrueNs;
  private tickedMs = monotonicMs();

  constructor(
    private readonly beaconMs: number,
    private readonly host: { nowNs(): TrueNs; sendBeacon(atNs: TrueNs): void; tell(status: AirStatus): void },
  ) {
    this.listeningSinceNs = host.nowNs();
    this.timer = setInterval(() => this.tick(), beaconMs);
  }

  /** Returns whether the link has been dead until now. */
  arrived(sender: number, sentNs: TrueNs): boolean {
    const { firstNs = sentNs, lastNs = sentNs } = this.arrivals.get(sender) ?? {};
    this.arrivals.set(sender, { sender, firstNs: Math.min(firstNs, sentNs), lastNs: Math.max(lastNs, sentNs) });
    const [nowMs, beforeMs = Infinity] = [monotonicMs(), this.arrivedMs.get(sender)];
    this.arrivedMs.set(sender, nowMs);
    return nowMs - beforeMs > DEAD_AFTER_BEACONS * this.beaconMs;
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private tick(): void {
    const [atNs, nowMs] = [Math.max(1, this.host.nowNs()), monotonicMs()];
    if (nowMs - this.tickedMs > STALL_BEACONS * this.beaconMs) this.listeningSinceNs = atNs;
    this.tickedMs = nowMs;
    this.host.sendBeacon(atNs);
    if (this.beaconsSentNs.push(atNs) < BEACONS_A_STATUS) return;
    const { listeningSinceNs, beaconsSentNs } = this;
    this.host.tell({ atNs, listeningSinceNs, beaconsSentNs, arrivals: [...this.arrivals.values()] });
    this.beaconsSentNs = [];
    this.arrivals.clear();
  }
}
