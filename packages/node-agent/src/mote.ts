import { Channel } from './channel/channel.ts';
import { Alarms } from './chip/alarms.ts';
import { Crystal } from './chip/crystal.ts';
import { buildFrame, payloadOf } from './chip/frame.ts';
import { commitOf, endOf, PREAMBLE_NS, TURNAROUND_NS } from './chip/phy.ts';
import { Radio } from './chip/radio.ts';
import { Timer2 } from './chip/timer2.ts';
import {
  type Command,
  type Envelope,
  emptyReport,
  type MoteSetup,
  NOBODY,
  type Report,
  type Trigger,
} from './messages.ts';
import type { Firmware, Outgoing, Protocol } from './protocols/firmware.ts';
import { type ProtocolFactory, startProtocol } from './protocols/parts/start.ts';
import { Draws } from './random.ts';
import { NS_PER_S, NS_PER_TICK, type TrueNs } from './time.ts';

/** No crystal that a scenario allows makes a tick shorter than this. */
const LEAST_NS_PER_TICK = 0.98 * NS_PER_TICK;

/**
 * One sensor node as a state machine, with no IO and no wall clock.
 *
 * Give it input with `arm`, `obey` and `hear`, in any order. Then `advance` it, and `takeReport` for
 * what came out. `nextWakeNs` says when it next has something to do.
 */
export class Mote {
  private readonly crystal: Crystal;
  private readonly timer: Timer2;
  private readonly alarms: Alarms;
  private readonly channel: Channel;
  private readonly radio: Radio;
  private protocol: Protocol | undefined;
  private report = emptyReport();
  private nowNs: TrueNs = 0;
  private targetNs: TrueNs = 0;
  /** The earliest time at which an answer to a frame sent in this advance could start. */
  private answerNs: TrueNs = Infinity;
  private pauseFromNs: TrueNs = Infinity;
  private pauseUntilNs: TrueNs = 0;
  private resumeNs: TrueNs = 0;
  private pulseNs: TrueNs = Infinity;
  private trigger: Trigger = { everyNs: 0, throughNs: 0 };
  private captureNs: TrueNs = Infinity;
  private frameNumber: number;
  private root = NOBODY;

  constructor(
    private readonly setup: MoteSetup,
    private readonly factory: ProtocolFactory,
  ) {
    const { seed, address, life } = setup;
    this.crystal = new Crystal(seed, address, setup.crystal);
    this.timer = new Timer2(this.crystal, setup.bootNs);
    this.alarms = new Alarms(this.timer);
    this.channel = new Channel(seed, address, setup.radio.sharedAir);
    this.channel.setLinks(0, setup.links);
    this.radio = new Radio(setup.radio.csma, new Draws(seed, 'backoff', address, life), {
      isBusy: (fromNs, toNs) => this.channel.isBusy(fromNs, toNs),
      transmit: (frame) => this.transmit(frame),
      finished: (frame, sent) => {
        if (!sent) this.report.channelBusy++;
        frame.done?.(sent);
      },
    });
    this.frameNumber = life * 2 ** 32;
  }

  get reachedNs(): TrueNs {
    return this.nowNs;
  }

  get nextWakeNs(): TrueNs {
    return Math.min(this.nextStepNs(), this.captureNs);
  }

  /** The mote must not be advanced to this time, or it would pass a trigger that it has not been told of. */
  get unarmedNs(): TrueNs {
    return this.trigger.throughNs + this.trigger.everyNs;
  }

  get hasNews(): boolean {
    const { frames, readings, roots } = this.report;
    return frames.length + readings.length + roots.length > 0;
  }

  arm(trigger: Trigger): void {
    if (trigger.throughNs <= this.trigger.throughNs) return;
    if (this.captureNs === Infinity) {
      this.captureNs = Math.max(1, Math.ceil(this.setup.bootNs / trigger.everyNs)) * trigger.everyNs;
    }
    this.trigger = trigger;
  }

