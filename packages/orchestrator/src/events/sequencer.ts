import type { Reading, Report, TrueNs } from '@floodlab/node-agent';
import { RANK, type TimedEvent } from './events.ts';

/** Nodes report at their own pace. This puts what they say into one order, which is the same on every fleet. */
export class Sequencer {
  /** Everything before this has been passed on. */
  releasedNs: TrueNs = 0;
  withFrames = false;
  private waiting: TimedEvent[] = [];
  /** By the trigger's number. */
  private readonly probes = new Map<number, (Reading | undefined)[]>();
  private readonly noReadings: undefined[];
  private nextProbeNs: TrueNs;

  constructor(
    nodes: number,
    private readonly everyNs: number,
    private readonly emit: (event: TimedEvent) => void,
  ) {
    this.noReadings = Array.from({ length: nodes });
    this.nextProbeNs = everyNs;
  }

  add(event: TimedEvent): void {
    // An event can be late only if its node was thought to be stalled, so that the stream went on without it.
    this.waiting.push(event.atNs < this.releasedNs ? { ...event, atNs: this.releasedNs } : event);
  }

  addReport(node: number, { readings, pauses, roots, log, records, frames }: Report): void {
    for (const reading of readings) if (reading.atNs >= this.releasedNs) this.probeAt(reading.atNs)[node] = reading;
    for (const { atNs, root } of roots) this.add({ type: 'root', atNs, node, root });
    for (const { reading, begins } of pauses)
      this.add({ type: 'pause-reading', atNs: reading.atNs, node, reading, begins });
    for (const { atNs, text, printed } of log) this.add({ type: 'log', atNs, node, text, printed });
    for (const { atNs, name, value } of records) this.add({ type: 'record', atNs, node, name, value });
    if (this.withFrames) for (const envelope of frames) this.add({ type: 'frame', atNs: envelope.sfdNs, envelope });
  }

  /** The nodes died at `fromNs`, so from then on they neither boot nor follow anybody. */
  forget(nodes: number[], fromNs: TrueNs): void {
    const dead = new Set(nodes);
    this.waiting = this.waiting.filter((event) => !('node' in event && dead.has(event.node) && event.atNs >= fromNs));
  }

  /** Every node has reported all that it did before `untilNs`. */
  release(untilNs: TrueNs): void {
    if (untilNs <= this.releasedNs) return;
    this.releasedNs = untilNs;
    const due = this.waiting.filter(({ atNs }) => atNs < untilNs);
    if (due.length > 0) this.waiting = this.waiting.filter(({ atNs }) => atNs >= untilNs);
    for (; this.nextProbeNs < untilNs; this.nextProbeNs += this.everyNs) {
      due.push({ type: 'probe', atNs: this.nextProbeNs, readings: this.probeAt(this.nextProbeNs) });
      this.probes.delete(this.nextProbeNs / this.everyNs);
    }
    for (const event of due.sort(byTime)) this.emit(event);
  }

  /** After a crash, the last lines that were logged or recorded are the ones that matter. */
  releaseLog(throughNs: TrueNs): void {
    const lines = this.waiting.filter(({ type, atNs }) => (type === 'log' || type === 'record') && atNs <= throughNs);
    this.waiting = [];
    for (const event of lines.sort(byTime)) this.emit(event);
  }

  private probeAt(atNs: TrueNs): (Reading | undefined)[] {
    const trigger = atNs / this.everyNs;
    let readings = this.probes.get(trigger);
    if (!readings) this.probes.set(trigger, (readings = this.noReadings.slice()));
    return readings;
  }
}

function byTime(a: TimedEvent, b: TimedEvent): number {
  return a.atNs - b.atNs || RANK[a.type] - RANK[b.type] || nodeOf(a) - nodeOf(b);
}

function nodeOf(event: TimedEvent): number {
  if (event.type === 'frame') return event.envelope.sender;
  return 'node' in event ? event.node : 0;
}
