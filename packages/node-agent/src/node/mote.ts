import { RandomStream } from '../base/random.ts';
import { NS_PER_S, NS_PER_TICK, type TrueNs } from '../base/time.ts';
import type { Boot, Firmware, ListenReason, Outgoing, Protocol } from '../firmware/firmware.ts';
import { Alarms } from '../hardware/alarms.ts';
import { Clocks, WAKE_NS } from '../hardware/clocks.ts';
import { payloadCopyOf } from '../hardware/frame.ts';
import { Mac, type Phy } from '../hardware/mac.ts';
import { commitOf, endOf, PREAMBLE_NS, TURNAROUND_NS } from '../hardware/phy.ts';
import type { Timer2 } from '../hardware/timer2.ts';
import type { Medium } from '../medium/medium.ts';
import { Lookahead } from './lookahead.ts';
import {
  type Command,
  type Envelope,
  emptyReport,
  type MoteSetup,
  NOBODY,
  type Reading,
  type Report,
  type Trigger,
} from './messages.ts';
import { ProtocolOutput } from './protocol-output.ts';
import { amountOf, indexOf, logicalNsOf, readingOf } from './protocol-values.ts';
import { Radio, sharedPayloadOf } from './radio.ts';
import { Triggers } from './triggers.ts';

/** Under a grant, a user's protocol stops to report after this many readings, since they are lost if it hangs. */
const MAX_READINGS_AT_RISK = 4;

/**
 * One sensor node as a state machine, with no IO and no wall clock.
 *
 * Give it input with `arm`, `apply` and `receive`, in any order. Then `advance` it, and `takeReport` for
 * what came out. `nextWakeNs` says when it next has something to do.
 */
export class Mote {
  /** A user's protocol gets copies of payloads, decoy readings and a timeout. */
  readonly runsUserCode: boolean;
  readonly output = new ProtocolOutput(
    () => Math.max(this.nowNs, this.setup.bootNs),
    () => this.report,
  );
  private readonly clocks: Clocks;
  private readonly timer: Timer2;
  private readonly alarms: Alarms;
  private readonly mac: Mac;
  private readonly triggers: Triggers;
  private readonly radio: Radio;
  private readonly lookahead: Lookahead;
  private protocol: Protocol | undefined;
  private report = emptyReport();
  private nowNs: TrueNs = 0;
  private targetNs: TrueNs = 0;
  private pauseFromNs: TrueNs = Infinity;
  private pauseUntilNs: TrueNs = 0;
  private resumeNs: TrueNs = 0;
  /** A pause has begun, and the clock has not yet been read at its end. */
  private paused = false;
  private root = NOBODY;
  /** The external clock marks each second of true time with a pulse. It is ahead by the sum of its steps. */
  private pulseNs: TrueNs = Infinity;
  private referenceAheadNs: number;
  /** The protocol is handling an event, and so may act. */
  private acting = false;

  constructor(
    private readonly setup: MoteSetup,
    private readonly medium: Medium<Envelope>,
    private readonly boot: Boot,
  ) {
    const { seed, address, incarnation } = setup;
    const phy: Phy = {
      isBusy: (fromNs, toNs) => medium.isBusy(fromNs, toNs),
      transmit: (frame) => this.transmit(frame),
      finished: (frame, sent) => {
        if (!sent) this.report.channelBusy++;
        frame.done?.(sent);
      },
    };
    this.runsUserCode = Boolean(setup.protocol.module);
    this.clocks = new Clocks(seed, address, setup.crystal, setup.bootNs);
    this.timer = this.clocks.timer;
    this.lookahead = new Lookahead(
      this.clocks.canPowerDown && (this.runsUserCode || setup.protocol.settings.sleep),
      setup.protocol.isMixed === true,
    );
    this.alarms = new Alarms(this.timer);
    this.mac = new Mac(setup.radio.csma, new RandomStream(seed, 'backoff', address, incarnation), phy, this.timer);
    this.triggers = new Triggers(setup, this.runsUserCode);
    this.referenceAheadNs = setup.referenceAheadNs ?? 0;
    this.radio = new Radio(setup, medium);
  }

  get reachedNs(): TrueNs {
    return this.nowNs;
  }

  get pausedUntilNs(): TrueNs {
    return this.pauseUntilNs;
  }

  get nextWakeNs(): TrueNs {
    return Math.min(this.nextStepNs(), this.triggers.triggerNs);
  }

  /** The mote must not be advanced to this time, or it would pass a trigger that it has not been told of. */
  get unarmedNs(): TrueNs {
    return this.triggers.unarmedNs;
  }

  get hasNews(): boolean {
    const { frames, readings, pauses, roots, log, records } = this.report;
    return frames.length + readings.length + pauses.length + roots.length + log.length + records.length > 0;
  }

  arm(trigger: Trigger): void {
    this.triggers.arm(trigger);
  }

  /** Before the first `advance`: the timer starts at power-on, and the software no sooner than this. */
  deferStart(untilNs: TrueNs): void {
    this.resumeNs = Math.max(this.resumeNs, untilNs);
  }