  /** Before the first `advance`: the timer starts at power-on, and the software no sooner than this. */
  deferStart(untilNs: TrueNs): void {
    this.resumeNs = Math.max(this.resumeNs, untilNs);
  }

  obey({ atNs, links, ramp, pauseUntilNs }: Command): void {
    if (links) this.channel.setLinks(atNs, links.all);
    if (ramp) {
      // In real time a command can be late, and the past must stay as it was read.
      this.crystal.addRamp({ atNs: Math.max(ramp.atNs, this.nowNs), overNs: ramp.overNs, celsius: ramp.celsius });
      this.alarms.retime();
    }
    if (pauseUntilNs) {
      this.pauseFromNs = atNs;
      this.pauseUntilNs = pauseUntilNs;
    }
  }

  /** `arrivedNs` is when the datagram really came, for host stamps. */
  hear(envelope: Envelope, arrivedNs?: TrueNs): void {
    if (commitOf(envelope) < this.setup.bootNs) return;
    const byHost = this.setup.radio.hostStamps && arrivedNs !== undefined;
    const startNs = this.channel.admit(envelope, byHost ? Math.max(0, arrivedNs - commitOf(envelope)) : undefined);
    if (startNs !== undefined && startNs < this.nowNs && startNs >= this.resumeNs) this.report.late++;
  }

  /** Does all that is due before `untilNs`. In lock-step it stops where an answer to its own frames could start. */
  advance(untilNs: TrueNs, lockstep: boolean): void {
    this.targetNs = untilNs;
    this.answerNs = Infinity;
    for (;;) {
      const limitNs = lockstep ? Math.min(untilNs, this.answerNs) : untilNs;
      const stepNs = this.nextStepNs();
      if (Math.min(stepNs, this.captureNs) >= limitNs) {
        this.nowNs = Math.max(this.nowNs, limitNs);
        break;
      }
      if (this.captureNs < stepNs) this.capture();
      else this.step(stepNs);
    }
    this.crystal.forgetBefore(this.nowNs);
    this.channel.forgetBefore(this.nowNs);
  }

  takeReport(): Report {
    const { report, radio } = this;
    this.report = emptyReport();
    report.reachedNs = this.nowNs;
    report.reactionNs = this.reactionNs();
    report.spentTopic = this.protocol?.spentTopic ?? 0;
    report.mutedUntilNs = Math.max(radio.mutedUntilNs, this.resumeNs, this.setup.bootNs);
    const byTimerNs = this.protocol ? this.alarms.nextNs : this.setup.bootNs;
    const byInputNs = Math.min(this.channel.nextCauseNs(report.spentTopic), this.pulseNs) + report.reactionNs;
    const freshNs = Math.max(Math.min(byTimerNs + TURNAROUND_NS, byInputNs), report.mutedUntilNs + TURNAROUND_NS);
    report.nextSendNs = Math.max(Math.min(freshNs, radio.nextSendNs), this.nowNs + TURNAROUND_NS);
    return report;
  }

  private reactionNs(): number {
    return leastNs(this.protocol?.leastAnswer ?? 0) + TURNAROUND_NS;
  }

  private nextStepNs(): TrueNs {
    const dueNs = this.protocol
      ? Math.min(this.radio.nextNs, this.channel.nextDueNs, this.alarms.nextNs, this.pulseNs)
      : this.setup.bootNs;
    return Math.min(this.pauseFromNs, Math.max(dueNs, this.nowNs, this.resumeNs));
  }

  /** The order of these cases is the rule for ties. */
  private step(atNs: TrueNs): void {
    this.nowNs = Math.max(this.nowNs, atNs);
    if (this.pauseFromNs <= atNs) this.pause();
    else if (!this.protocol) this.boot();
    else if (this.channel.nextDueNs <= atNs) this.deliver(this.protocol);
    else if (this.radio.nextNs <= atNs) this.radio.step(atNs);
    else if (this.pulseNs <= atNs) this.pulse(this.protocol);
    else this.alarms.fireNext();

    const root = this.protocol?.root ?? NOBODY;
    if (root !== this.root) this.report.roots.push({ atNs: this.nowNs, root });
    this.root = root;
  }

