// docs/scenarios.md documents these keys. Quantities are text with a unit, as in a file.
import type { Topology } from '../../input/topology/description.ts';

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

/** Has one of `kill`, `restart`, `pause`, `partition`, `heal`, `links`, `temperature`, `stepReference`, `connect`, `move` and `noise`. */
export interface Action {
  kill?: Nodes;
  restart?: Nodes;
  pause?: Nodes;
  for?: string;
  partition?: Nodes;
  heal?: 'all';
  links?: LinkChange;
  /** In °C, or a trace of them. */
  temperature?: number | { file: string };
  stepReference?: string;
  connect?: string[];
  move?: string;
  /** x, y and perhaps z, in metres. */
  to?: number[];
  noise?: string;
  nodes?: Nodes;
  over?: string;
}

export interface ScenarioEvent extends Action {
  at: string;
}

/** Exact values, in place of those that would be drawn. */
export interface ClockOverride {
  node: Nodes;
  skew?: string;
  boot?: string;
}

export interface Current {
  send: string;
  listen: string;
  volts: number;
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
}

export type ChaosFault = 'kill' | 'pause' | 'partition' | 'links' | 'temperature';

export interface Expect {
  maxGlobalError?: string;
  meanGlobalError?: string;
  p99GlobalError?: string;
  maxLocalError?: string;
  maxTrueTimeError?: string;
  /** A count of periods, or a duration. */
  convergedWithin?: number | string;
  failoverWithin?: number | string;
  roots?: number;
  maxTimeStep?: string;
  syncedFraction?: string;
  maxDutyCycle?: string;
  maxNodeDutyCycle?: string;
  invariants?: boolean;
}

/** A scenario with its defaults filled in and its paths made absolute. */
export interface Scenario {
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
    params?: Record<string, number | string | boolean>;
  };
  clock: { skew: string; wander: string; boot: string; overrides?: ClockOverride[] };
  radio: Radio;
  links: LinkQuality & { overrides: LinkChange[] };
  measure: { every: string; warmup: string; convergedBelow: string; trigger?: 'exact' | 'stamped' };
  events: ScenarioEvent[];
  chaos?: { every: string; faults: ChaosFault[] };
  expect: Expect;
}

type Loose<T> = T extends string
  ? string | number
  : T extends (infer Item)[]
    ? Loose<Item>[]
    : T extends object
      ? { [Key in keyof T]?: Loose<T[Key]> }
      : T;

/** A scenario as a program may write it: only `topology` is needed. */
export type ScenarioInput = Loose<Omit<Scenario, 'topology'>> & { topology: Loose<Topology> };