  apply({ atNs, links, jammer, ramp, pauseUntilNs, referenceStepNs }: Command): void {
    this.referenceAheadNs += referenceStepNs ?? 0;
    if (links) this.medium.setLinks(atNs, links.all);
    if (jammer) this.medium.jam?.(jammer);
    if (ramp) {
      // In real time a command can be late, and the past must stay as it was read.
      this.clocks.addRamp({ ...ramp, atNs: Math.max(ramp.atNs, this.nowNs) });
      this.retime();
    }
    if (pauseUntilNs) {
      this.pauseFromNs = atNs;
      this.pauseUntilNs = pauseUntilNs;
    }
  }

  /** `arrivedNs` is when the datagram really came, for host stamps. */
  receive(envelope: Envelope, arrivedNs?: TrueNs): void {
    if (commitOf(envelope) < this.setup.bootNs) return;
    const byHost = this.setup.radio.hostStamps && arrivedNs !== undefined;
    const startNs = this.medium.admit(envelope, byHost ? Math.max(0, arrivedNs - commitOf(envelope)) : undefined);
    if (startNs !== undefined && startNs < this.nowNs && startNs >= this.resumeNs) this.report.late++;
  }

  /** Does all that is due before `untilNs`. Under a grant it may stop early: where a reply to its own frames could start. */
  advance(untilNs: TrueNs, granted: boolean): void {
    const { lookahead, triggers } = this;
    this.targetNs = untilNs;
    lookahead.replyNs = Infinity;
    for (;;) {
      const limitNs = granted ? Math.min(untilNs, lookahead.replyNs) : untilNs;
      const stepNs = this.nextStepNs();
      const mustReport = granted && this.runsUserCode && this.report.readings.length >= MAX_READINGS_AT_RISK;
      if (triggers.nextNs < Math.min(stepNs, limitNs)) this.capture();
      else if (stepNs < limitNs && !mustReport) this.step(stepNs);
      else {
        this.nowNs = Math.max(this.nowNs, Math.min(stepNs, limitNs));
        break;
      }
    }
    this.clocks.forgetBefore(this.nowNs);
    this.medium.forgetBefore(this.nowNs);
  }

  takeReport(): Report {
    const { report, mac, nowNs } = this;
    const { bootNs } = this.setup;
    this.report = emptyReport();
    report.reachedNs = nowNs;
    this.lookahead.fill(report, {
      nowNs,
      timerNs: this.protocol ? this.alarms.nextNs : bootNs,
      pulseNs: this.pulseNs,
      arrivals: this.medium.arrivals,
      queuedNs: mac.earliestSendNs,
      mutedUntilNs: Math.max(mac.mutedUntilNs, this.resumeNs, bootNs),
    });
    return report;
  }

  private nextStepNs(): TrueNs {
    const dueNs = this.protocol
      ? Math.min(this.mac.nextNs, this.radio.arrivalNs, this.alarms.nextNs, this.pulseNs)
      : this.setup.bootNs;
    return Math.min(this.pauseFromNs, Math.max(this.paused ? 0 : dueNs, this.nowNs, this.resumeNs));
  }

  /** The order of the cases here and in `act` is the rule for ties. */
  private step(atNs: TrueNs): void {
    this.nowNs = Math.max(this.nowNs, atNs);
    if (this.paused && this.resumeNs <= atNs) this.readAtPause(false);
    else if (this.pauseFromNs <= atNs) this.pause();
    else this.act(atNs);
    this.radio.power.update(this.nowNs, this.protocol !== undefined && !this.paused, this.mac.isActive);
  }

  /** The driver powers down whenever there is time to, and wakes in time for the next timer. */
  private updatePowerMode(): void {
    const { clocks, nowNs } = this;
    const isIdle = clocks.canPowerDown && !this.radio.power.listening && this.mac.isEmpty;
    const isDown = isIdle && (this.alarms.nextTicks - this.timer.read(nowNs)) * NS_PER_TICK > WAKE_NS;
    if (!isDown && !clocks.isDown) return;
    // From down to down, it has woken for this event.
    clocks.setDown(isDown, nowNs);
    this.retime();
  }

  private retime(): void {
    this.alarms.retime();
    this.mac.retime(this.nowNs);
  }

  private act(atNs: TrueNs): void {
    // A frame that passes a sleeping node does not wake it.
    if (this.clocks.isDown && this.radio.arrivalNs <= atNs) return this.deliver(this.protocol!);
    this.acting = true;
    if (!this.protocol) this.protocol = this.start();
    else if (this.radio.arrivalNs <= atNs) this.deliver(this.protocol);
    else if (this.mac.nextNs <= atNs) this.mac.step(atNs);
    else if (this.pulseNs <= atNs) this.pulse(this.protocol);
    else this.alarms.fireNext();
    this.acting = false;

    if (this.clocks.isDown || !this.radio.power.listening) this.updatePowerMode();
    this.lookahead.update(this.protocol);
    const root = indexOf(this.protocol.root);
    if (root !== this.root) this.report.roots.push({ atNs: this.nowNs, root });
    this.root = root;
  }

