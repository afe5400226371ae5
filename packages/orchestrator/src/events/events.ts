// The one stream that a run emits. Measurements and outputs consume it without knowing the fleet.
import type { PowerUse } from '../base/power-uses.ts';
import type { Envelope, Reading, TrueNs } from '@floodlab/node-agent';
import { applyFault, type Fault } from '../faults/faults.ts';
import { World } from '../network/world.ts';
import type { Origin } from '../faults/kinds/kind.ts';
import type { Reach } from '../network/reach.ts';

/** One trigger's readings, by address. A node that is down has none. */
export type Readings = readonly (Reading | undefined)[];

/** What happens in the emulated network. These come in order of true time. */
export type TimedEvent =
  | { type: 'fault'; atNs: TrueNs; fault: Fault; origin: Origin }
  | { type: 'boot'; atNs: TrueNs; node: number }
  /** `root` is NOBODY when the node has none. */
  | { type: 'root'; atNs: TrueNs; node: number; root: number }
  /** `atNs` is the frame's SFD. Emitted only if an observer wants frames. */
  | { type: 'frame'; atNs: TrueNs; envelope: Envelope }
  /** The node's clock as a pause begins or ends. */
  | { type: 'pause-reading'; atNs: TrueNs; node: number; reading: Reading; begins: boolean }
  /** From `firmware.log`, or if `printed` from the console. */
  | { type: 'log'; atNs: TrueNs; node: number; text: string; printed: boolean }
  /** From `firmware.record`. */
  | { type: 'record'; atNs: TrueNs; node: number; name: string; value: number }
  | { type: 'probe'; atNs: TrueNs; readings: (Reading | undefined)[] };

/** What happens on the host. These come as they happen, and `atNs` is roughly how far the run had got. */
export type HostEvent =
  | { type: 'spawn'; atNs: TrueNs; node: number; pid: number }
  | { type: 'exit'; atNs: TrueNs; node: number; pid: number; code: number | null; signal: string | null }
  /** Of all processes together. `cpuS` is the total so far. */
  | { type: 'load'; atNs: TrueNs; wallS: number; cpuS: number; rssMb: number }
  /** Start-up is over. */
  | { type: 'started' }
  /** No timed event follows. */
  | { type: 'ended' }
  /** A few times a second. */
  | { type: 'progress'; atNs: TrueNs }
  | { type: 'notice' | 'warning'; message: string };

/** The figures of one trigger. It comes right after that trigger's probe. Null stands for "not measurable". */
export interface Sample {
  type: 'sample';
  atNs: TrueNs;
  globalErrorNs: number | null;
  localErrorNs: number | null;
  live: number;
  synced: number;
  roots: number[];
  /** The node that is furthest from its root. */
  worstNode: number | null;
  /** The mean of the nodes' delay estimates, and the mean true delay of the links from those nodes' parents. */
  delayEstimateNs: number | null;
  delayTrueNs: number | null;
}

export interface NodeEnergy {
  node: number;
  mw: number;
  /** The shares of time on, and sending. */
  dutyCycle: number;
  sendShare: number;
  useMw: Record<PowerUse, number>;
  /** Null if it has no battery, or nothing drains that. */
  lifeDays: number | null;
}

/** `energy` comes once, at the end. */
export type RunEvent = TimedEvent | HostEvent | Sample | { type: 'energy'; nodes: NodeEnergy[] };

export interface Observer {
  observe(event: RunEvent): void;
  readonly wantsFrames?: boolean;
}

/** At one instant: what is done to the network, then what nodes do, then what is measured. */
export const RANK: Record<TimedEvent['type'], number> = {
  fault: 0,
  boot: 1,
  'pause-reading': 2,
  root: 3,
  log: 4,
  record: 5,
  frame: 6,
  probe: 7,
};

/** Brings the network's state up to the event. */
export function updateWorld(world: World, event: RunEvent): void {
  if (event.type === 'root') world.rootOf[event.node] = event.root;
  else if (event.type === 'fault') applyFault(event.fault, world, event.atNs);
  else if (event.type === 'probe') world.probedNs = event.atNs;
  else if (event.type === 'boot') world.boot(event.node);
}

/** What is known of a run that no event tells. */
export interface RunFacts {
  complete: boolean;
  /** The wall time, in ISO 8601. */
  startedAt: string;
  frames: { sent: number; received: number; lost: number; collided: number; channelBusy: number };
  warnings: string[];
  host: {
    fleet: 'process' | 'inline' | 'attach';
    time: 'virtual' | 'real';
    speed: number | null;
    transport: 'multicast' | 'unicast' | null;
    stamps: 'model' | 'host';
    processes: number;
    startupS: number;
    runS: number;
    speedup: number | null;
    cpuS: number | null;
    peakRssMb: number | null;
    lateFrames: number;
    droppedDatagrams: number;
    foreignDatagrams: number;
    maxLagMs: number | null;
  };
}

/** Whether a `Reach` that was worked out before the event is out of date after it. */
export function changesReach({ type }: RunEvent, reach: Reach | undefined): boolean {
  return type === 'fault' || type === 'boot' || (type === 'root' && reach?.overlapping === true);
}
