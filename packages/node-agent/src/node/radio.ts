import type { Ticks, TrueNs } from '../base/time.ts';
import type { ListenReason, Outgoing, SharedPayload } from '../firmware/firmware.ts';
import { buildFrame, payloadOf } from '../hardware/frame.ts';
import { airTimeNs, commitOf } from '../hardware/phy.ts';
import { RadioPower } from '../hardware/radio-power.ts';
import type { Arrival, Medium } from '../medium/medium.ts';
import type { Envelope, MoteSetup, Reading, Report } from './messages.ts';
import { MissedBursts } from './missed-bursts.ts';

/** A mote's interface to its medium. It sends and receives frames, and counts them and the radio's time on. */
export class Radio {
  readonly power = new RadioPower();
  private readonly missedBursts = new MissedBursts();
  private readonly address: number;
  private overheard: Set<number> | undefined;
  private frameNumber: number;

  constructor(
    { address, incarnation }: MoteSetup,
    private readonly medium: Medium<Envelope>,
  ) {
    this.address = address;
    this.frameNumber = incarnation * 2 ** 32;
  }

  get arrivalNs(): TrueNs {
    const { arrivals } = this.medium;
    return arrivals.length > 0 ? arrivals[0]!.dueNs : Infinity;
  }

  listen(on: boolean, reason: ListenReason, nowNs: TrueNs): void {
    this.power.listen(on, reason, nowNs);
    this.medium.listen?.(on, nowNs);
  }

  transmit(outgoing: Outgoing, sfdNs: TrueNs, sfd: Ticks): Envelope {
    const number = this.frameNumber++;
    const frame = buildFrame(this.address, number, outgoing.payload(sfd));
    const envelope = { sender: this.address, number, sfdNs, frame, extraDelayNs: 0, floodId: 0, payload: undefined };
    this.medium.sending(envelope);
    this.power.sendNs += airTimeNs(frame.length);
    return envelope;
  }

  /** Counts the arrival that is due, and returns it if it was received. The mote stood still until `resumeNs`. */
  takeArrival(report: Report, resumeNs: TrueNs): Arrival<Envelope> | undefined {
    const arrival = this.medium.arrivals[0]!;
    const { transmission, dueNs, weak } = arrival;
    const fate = this.medium.takeNext();
    if (commitOf(transmission) < resumeNs || !this.power.hasListenedSince(commitOf(transmission))) return undefined;
    const received = fate === 'received';
    if (received || !weak) report[fate]++;
    if (!weak) this.missedBursts.note(transmission.sender, received, dueNs);
    else if (received) (this.overheard ??= new Set()).add(transmission.sender);
    return received ? arrival : undefined;
  }

  fill(reading: Reading, atNs: TrueNs): void {
    reading.missed = this.missedBursts.take(atNs);
    if (this.overheard) reading.overheard = [...this.overheard];
    this.overheard = undefined;
    reading.onNs = this.power.onNs(atNs);
    reading.sendNs = this.power.sendNs;
    reading.missNs = this.power.listenedNs('miss', atNs);
    reading.searchNs = this.power.listenedNs('search', atNs);
  }
}

/** One payload for all the listeners of a frame in this process, so that it is decoded once. */
export function sharedPayloadOf(envelope: Envelope): SharedPayload {
  if (envelope.payload) return envelope.payload;
  const payload = payloadOf(envelope.frame) as SharedPayload;
  payload.decoded = undefined;
  return (envelope.payload = payload);
}