  private start(): Protocol {
    const { seed, address, incarnation, protocol } = this.setup;
    const random = new RandomStream(seed, 'protocol', address, incarnation);
    const params = JSON.parse(protocol.paramsJson);
    const firmware: Firmware = {
      address,
      hasRunBefore: this.setup.hasRunBefore,
      settings: { ...protocol.settings, params: this.runsUserCode ? this.output.watched(params) : params },
      now: () => this.timer.read(this.nowNs),
      sleepTimer: () => this.clocks.readSleepTimer(this.nowNs),
      setTimer: (at, fire) => this.whileActing('setTimer').alarms.set(at, fire),
      send: (frame) => this.whileActing('send').mac.enqueue(frame, this.nowNs),
      mute: (ticks) => this.whileActing('mute').mac.muteUntil(this.timer.read(this.nowNs) + amountOf(ticks)),
      listen: (on, reason) => this.listen(Boolean(on), reason === 'miss' || reason === 'search' ? reason : 'round'),
      random: () => this.whileActing('random') && random.next(),
      log: (text) => this.output.log(String(text), false),
      record: (name, value) => this.output.record(String(name), value),
    };
    if (protocol.settings.externalClock && protocol.settings.root === address) this.awaitPulse();
    return this.boot(firmware);
  }

  /**
   * Throws outside an event handler. Acting from `time()` would leak the trigger's true instants to other nodes, and
   * acting from a promise would not be repeatable.
   */
  private whileActing(call: string): this {
    if (this.acting) return this;
    throw new Error(`firmware.${call}() was called from time(), a getter, a promise or a timer of the host`);
  }

  private listen(on: boolean, reason: ListenReason): void {
    this.whileActing('listen').radio.listen(on, reason, this.nowNs);
    if (!on) this.report.slept = true;
  }

  /** The software stands still and the radio is off. The timer runs on. */
  private pause(): void {
    this.pauseFromNs = Infinity;
    if (!this.paused) this.readAtPause(true);
    this.resumeNs = Math.max(this.resumeNs, this.pauseUntilNs);
    for (const frame of this.mac.flush()) this.alarms.set(this.timer.read(this.nowNs), () => frame.done?.(false));
  }

  private deliver(protocol: Protocol): void {
    const arrival = this.radio.takeArrival(this.report, this.resumeNs);
    if (!arrival) return;
    const { transmission, stampNs, dueNs, rssi } = arrival;
    const payload = this.runsUserCode ? payloadCopyOf(transmission.frame) : sharedPayloadOf(transmission);
    protocol.receive(payload, transmission.sender, this.timer.capture(stampNs, dueNs), rssi);
  }

  private transmit(outgoing: Outgoing): { endNs: TrueNs; bytes: number } {
    // With host stamps the frame leaves when the datagram really does.
    const sfdNs = (this.setup.radio.hostStamps ? this.targetNs : this.nowNs) + TURNAROUND_NS + PREAMBLE_NS;
    const envelope = this.radio.transmit(outgoing, sfdNs, this.timer.read(sfdNs));
    this.lookahead.sent(envelope, outgoing);
    this.report.frames.push(envelope);
    return { endNs: endOf(envelope), bytes: envelope.frame.length };
  }

  private pulse(protocol: Protocol): void {
    const { pulseNs } = this;
    const time = (pulseNs + this.referenceAheadNs) / NS_PER_TICK;
    if (!protocol.pulse) this.report.ignoredPulse = true;
    else if (pulseNs >= this.resumeNs) protocol.pulse(this.timer.read(pulseNs), time);
    this.awaitPulse();
  }

  private awaitPulse(): void {
    this.pulseNs = (Math.floor(this.nowNs / NS_PER_S) + 1) * NS_PER_S;
  }

  private capture(): void {
    const { nextNs, stampNs } = this.triggers;
    const reading = this.read(nextNs);
    if (reading && stampNs !== nextNs) {
      reading.triggerErrorNs = logicalNsOf(this.protocol!, this.timer.read(stampNs)) - reading.logicalNs;
      reading.logicalNs += reading.triggerErrorNs;
    }
    if (!this.triggers.take() || !reading) return;
    this.radio.fill(reading, nextNs);
    reading.downNs = this.clocks.downNs(nextNs);
    this.report.readings.push(reading);
  }

  private readAtPause(begins: boolean): void {
    this.paused = begins;
    const reading = this.read(this.nowNs);
    if (reading) this.report.pauses.push({ reading, begins });
  }

  private read(atNs: TrueNs): Reading | undefined {
    if (!this.protocol || atNs < this.resumeNs) return undefined;
    this.nowNs = Math.max(this.nowNs, atNs);
    return readingOf(this.protocol, atNs, this.timer.read(atNs), this.root);
  }
}