  private boot(): void {
    const { seed, address, life, protocol } = this.setup;
    const draws = new Draws(seed, 'protocol', address, life);
    const firmware: Firmware = {
      address,
      settings: protocol.settings,
      now: () => this.timer.read(this.nowNs),
      setTimer: (at, fire) => this.alarms.set(at, fire),
      send: (frame) => this.radio.enqueue(frame, this.nowNs),
      mute: (ticks) => this.radio.muteUntil(this.nowNs + leastNs(ticks)),
      random: () => draws.next(),
    };
    this.protocol = startProtocol(this.factory, firmware);
    if (protocol.settings.externalClock && protocol.settings.root === address) this.awaitPulse();
  }

  /** The software stands still and the radio is off. The timer runs on. */
  private pause(): void {
    this.pauseFromNs = Infinity;
    this.resumeNs = Math.max(this.resumeNs, this.pauseUntilNs);
    for (const frame of this.radio.flush()) this.alarms.set(this.timer.read(this.nowNs), () => frame.done?.(false));
  }

  private deliver(protocol: Protocol): void {
    const { envelope, signal, lost, stampNs, dueNs } = this.channel.takeNext();
    if (commitOf(envelope) < this.resumeNs) return;
    if (signal.collided) this.report.collided++;
    else if (lost) this.report.lost++;
    else {
      this.report.received++;
      protocol.receive(payloadOf(envelope.frame), envelope.sender, this.timer.capture(stampNs, dueNs));
    }
  }

  private transmit(outgoing: Outgoing): { endNs: TrueNs; bytes: number } {
    const { address, radio } = this.setup;
    // With host stamps the frame leaves when the datagram really does.
    const sfdNs = (radio.hostStamps ? this.targetNs : this.nowNs) + TURNAROUND_NS + PREAMBLE_NS;
    const number = this.frameNumber++;
    const frame = buildFrame(address, number, outgoing.payload(this.timer.read(sfdNs)));
    const { lull = 0, topic = 0 } = outgoing;
    const envelope = { sender: address, number, sfdNs, frame, lullNs: leastNs(lull), topic };
    const endNs = endOf(envelope);
    this.channel.sending(envelope);
    this.report.frames.push(envelope);
    this.answerNs = Math.min(this.answerNs, endNs + envelope.lullNs + this.reactionNs());
    return { endNs, bytes: frame.length };
  }

  private pulse(protocol: Protocol): void {
    if (this.pulseNs >= this.resumeNs) protocol.pulse?.(this.timer.read(this.pulseNs), this.pulseNs / NS_PER_TICK);
    this.awaitPulse();
  }

  private awaitPulse(): void {
    this.pulseNs = (Math.floor(this.nowNs / NS_PER_S) + 1) * NS_PER_S;
  }

  private capture(): void {
    const { protocol, captureNs: atNs } = this;
    this.captureNs += this.trigger.everyNs;
    if (!protocol || atNs < this.resumeNs) return;
    const logical = protocol.time(this.timer.read(atNs));
    if (!Number.isFinite(logical)) throw new Error(`the protocol gave ${logical} as its time`);
    this.report.readings.push({
      atNs,
      logicalNs: Math.round(logical * NS_PER_TICK),
      synced: protocol.synced,
      root: this.root,
      hop: protocol.hop,
      parent: protocol.parent ?? NOBODY,
      delayNs: (protocol.delay ?? Number.NaN) * NS_PER_TICK,
    });
  }
}

/** The least true time that a wait of `ticks` can take, given that it starts partway through a tick. */
function leastNs(ticks: number): number {
  return Math.max(0, Math.floor((ticks - 1) * LEAST_NS_PER_TICK));
}
