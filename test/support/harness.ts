// Drives one mote, or one protocol, by messages.
import { buildFrame } from '../../packages/node-agent/src/hardware/frame.ts';
import { createMote, type Firmware, PROTOCOLS } from '../../packages/node-agent/src/index.ts';
import { type Packet, TIME } from '../../packages/node-agent/src/sync/packet/packet.ts';
import { decodePacket, encodePacket } from '../../packages/node-agent/src/sync/packet/codec.ts';

/** The node under test. */
export const ADDRESS = 1;
export const PERIOD = 30e6;

const SETTINGS = {
  root: 0,
  period: PERIOD,
  burst: 5,
  window: 2,
  forwardMin: 10_000,
  forwardMax: 50_000,
  spread: 20_000,
  priorDelay: 3,
  election: false,
  externalClock: false,
  float32: false,
  sleep: false,
  params: {},
};

const IDEAL_LINK = { delayNs: 0, jitterNs: 0, distribution: 'normal', loss: 0, spikeProbability: 0, spikeMaxNs: 0 };
/** The header, the dispatch byte and the checksum. */
const OVERHEAD_BYTES = 12;

/** A mote just after power-on, with ideal links from nodes 2 and 3. The test stands in for its protocol. */
export function testMote({ csma = 'off', seed = 1, bootNs = 0, skewPpm = 0, crystal = {}, link = {} } = {}) {
  const received: { sender: number; stamp: number }[] = [];
  const sent: { startNs: number; endNs: number; stamp: number }[] = [];
  const counts = { received: 0, lost: 0, collided: 0, channelBusy: 0 };
  const stamps: number[] = [];
  let firmware!: Firmware;
  let number = 0;
  const mote = createMote(
    {
      address: ADDRESS,
      seed,
      incarnation: 0,
      hasRunBefore: false,
      bootNs,
      crystal: { maxSkewPpm: skewPpm, wanderPpm: 0, ramps: [], ...crystal },
      radio: { csma, sharedAir: false, hostStamps: false },
      links: [2, 3].map((from) => ({ ...IDEAL_LINK, ...link, from })),
      protocol: { name: '', module: '', settings: SETTINGS, paramsJson: '{}' },
    },
    (given) => {
      // A protocol may act only while it handles an event, and the test acts between them.
      const acting =
        (call) =>
        (...args) =>
          Object.assign(mote, { acting: true }) && given[call](...args);
      firmware = {
        ...given,
        ...Object.fromEntries(['setTimer', 'send', 'mute', 'listen'].map((call) => [call, acting(call)])),
      };
      const receive = (_payload, sender, stamp) => void received.push({ sender, stamp });
      return { receive, time: (at) => at, root: undefined, synced: false, hop: 0 };
    },
  );

  function runTo(untilNs) {
    mote.advance(untilNs, false);
    const report = mote.takeReport();
    for (const key of Object.keys(counts)) counts[key] += report[key];
    for (const { sfdNs, frame } of report.frames) {
      const startNs = sfdNs - 160_000;
      sent.push({ startNs, endNs: startNs + (6 + frame.length) * 32_000, stamp: stamps.shift()! });
    }
  }

  runTo(bootNs + 1);
  return {
    firmware,
    received,
    sent,
    counts,
    runTo,
    /** Queues a frame of `bytes` in all. */
    send(bytes = 44, done?: (sent: boolean) => void) {
      const payload = (stamp) => {
        stamps.push(stamp);
        return new Uint8Array(bytes - OVERHEAD_BYTES);
      };
      firmware.send({ payload, done });
    },
    /** A neighbour starts a frame. 44 bytes are 1.6 ms on the air. */
    incoming(sender, startNs, bytes = 44) {
      const frame = buildFrame(sender, number, new Uint8Array(bytes - OVERHEAD_BYTES));
      mote.receive({ sender, number: number++, sfdNs: startNs + 160_000, frame, extraDelayNs: 0, floodId: 0 });
    },
    pause: (atNs, untilNs) => mote.apply({ atNs, pauseUntilNs: untilNs }),
    heat: (atNs, celsius) => mote.apply({ atNs, ramp: { atNs, overNs: 0, celsius } }),
  };
}

