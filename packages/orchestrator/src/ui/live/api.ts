// What the live server answers. docs/library.md documents it. Numbers that name nodes are indexes into `nodes`.
import type { Summary } from '../../results/summary.ts';
import type { Point } from '../charts/downsampler.ts';
import type { ErrorLimit, Reference } from '../charts/limits.ts';
import type { Moment } from '../text/moments.ts';

/** GET /api/network: what stays the same for the whole run. */
export interface LiveNetwork {
  title: string;
  folder: string;
  durationS: number;
  warmupS: number;
  /** The speed at the start. Null in virtual time. */
  speed: number | null;
  /** The scenario's limits on the global and local error. */
  limits: ErrorLimit[];
  /** What the nodes are coloured against. */
  reference: Reference;
  nodes: { name: string; x?: number; y?: number }[];
  /** The links at the start. */
  links: [from: number, to: number][];
  /** The events that only some scenarios allow. */
  allows: { noise: boolean; move: boolean; connect: boolean };
}

export interface LiveNode {
  name: string;
  state: 'starting' | 'up' | 'paused' | 'dead';
  /** The name of the root that it follows. */
  root: string | null;
  // These four are as of the last trigger.
  parent: number | null;
  hop: number | null;
  synced: boolean;
  /** How far it is ahead of its root. */
  errorUs: number | null;
  /** So far, over all its restarts. */
  frames: Summary['frames'];
}

/** GET /api/state. */
export interface LiveState {
  started: boolean;
  timeS: number;
  /** Null for as fast as it can. */
  speed: number | null;
  paused: boolean;
  roots: string[];
  globalErrorUs: number | null;
  localErrorUs: number | null;
  nodes: LiveNode[];
  /** Where the nodes are and which links connect. Null until an event changes either. */
  layout: Pick<LiveNetwork, 'nodes' | 'links'> | null;
  /** The links that a partition cuts. */
  cut: [from: number, to: number][];
  /** Downsampled, against true time in seconds. */
  history: { globalErrorUs: Point[]; localErrorUs: Point[] };
  /** The latest, oldest first. */
  moments: Moment[];
  warnings: string[];
}
