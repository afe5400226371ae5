import type { BasePlan } from '../../network/base-plan.ts';
import { Coverage } from './coverage.ts';
import type { Reach } from '../../network/reach.ts';
import type { Readings, RunEvent, RunFacts, Sample, TimedEvent } from '../../events/events.ts';
import type { Schemas, Settings } from '../../settings/settings.ts';
import type { TrueNs } from '@floodlab/node-agent';
import { World } from '../../network/world.ts';

/**
 * All that floodlab knows about one figure, or a few that are measured together. `Values` are its keys in summary.json,
 * and `Limits` are its keys under a scenario's `expect`.
 */
export interface Figure<Values, Limits = object> {
  /** For reading a saved summary. A key that earlier releases did not write needs a default. */
  schema: Schemas<Values>;
  meter(run: Run): Meter<Values>;
  rules?: { [Name in keyof Limits]: Rule<Values> };
  /** Its columns in sweeps and comparisons. */
  measures?: Measure<Values>[];
  /** Its lines in the terminal. One whose text is false is left out. */
  rows?(values: Values): [label: string, text: string | false][];
}

/** What a meter may look at. */
export interface Run {
  plan: BasePlan & { scenario: { expect: object } };
  world: World;
  coverage: Coverage;
  reach(): Reach;
  emit(event: RunEvent): void;
}

export type Change = Extract<TimedEvent, { type: 'fault' | 'boot' | 'root' | 'pause-reading' }>;

export interface Meter<Values> {
  /** Called before the world takes in a change, and after it. */
  before?(change: Change): void;
  after?(change: Change): void;
  /** Called at every trigger. */
  trigger?(probe: Probe): void;
  /** Called at each trigger after the warm-up. */
  measure?(probe: Probe): void;
  /** Called once at the end. It may return a warning. */
  finish?(): string | undefined;
  values(facts: RunFacts): Values;
}

export interface Probe {
  atNs: TrueNs;
  readings: Readings;
  reach: Reach;
  sample: Sample;
  /** By address: the largest step of its time since the trigger before. */
  stepsNs: (number | null)[];
}

export interface Rule<Values> {
  /** It decides how the limit is written, read and shown. `violations` takes `true`, for none. */
  unit: 'µs' | 'periods' | 'days' | 'share' | 'count' | 'violations';
  /** `most` unless given. */
  bound?: 'most' | 'least' | 'exactly';
  actual(values: Values): number | null;
  evidence(run: Run, values: Values): Evidence;
  /** Why it has failed, where its figure does not show that. */
  failure?(values: Values, limit: number, run: Run): string | undefined;
  /** What a scenario lacks for it. */
  needs?(settings: Settings): string | undefined;
  /** It limits the worst moment, and so holds however many faults there are. Only such limits are kept by `fuzz`. */
  isOfWorstMoment?: boolean;
}

export interface Evidence {
  /** The share of the run after warm-up that it covers. */
  fraction: number;
  /** What was lacking in the rest. */
  lack?: string;
  /** Why it proves nothing, whatever its share. */
  gap?: string | undefined;
}

/** The evidence for an error between nodes. */
export function whileCompared({ coverage }: Run): Evidence {
  return { fraction: coverage.share('compared'), lack: 'nodes were alone or not synced', gap: coverage.gap() };
}

/** The evidence for a figure of each node by itself. */
export function whileSynced(run: Run): Evidence {
  return { ...whileCompared(run), fraction: run.coverage.share('synced') };
}

export interface Measure<Values = never> {
  /** Its name in the CSV and JSON files. */
  column: string;
  heading: string;
  /** For a table in the terminal. */
  short: string;
  /** A `share` is shown as a percentage. */
  unit: string;
  /** Null if the run went too badly to have the figure. Undefined if there was nothing to measure. */
  of(run: Values & Basics): number | null | undefined;
  /** What a sweep shows of its seeds. */
  shown: ('mean' | 'worst')[];
  moreIsBetter?: boolean;
  /** Left out where no scenario has a fault. */
  needsFaults?: boolean;
  /** Left out where no scenario has a battery. */
  needsBattery?: boolean;
  /** Left out of a sweep's table where every radio is always on. */
  needsSleep?: boolean;
  /** Stands in a table for null, where that means an endless wait. */
  endless?: string;
  /** `title` is of the axis. With `distribution`, the title of a second plot that shows every seed. */
  plot?: { title: string; note: string; distribution?: string };
}

/** What a measure may use of a summary, beside its own figure. */
export interface Basics {
  complete: boolean;
  scenario: Settings;
  measuredS: number;
  nodes: number;
}

export const WITH_BARS = 'Bars are the 95% interval over seeds.';