/** From one packet of a burst to the next, in ticks. */
const SPACING = 3000;

interface Burst {
  from?: number;
  /** When its first packet is sent. By default, at the start of the round's period. */
  at?: number;
  /** One value for each packet that arrives. */
  delays?: number[];
  /** The paper's k: the ticks that the node's timer gains on the sender's, for each of its own. */
  k?: number;
  /** The delay with which the sender heard the node's last packet. Without it, there is no uplink entry. */
  up?: number;
  /** Changes to that entry. */
  entry?: object;
  /** Changes to each packet. */
  packet?: Partial<Packet>;
}

/**
 * One protocol under a fixed root, on firmware whose every random draw is `random`.
 * All times are in the node's own ticks. With k = 0, these are network time too.
 */
export function testProtocol(name, { random = 0.5, hasRunBefore = false, ...settings } = {}) {
  const sent: Packet[] = [];
  const timers = new Set<{ at: number; fire: () => void }>();
  let now = 0;
  let freeAt = 0;
  let listening = true;
  const setTimer = (at, fire) => {
    const timer = { at: Math.ceil(at), fire };
    timers.add(timer);
    return { cancel: () => void timers.delete(timer) };
  };
  const protocol = PROTOCOLS[name].boot({
    address: ADDRESS,
    hasRunBefore,
    settings: { ...SETTINGS, ...settings },
    now: () => now,
    // Both counters run on one crystal.
    sleepTimer: () => ({ count: 0, edge: 0 }),
    setTimer,
    send(frame) {
      freeAt = Math.max(now, freeAt);
      setTimer(freeAt, () => {
        sent.push(decodePacket(frame.payload(now)));
        frame.done?.(true);
      });
      freeAt += SPACING;
    },
    mute: () => {},
    listen: (on) => void (listening = on),
    random: () => random,
    log: () => {},
    record: () => {},
  });

  function runTo(until) {
    for (;;) {
      const [next] = [...timers].sort((a, b) => a.at - b.at);
      if (!next || next.at > until) break;
      timers.delete(next);
      now = Math.max(now, next.at);
      next.fire();
    }
    now = Math.max(now, until);
  }

  /** Delivers a neighbour's burst. Each neighbour's timer is 100 s ahead of the one before it. */
  function hear(round, burst: Burst = {}) {
    const { from = 0, at = round * PERIOD, delays = [20, 20, 20, 20, 20], k = 0, up } = burst;
    const timerAt = (ticks) => (1 - k) * ticks + (from + 1) * 100e6;
    const entryFor = (stamp) => ({
      node: ADDRESS,
      stamp: stamp % 2 ** 28,
      offset: Math.round((timerAt(stamp + up) - stamp) * 256) >>> 0,
      ...burst.entry,
    });
    runTo(at);
    const uplinks = up === undefined ? [] : [entryFor(sent.at(-1)!.hardware)];
    for (const [index, delay] of delays.entries()) {
      const sentAt = at + index * SPACING;
      const times = { hardware: timerAt(sentAt), logical: (1 - k) * sentAt };
      const packet = { kind: TIME, root: 0, round, index, hop: 0, synced: true, boot: 1, uplinks, ...times };
      runTo(sentAt + delay);
      protocol.receive(encodePacket({ ...packet, ...burst.packet }), from, now);
    }
  }

  return {
    protocol,
    sent,
    runTo,
    hear,
    now: () => now,
    isListening: () => listening,
    /** How far the logical clock is ahead of network time. */
    error: (k = 0) => protocol.time(now) - (1 - k) * now,
    /** The logical clock's rate, less 1. */
    skewPpm: () => protocol.time(now + 1e6) - protocol.time(now) - 1e6,
  };
}

/** The delays of a whole burst whose packets all take the same time. */
export function steady(delay) {
  return Array.from({ length: SETTINGS.burst }, () => delay);
}
