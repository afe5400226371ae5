// All that a protocol can see and do. There is no true time here, and no word of the channel or the topology.
import type { LogicalTicks, Ticks } from '../base/time.ts';

export type Params = Readonly<Record<string, number | string | boolean>>;

/** The scenario's `protocol` section. Durations are in ticks. */
export interface Settings {
  /** The configured root's address. */
  readonly root: number;
  readonly period: number;
  readonly burst: number;
  readonly window: number;
  readonly forwardMin: number;
  readonly forwardMax: number;
  readonly spread: number;
  readonly priorDelay: number;
  readonly election: boolean;
  readonly externalClock: boolean;
  readonly float32: boolean;
  /** The protocol is asked to switch the radio off between rounds. */
  readonly sleep: boolean;
  /** `protocol.params`: only those that the scenario sets. */
  readonly params: Params;
}

export interface Timer {
  cancel(): void;
}

export interface Outgoing {
  /** Called as the frame goes out, with the timer's capture of its SFD. At most 115 bytes. */
  payload(sfd: Ticks): Uint8Array;
  /** Called when the frame has ended, or has been given up. */
  done?(sent: boolean): void;
  /** A receiver waits this many ticks on top of its `minReplyDelay` before it replies, as for the rest of a burst. */
  extraReplyDelay?: number;
  /** Names the flood, such as a round, that the frame belongs to. 0 for none. */
  floodId?: number;
}

export const SLEEP_TIMER_HZ = 32_768;

export interface SleepTimerReading {
  /** Cycles of the 32.768 kHz tuning fork since power-on. */
  readonly count: number;
  /** What `now()` was when the count last went up, to 1/32 of a tick. */
  readonly edge: Ticks;
}

/** The receiver is on for a round that is due, for one that it has missed, or to search for other nodes. */
export type ListenReason = 'round' | 'miss' | 'search';

export interface Firmware {
  /** The node's index in the topology, from 0. */
  readonly address: number;
  /** True after a restart. It is the only state that survives one, like a bit in flash. */
  readonly hasRunBefore: boolean;
  readonly settings: Settings;
  /** Ticks pass at the main crystal's rate while the node is awake, and at the tuning fork's while it sleeps. */
  now(): Ticks;
  sleepTimer(): SleepTimerReading;
  /** A time that has passed fires at once. After a pause of the node, timers fire late. */
  setTimer(at: Ticks, fire: () => void): Timer;
  /** Queues a broadcast. */
  send(frame: Outgoing): void;
  /** Holds back frames for the next `ticks`. The node still listens. A mute cannot be shortened. */
  mute(ticks: number): void;
  /**
   * Switches the receiver on or off. It is on at power-on, and takes 192 ticks to start. Sending works either way. With
   * the receiver off and nothing to send, the node sleeps until its next timer. The reason only labels the energy figures.
   */
  listen(on: boolean, reason?: ListenReason): void;
  /** Between 0 and 1, and repeatable from the seed. */
  random(): number;
  /** Adds a line to the run's log.jsonl. */
  log(text: string): void;
  /** Adds a row to the run's records.csv, for the report to plot. */
  record(name: string, value: number): void;
}

/** The built-in protocols of one process are all given the same payload, so that only the first need decode it. */
export type SharedPayload = Uint8Array & { decoded: unknown };

export interface Protocol {
  /** `rssi` is in whole dBm. Only the physical radio model gives one. */
  receive(payload: Uint8Array, sender: number, sfd: Ticks, rssi?: number): void;
  /** With `externalClock`, the configured root gets a pulse each second: its capture, and the time it marks. */
  pulse?(captured: Ticks, time: LogicalTicks): void;
  /** The logical clock's value at a tick count. It must change nothing, and give one answer for one argument. */
  time(at: Ticks): LogicalTicks;
  /** The address of the root it follows: its own if it leads, undefined if it has none. */
  readonly root: number | undefined;
  /** True for a root, and for a node that has both offset and rate. */
  readonly synced: boolean;
  readonly hop: number;
  readonly parent?: number | undefined;
  /** Its estimate of the link delay, in ticks. */
  readonly delay?: number | undefined;
  /** The least ticks from a frame or pulse to a send that it causes. Stating it speeds up virtual time. */
  readonly minReplyDelay?: number;
  /** Duplicate suppression: at present no frame with this `floodId` causes a send. It too speeds up virtual time. */
  readonly suppressedFloodId?: number;
}

/** Called at each power-on. */
export type Boot = (firmware: Firmware) => Protocol;
