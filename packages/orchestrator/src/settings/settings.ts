// docs/scenarios.md documents these keys. Quantities are text with a unit, as in a file.
import type { Topology } from '../input/topology/generators.ts';

export interface LinkQuality {
  delay: string;
  jitter: string;
  distribution: 'normal' | 'uniform' | 'exponential';
  loss: string;
  spike: { probability: string; max: string };
  outage?: string;
  attenuation?: string;
}

/** With none of `from`, `to` and `between`, it changes every link. */
export interface LinkChange extends Partial<Omit<LinkQuality, 'spike'>> {
  from?: string;
  to?: string;
  between?: string[];
  spike?: Partial<LinkQuality['spike']>;
}

/** A name, a range such as `12-24`, or a list of those. */
export type Nodes = string | string[];

/** Exact values, in place of those that would be drawn. */
export interface ClockOverride {
  node: Nodes;
  skew?: string;
  boot?: string;
}

export interface Current {
  send: string;
  listen: string;
  /** Awake with the radio off, and powered down. */
  idle?: string;
  sleep?: string;
  volts: number;
}

export interface Battery {
  capacity: string;
  /** The share of its capacity that it loses in a year. */
  selfDischarge: string;
  /** The nodes on mains. */
  except?: Nodes;
}

export interface Mobility {
  file: string;
  /** Whether the file's nodes are the topology's names, or count its nodes from 0. */
  match?: 'name' | 'index';
  /** Whether Cooja's positions.dat starts over at its end. */
  repeat?: boolean;
}

export interface Radio {
  model?: 'links' | 'physical';
  csma: 'unslotted' | 'slotted' | 'off';
  interference: 'neighbours' | 'everyone';
  current?: Current;
  // The rest is for the physical model.
  power?: string;
  noise?: string;
  cca?: string;
  pathLoss?: { at1m: string; exponent: number };
  shadowing?: string;
  fading?: { sigma: string; every: string };
  overrides?: { nodes: Nodes; power: string }[];
}

/** How a protocol in C is compiled. */
export interface CBuild {
  sources?: string[];
  include?: string[];
  defines?: Record<string, string>;
  checks?: boolean;
}

/** What a node runs. With neither `name` nor `module`, it is the scenario's protocol with other parameters. */
export interface ProtocolChoice {
  name?: string;
  module?: string;
  c?: CBuild;
  params?: Record<string, number | string | boolean>;
}

/** A scenario without its events and expectations, whose keys come from the tables of faults and figures. */
export interface Settings {
  topology: Topology;
  /** The first node, if left out. */
  root?: string;
  duration: string;
  seed: number;
  protocol: {
    name?: string;
    module?: string;
    period: string;
    burst: number;
    window: number;
    forward: [string, string];
    spread: string;
    priorDelay: string;
    election: boolean;
    externalClock: boolean;
    float32: boolean;
    sleep?: boolean;
    params?: ProtocolChoice['params'];
    c?: CBuild;
    overrides?: (ProtocolChoice & { nodes: Nodes })[];
  };
  clock: {
    skew: string;
    wander: string;
    boot: string;
    /** The tuning fork, or `main` if the 32 MHz crystal keeps running. */
    sleepTimer?: 'main' | { skew: string };
    overrides?: ClockOverride[];
  };
  radio: Radio;
  battery?: Battery;
  mobility?: Mobility;
  links: LinkQuality & { overrides: LinkChange[] };
  measure: { every: string; warmup: string; convergedBelow: string; trigger?: 'exact' | 'stamped' };
}

export const DEFAULT_CONVERGED_BELOW = '200us';

/** What checks a value and gives its normal form. Every one is a zod schema, but the library's types must not need zod. */
export interface Schema<T> {
  parse(value: unknown): T;
}

/** A schema for each key. */
export type Schemas<T> = { [Key in keyof T]-?: Schema<T[Key]> };

/** The type that has the keys of every member of a union. */
export type Merged<Union> = (Union extends unknown ? (each: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;
