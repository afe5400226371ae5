// What goes into a mote and what comes out. proto/ carries the same shapes between processes.
import type { Link } from '../medium/link.ts';
import type { Jammer } from '../medium/medium.ts';
import type { PhysicalSetup } from '../medium/physical-link.ts';
import type { Track } from '../medium/propagation.ts';
import type { SharedPayload } from '../firmware/firmware.ts';
import type { CrystalSetup } from '../hardware/crystal.ts';
import type { Csma } from '../hardware/mac.ts';
import type { Transmission } from '../hardware/phy.ts';
import type { Ramp } from '../hardware/temperature.ts';
import type { Settings } from '../firmware/firmware.ts';
import type { TrueNs } from '../base/time.ts';

/** Stands for "no node" where an address is expected. */
export const NOBODY = -1;

export interface MoteSetup {
  address: number;
  seed: number;
  /** How often this node has been restarted. */
  incarnation: number;
  /** It has been powered on before. A node that was killed before its first power-on has not. */
  hasRunBefore: boolean;
  bootNs: TrueNs;
  crystal: CrystalSetup;
  radio: {
    csma: Csma;
    sharedAir: boolean;
    hostStamps: boolean;
    physical?: PhysicalSetup | undefined;
    /** Of this node, and of those that it can ever hear. */
    tracks?: (Track & { node: number })[] | undefined;
    jammers?: Jammer[];
  };
  /** The links that end at this node. */
  links: Link[];
  /** If given, a trigger at a multiple of `everyNs` is stamped like a frame that came by `link`. Others are exact. */
  stamping?: { link: Link; everyNs: number } | undefined;
  /** How far the external clock is ahead of true time. */
  referenceAheadNs?: number | undefined;
  protocol: ProtocolSource & {
    settings: Omit<Settings, 'params'>;
    paramsJson: string;
    /** Other nodes may run another protocol. */
    isMixed?: boolean;
  };
}

/** A built-in protocol has a `name`. A user's has a `module`, which is imported unless its code comes along. */
export interface ProtocolSource {
  name: string;
  module: string;
  wasm?: Uint8Array | undefined;
  scripts?: Script[] | undefined;
}

/** One file of a protocol in TypeScript, as CommonJS. */
export interface Script {
  path: string;
  code: string;
  /** `script` is an index into the protocol's `scripts`. */
  imports: { specifier: string; script: number }[];
}

/** A frame on the air, with what lookahead.ts needs to know of it. */
export interface Envelope extends Transmission {
  /** A receiver replies no sooner than this on top of its own lookahead. */
  extraDelayNs: number;
  /** 0 for none. */
  floodId: number;
  /** Kept by the first node of this process that receives the frame. It does not cross the wire. */
  payload?: SharedPayload | undefined;
}

/** Capture the timer at every multiple of `everyNs` up to `throughNs`. */
export interface Trigger {
  everyNs: number;
  throughNs: TrueNs;
}

export interface Command {
  atNs: TrueNs;
  links?: { all: Link[] };
  jammer?: Jammer;
  ramp?: Ramp;
  pauseUntilNs?: TrueNs;
  /** The external clock jumps. */
  referenceStepNs?: number;
}

export interface Reading {
  atNs: TrueNs;
  logicalNs: number;
  synced: boolean;
  root: number;
  /** NOBODY if the protocol gives no whole number from 0. */
  hop: number;
  parent: number;
  /** NaN when the node has no estimate. */
  delayNs: number;
  /** The senders of whom a whole burst failed to arrive since the trigger before. */
  missed: number[];
  /** Those of whom a frame arrived in that time, over a link too weak to count as connecting. */
  overheard?: number[];
  /** How much of `logicalNs` comes from a stamped trigger's own noise. */
  triggerErrorNs: number;
  /** Since power-on: how long the radio has been on, and how much of that it was sending. */
  onNs: number;
  sendNs: number;
  /** The parts of `onNs` in which it listened after a missed round, and searched for other nodes. */
  missNs: number;
  searchNs: number;
  /** Since power-on: how long the node has been powered down. With the radio off and not powered down, it is idle. */
  downNs: number;
}

interface LogLine {
  atNs: TrueNs;
  text: string;
  /** It was printed to the console, and not passed to `firmware.log`. */
  printed: boolean;
}

/** When a mote could next send. The scheduler lets other motes run up to that time. */
export interface SendBounds {
  /** Its earliest output time: unless it hears something new, it starts no frame before this. */
  earliestSendNs: TrueNs;
  /** Nothing new that it hears makes it start a frame before this. */
  mutedUntilNs: TrueNs;
  /** The least time from the end of a frame heard to the start of a reply. */
  lookaheadNs: number;
  /** It replies to no frame of this flood. 0 for none. */
  suppressedFloodId: number;
}

export interface Report extends SendBounds {
  /** Everything before this time has happened. */
  reachedNs: TrueNs;
  frames: Envelope[];
  readings: Reading[];
  /** Readings at the first and last instants of pauses. */
  pauses: { reading: Reading; begins: boolean }[];
  roots: { atNs: TrueNs; root: number }[];
  log: LogLine[];
  records: { atNs: TrueNs; name: string; value: number }[];
  /** The parameters that a user's protocol has asked for, each once in a power-on. */
  paramsRead: string[];
  /** The protocol has switched the receiver off. */
  slept: boolean;
  /** A pulse of the external clock has come, and the protocol takes none. */
  ignoredPulse: boolean;
  // Counts since the last report.
  received: number;
  lost: number;
  collided: number;
  channelBusy: number;
  late: number;
  // The rest is the host's doing, and is filled in by whatever drives the mote.
  dropped: number;
  foreign: number;
  lagMs: number;
  /** If not 0, the process stood still from the last report until this time. */
  stalledUntilNs: TrueNs;
}

export function emptyReport(): Report {
  return {
    reachedNs: 0,
    earliestSendNs: 0,
    mutedUntilNs: 0,
    lookaheadNs: 0,
    suppressedFloodId: 0,
    frames: [],
    readings: [],
    pauses: [],
    roots: [],
    log: [],
    records: [],
    paramsRead: [],
    slept: false,
    ignoredPulse: false,
    received: 0,
    lost: 0,
    collided: 0,
    channelBusy: 0,
    late: 0,
    dropped: 0,
    foreign: 0,
    lagMs: 0,
    stalledUntilNs: 0,
  };
}
