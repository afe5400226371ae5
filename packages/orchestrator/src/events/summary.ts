// docs/results.md defines these figures. Null stands for "could not be measured".
import type { Scenario } from '../scenario/schema/scenario.ts';

export interface Spread {
  min: number | null;
  mean: number | null;
  max: number | null;
  std: number | null;
  p99: number | null;
}

export interface Failover {
  atS: number;
  oldRoot: string;
  newRoot: string | null;
  outcome: 'elected' | 'returned' | 'died' | 'open';
  /** Null unless the orphans got a root again. */
  periods: number | null;
  /** How long they were without one, whatever the outcome. */
  waitedPeriods: number;
  maxErrorUs: number | null;
  timeStepUs: number | null;
}

/** docs/election.md states each. */
export const INVARIANTS = ['one-root', 'succession', 'continuity', 'configured-root', 'dead-root'] as const;

export interface Violation {
  invariant: (typeof INVARIANTS)[number];
  atS: number;
  nodes: string[];
  text: string;
}

/** With evidence for less of the run than this, an expectation is not judged. */
export const MIN_JUDGED_FRACTION = 0.5;

export const VERDICTS = ['met', 'failed', 'not-judged'] as const;

export interface Expectation {
  name: string;
  /** Errors and steps are in µs, and waits in periods. */
  limit: number;
  actual: number | null;
  met: boolean;
  verdict: (typeof VERDICTS)[number];
  /** The share of the run after warm-up about which there was evidence. Null in folders of earlier releases. */
  judgedFraction: number | null;
  /** Why it is not met, where `actual` does not show that. */
  reason?: string;
}

/** Of the radio alone, after warm-up. */
export interface Energy {
  meanMw: number;
  maxMw: number;
  maxNode: string;
  /** The mean share of time on. */
  dutyCycle: number;
  /** That of the node that is on the most. Null in folders of earlier releases. */
  maxDutyCycle: number | null;
}

export interface Summary {
  format: 1;
  version: string;
  name: string;
  /** The wall time, in ISO 8601. */
  startedAt: string;
  scenario: Scenario;
  /** For each key of the scenario that names a file: its copy, relative to the run folder. */
  inputs: Record<string, string>;
  complete: boolean;
  /** The true time of the last trigger that was measured. */
  measuredS: number;
  nodes: number;
  globalErrorUs: Spread;
  /** Only with a stamped trigger: without that trigger's own noise. */
  exactGlobalErrorUs: Spread | null;
  /** Among all nodes that say synced, whatever their part. Null in folders of earlier releases. */
  networkErrorUs: Spread | null;
  localErrorUs: Spread;
  /** The index is the hop. */
  errorByHopUs: (number | null)[];
  /** Only with an external clock. */
  trueTimeErrorUs: Spread | null;
  maxTimeStepUs: number | null;
  syncedFraction: number | null;
  measuredFraction: number | null;
  splitFraction: number | null;
  rivalRootsFraction: number | null;
  orphanedFraction: number | null;
  convergedAfterPeriods: number | null;
  delayEstimateUs: number | null;
  frames: { sent: number; received: number; lost: number; collided: number; channelBusy: number };
  energy: Energy | null;
  roots: string[];
  failovers: Failover[];
  /** The first hundred. */
  violations: Violation[];
  /** The share of the run after warm-up in which each could be checked. Null in folders of earlier releases. */
  judgedByInvariant: Record<Violation['invariant'], number> | null;
  expectations: Expectation[];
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

/** What a summary holds that no event tells. */
export type RunFacts = Pick<Summary, 'complete' | 'startedAt' | 'frames' | 'host' | 'warnings'>;
