import {
  type Envelope,
  endOf,
  earliestReply,
  earliestReplyTo,
  type SendBounds,
  type Report,
  startOf,
  TURNAROUND_NS,
  type TrueNs,
} from '@floodlab/node-agent';
import { RunError } from '../../base/errors.ts';
import { quote } from '../../base/words.ts';
import type { InterferenceGraph } from '../fleets/interference-graph.ts';
import type { Fleet } from '../fleets/fleet.ts';
import { NodeHeap } from './node-heap.ts';

/** What the scheduler knows of one node. The bounds are those of its last report. */
interface NodeProgress extends SendBounds {
  running: boolean;
  /** It has a grant that it has not answered. */
  busy: boolean;
  reachedNs: TrueNs;
  /** Frames that its next grant will name. */
  undelivered: Envelope[];
}

/** Inline grants are answered synchronously. After this many, yield to the event loop for signals and the progress bar. */
const GRANTS_PER_TURN = 5000;
/** How many heap entries to search for a node that can advance while the first is busy. */
const CANDIDATES = 15;

/**
 * Conservative scheduling with lookahead. The heap holds each node's earliest output time. A node is granted time
 * up to its earliest input time, the first at which an unknown frame could reach it. docs/architecture.md gives the argument.
 */
export class ConservativeScheduler {
  readonly progress: NodeProgress[];
  private readonly earliest: NodeHeap;
  private barrierNs: TrueNs = 0;
  private inFlight = 0;
  private pumping = false;
  private waiter: { resolve(): void; reject(error: unknown): void } | undefined;

  constructor(
    private readonly fleet: Fleet,
    private readonly interference: InterferenceGraph,
    private readonly names: string[],
  ) {
    this.progress = names.map(() => notRunning());
    this.earliest = new NodeHeap(names.length);
  }

  /** No node starts a new frame before this time. */
  get frontNs(): TrueNs {
    return Math.min(this.earliest.least, this.barrierNs);
  }

  /** Resolves when every running node has reached the barrier and been given every frame sent before it. */
  advanceTo(barrierNs: TrueNs): Promise<void> {
    this.barrierNs = barrierNs;
    return new Promise((resolve, reject) => {
      this.waiter = { resolve, reject };
      this.pump();
    });
  }

  add(node: number): void {
    this.progress[node] = { ...notRunning(), running: true, reachedNs: this.barrierNs, mutedUntilNs: 0 };
    this.invalidate(node);
  }

  remove(node: number): void {
    if (this.progress[node]!.busy) this.inFlight--;
    this.progress[node] = notRunning();
    this.earliest.set(node, Infinity);
    this.pump();
  }

  /** After a command, the earliest output time that the node reported no longer holds. */
  invalidate(node: number): void {
    this.progress[node]!.earliestSendNs = this.barrierNs + TURNAROUND_NS;
    this.earliest.set(node, this.barrierNs + TURNAROUND_NS);
  }

  report(node: number, report: Report): void {
    const { earliest } = this;
    const state = this.progress[node]!;
    if (!state.busy) return;
    if (report.frames.length > 0 && startOf(report.frames[0]!) < earliest.keys[node]!) {
      const limits = "its protocol's minReplyDelay, extraReplyDelay and suppressedFloodId";
      this.waiter?.reject(new RunError(`node ${quote(this.names[node]!)} sent sooner than ${limits} allow`));
      this.stop();
    }
    state.busy = false;
    this.inFlight--;
    state.reachedNs = report.reachedNs;
    state.earliestSendNs = report.earliestSendNs;
    state.mutedUntilNs = report.mutedUntilNs;
    state.lookaheadNs = report.lookaheadNs;
    state.suppressedFloodId = report.suppressedFloodId;
    earliest.set(node, Math.min(state.earliestSendNs, earliestReplyTo(state.undelivered, state)));
    if (report.frames.length > 0) this.announce(node, report.frames);
    this.pump();
  }

  stop(): void {
    this.waiter = undefined;
  }

  /** Queues the frames for each listener, whose earliest output time must now allow for a reply. */
  private announce(sender: number, frames: Envelope[]): void {
    for (const node of this.interference.listeners[sender]!) {
      const state = this.progress[node]!;
      if (!state.running) continue;
      for (const frame of frames) state.undelivered.push(frame);
      const replyNs = earliestReplyTo(frames, state);
      if (replyNs < this.earliest.keys[node]!) this.earliest.set(node, replyNs);
    }
  }

  /** Gives all the grants that are possible now. An inline fleet reports from within a grant, and so re-enters. */
  private pump(): void {
    if (this.pumping) return;
    this.pumping = true;
    try {
      let grants = 0;
      while (this.waiter && grants < GRANTS_PER_TURN && this.grantNext()) grants++;
      if (grants === GRANTS_PER_TURN) setImmediate(() => this.pump());
      else if (this.waiter && this.inFlight === 0) this.grantBarrier();
    } catch (error) {
      this.waiter?.reject(error);
      this.stop();
    }
    this.pumping = false;
  }

  private grantNext(): boolean {
    if (this.inFlight >= this.fleet.width) return false;
    const { keys, order } = this.earliest;
    for (let index = 0; index < CANDIDATES && index < order.length; index++) {
      const node = order[index]!;
      const state = this.progress[node]!;
      // A grant is of use only if it passes the time at which the node would commit to its next frame.
      const commitNs = keys[node]! - TURNAROUND_NS;
      if (state.busy || commitNs >= this.barrierNs) continue;
      const inputNs = this.earliestInputOf(node);
      // Its earliest output time may be early only because it could reply to frames that it has not been given.
      // A grant that delivers them moves that time on, and so lets the other nodes advance.
      const heldByFrames = keys[node]! < state.earliestSendNs && inputNs > endOf(state.undelivered.at(-1)!);
      if (inputNs <= commitNs && !heldByFrames) continue;
      this.grant(node, inputNs);
      return true;
    }
    return false;
  }

  /** A source sends at its earliest output time, or in reply to the first frame that any node but this one could send. */
  private earliestInputOf(node: number): TrueNs {
    const firstNs = this.earliest.leastBesides(node);
    let inputNs = this.barrierNs;
    for (const source of this.interference.sources[node]!) {
      inputNs = Math.min(inputNs, this.earliest.keys[source]!, earliestReply(firstNs, this.progress[source]!));
    }
    return inputNs;
  }

  /** No node can send again before the barrier, so all can advance to it at once. */
  private grantBarrier(): void {
    for (const [node, state] of this.progress.entries()) {
      if (state.running && (state.reachedNs < this.barrierNs || state.undelivered.length > 0))
        this.grant(node, this.barrierNs);
    }
    if (this.inFlight > 0) return;
    this.waiter?.resolve();
    this.stop();
  }

  private grant(node: number, untilNs: TrueNs): void {
    const state = this.progress[node]!;
    const frames = state.undelivered;
    state.undelivered = [];
    state.busy = true;
    this.inFlight++;
    this.fleet.grant(node, untilNs, frames);
  }
}

function notRunning(): NodeProgress {
  return {
    running: false,
    busy: false,
    reachedNs: 0,
    earliestSendNs: Infinity,
    mutedUntilNs: Infinity,
    lookaheadNs: 0,
    suppressedFloodId: 0,
    undelivered: [],
  };
}
