// What `explain` found, before it is put into words. Times are true time, and nodes go by name.
import type { Summary } from './summary.ts';
import type { PowerUse } from '../base/power-uses.ts';
import type { Expectation } from '../figures/expectations.ts';
import type { Failover } from '../figures/kinds/failovers.ts';
import type { Violation } from '../invariants/violation.ts';

/** Why a node got no rounds. `silent` is for a sender that was up, and sent nothing. */
export type OutageReason = 'lost' | 'cut' | 'paused' | 'sender-down' | 'silent';

/** What happened where the error entered. */
export type Incident = { node: string; atNs: number } & (
  | { cause: 'late-stamp'; sender: string; frames: number; late: number; mostNs: number }
  | { cause: 'missed-rounds'; sender: string; rounds: number; reason: OutageReason }
  | { cause: 'delay-change'; from: string; to: string; beforeNs: number; afterNs: number; links: number }
  /** `upNs` is null if there is no link back to the parent. */
  | { cause: 'asymmetry'; parent: string; downNs: number; upNs: number | null }
  /** `links` counts the links on the path whose jitter is at least half as large. */
  | { cause: 'jitter'; from: string; to: string; jitterNs: number; links: number }
  /** The error is in the node's stamp of the trigger, and not in its clock. */
  | { cause: 'late-stamp' | 'jitter'; triggerErrorNs: number }
  | { cause: 'temperature'; celsius: number; overNs: number; ppm: number }
  /** At the first lock it is the root's time that jumps, to that of the external clock. */
  | { cause: 'reference-step'; byNs: number; isFirstLock?: true }
  /** If `node` is `oldRoot`, it is gone and has no successor yet. `apartNs` is given if the two never shared a time. */
  | { cause: 'root-change'; oldRoot: string; apartNs?: number }
  /** `downSinceNs` is given if the error grew while the node passed on no rounds. */
  | { cause: 'restart'; downSinceNs?: number }
);

export interface Course {
  incident: Incident;
  /** From where the error entered to the node that was asked about. */
  path: string[];
  /** How many nodes it took out of their usual range. */
  reached: number;
  /** When the node was back in its usual range. Null if that was not by `watchedNs`. Left out if it was not followed. */
  clearedNs?: number | null;
  watchedNs: number;
}

/** A node whose error against its parent is too large, all the time, to be noise. */
export interface LastingError {
  node: string;
  parent: string;
  offsetNs: number;
  rangeNs: number;
  /** Of the link from the parent, if there is one. */
  delayNs: number | undefined;
}

/** One node's error at one moment. */
export interface ClockError {
  kind: 'error';
  node: string;
  atNs: number;
  /** The node whose clock the error is measured against, and whether it leads. */
  reference: string;
  referenceLeads: boolean;
  /** Above 0 if the node is ahead. */
  errorNs: number;
  /** What `errorNs` is against. In a `step` it is the node's own time before, and in a `shared-step` the network's. */
  measure: 'reference' | 'true-time' | 'step' | 'shared-step';
  synced: boolean;
  /** The node's root, if that is not the reference's although the two are in one part. */
  rivalRoot: string | undefined;
  /** The node's error in quiet stretches. Null if it was never synced for long enough to tell. */
  usual: { centreNs: number; rangeNs: number } | null;
  lasting: LastingError | undefined;
  /** Undefined if no cause was found. */
  course: Course | undefined;
  /** The error is no larger than the peaks of a healthy node's. */
  isUsual: boolean;
  /** The network is young enough for estimates to be settling. */
  young: boolean;
  /** The kinds of event in the last few periods. */
  recentEvents: string[];
}

/** Why a failure leaves no error of a clock to follow. */
export type Untraced =
  'radio-use' | 'battery-unmeasured' | 'no-failover' | 'nothing-to-compare' | 'all-warm-up' | 'too-little-evidence';

/** The battery that is empty first, and sooner than expected. */
export interface EmptyBattery {
  kind: 'battery';
  node: string;
  atNs: number;
  lifeDays: number;
  limitDays: number;
  useMw: Record<PowerUse, number>;
  /** What the node may draw to last `limitDays`. */
  allowedMw: number;
  maySleep: boolean;
  keepsMainCrystal: boolean;
}

export type Finding =
  | ClockError
  | EmptyBattery
  | ({ node: string; atNs: number } & (
      | { kind: 'crash'; message: string }
      | { kind: 'failover'; failover: Failover }
      | { kind: 'untraced'; why: Untraced }
      /** The real-time run did something that its re-enactment does not. */
      | { kind: 'unaccounted' }
    ));

/** What went wrong in a run that did not crash. */
export interface Failure {
  summary: Summary;
  /** What the finding is about. Both are given if the expectation is `invariants`. */
  expectation?: Expectation;
  violation?: Violation;
}

/** A figure of a real-time run beside that of its re-enactment. Null stands for "could not be measured". */
export interface Compared<Value> {
  real: Value;
  reenacted: Value;
  /** Whether the re-enactment accounts for the real figure. */
  reproduced: boolean;
}

export interface Reenactment {
  /** Of the real run. */
  summary: Summary;
  /** The real run's largest error of those in question, in ns, and the re-enactment's largest around that time. */
  error: Compared<number | null> & { node: string | undefined; atNs: number; isOverstated: boolean };
  /** In ns. Given only if the real run's time jumped far more than the re-enactment's. */
  step: Compared<number> | undefined;
  /** Those that the real run did not meet. */
  expectations: Compared<Expectation>[];
  /** The real run's first violation of each invariant. */
  violations: { violation: Violation; reproduced: boolean }[];
}

export interface Explanation {
  /** Given for a real-time run. The finding is then about the re-enactment, and the failure about the real run. */
  reenactment?: Reenactment;
  periodNs: number;
  /** Undefined if nothing failed, or if the question named a node or a time. */
  failure?: Failure | undefined;
  finding: Finding;
}
