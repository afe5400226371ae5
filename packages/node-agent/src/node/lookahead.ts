// Lookahead for conservative scheduling: how soon a mote can send, given what it has heard and what it may yet hear.
// It comes from the radio's turnaround and from the delays that a protocol states. docs/architecture.md gives the argument.
import { NS_PER_TICK, type TrueNs } from '../base/time.ts';
import type { Outgoing, Protocol } from '../firmware/firmware.ts';
import { endOf, TURNAROUND_NS } from '../hardware/phy.ts';
import type { Arrival } from '../medium/medium.ts';
import type { Envelope, SendBounds } from './messages.ts';
import { amountOf } from './protocol-values.ts';

/** No crystal that a scenario allows makes a tick shorter than this. */
const LEAST_NS_PER_TICK = 0.98 * NS_PER_TICK;

/** No two crystals that a scenario allows differ in rate by more than this. */
const MOST_RATE_CHANGE = 0.02;

/** What could make a mote send. */
interface Causes {
  nowNs: TrueNs;
  timerNs: TrueNs;
  pulseNs: TrueNs;
  arrivals: readonly Arrival<Envelope>[];
  /** The earliest start of a frame that is queued already. */
  queuedNs: TrueNs;
  mutedUntilNs: TrueNs;
}

/** Computes a mote's `SendBounds`. The scheduler's half is `earliestReply` and `earliestReplyTo`. */
export class Lookahead {
  /** The earliest start of a reply to the frames that this mote has sent in its present grant. */
  replyNs: TrueNs = Infinity;
  private lookaheadNs = TURNAROUND_NS;
  private suppressedFloodId = 0;

  /**
   * If the mote `maySleep`, its timer can change crystals, and then reach a count sooner than it would now.
   * If the network `isMixed`, what its protocol says of replies to its frames need not hold for the receivers.
   */
  constructor(
    private readonly maySleep: boolean,
    private readonly isMixed: boolean,
  ) {}

  /** Call after each event, and not for each report: how often a mote reports depends on its fleet. */
  update(protocol: Protocol): void {
    this.lookaheadNs = leastNs(protocol.minReplyDelay) + TURNAROUND_NS;
    this.suppressedFloodId = amountOf(protocol.suppressedFloodId);
  }

  /** Copies what the protocol says of a frame into its envelope. Among nodes of one protocol, replies take as long as its own. */
  sent(envelope: Envelope, { extraReplyDelay, floodId }: Outgoing): void {
    const { isMixed } = this;
    envelope.extraDelayNs = isMixed ? 0 : leastNs(extraReplyDelay);
    envelope.floodId = isMixed ? 0 : amountOf(floodId);
    const replyDelayNs = envelope.extraDelayNs + (isMixed ? TURNAROUND_NS : this.lookaheadNs);
    this.replyNs = Math.min(this.replyNs, endOf(envelope) + replyDelayNs);
  }

  fill(bounds: SendBounds, causes: Causes): void {
    const { nowNs, pulseNs, arrivals, queuedNs } = causes;
    const timerNs = this.soonest(causes.timerNs, nowNs);
    const mutedUntilNs = this.soonest(causes.mutedUntilNs, nowNs);
    bounds.lookaheadNs = this.lookaheadNs;
    bounds.suppressedFloodId = this.suppressedFloodId;
    bounds.mutedUntilNs = mutedUntilNs;
    let inputNs = pulseNs;
    for (const { dueNs, transmission } of arrivals) inputNs = Math.min(inputNs, causeOf(transmission, dueNs, bounds));
    const byTimerNs = Math.max(timerNs, mutedUntilNs) + TURNAROUND_NS;
    bounds.earliestSendNs = Math.max(
      Math.min(byTimerNs, earliestReply(inputNs, bounds), queuedNs),
      nowNs + TURNAROUND_NS,
    );
  }

  private soonest(atNs: TrueNs, nowNs: TrueNs): TrueNs {
    return this.maySleep && atNs > nowNs ? nowNs + Math.floor((atNs - nowNs) * (1 - MOST_RATE_CHANGE)) : atNs;
  }
}

/** The earliest start of a frame that a mote sends because of something that it hears at `causeNs`. */
export function earliestReply(causeNs: TrueNs, { lookaheadNs, mutedUntilNs }: SendBounds): TrueNs {
  return Math.max(causeNs + lookaheadNs, mutedUntilNs + TURNAROUND_NS);
}

/** The same for frames that it has not yet been given. */
export function earliestReplyTo(frames: readonly Envelope[], bounds: SendBounds): TrueNs {
  let causeNs = Infinity;
  for (const frame of frames) causeNs = Math.min(causeNs, causeOf(frame, endOf(frame), bounds));
  return earliestReply(causeNs, bounds);
}

function causeOf({ floodId, extraDelayNs }: Envelope, heardNs: TrueNs, { suppressedFloodId }: SendBounds): TrueNs {
  return floodId !== 0 && floodId === suppressedFloodId ? Infinity : heardNs + extraDelayNs;
}

/** The least true time that a wait of `ticks` can take, given that it starts partway through a tick. */
function leastNs(ticks: number | undefined): number {
  return Math.max(0, Math.floor((amountOf(ticks) - 1) * LEAST_NS_PER_TICK));
}
