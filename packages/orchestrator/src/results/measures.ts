// The figures of sweeps and comparisons. One entry here gives a figure its CSV columns, table cells, plot and test.
import { rounded } from '../base/numbers.ts';
import { parseDuration } from '../base/units.ts';
import type { Summary } from '../events/summary.ts';

export interface Measure {
  /** Its name in the CSV and JSON files. */
  column: string;
  heading: string;
  /** For a table in the terminal. */
  short: string;
  /** A `share` is shown as a percentage. */
  unit: string;
  /** Null if the run went too badly to have the figure. Undefined if there was nothing to measure. */
  of(run: Summary): number | null | undefined;
  /** What a sweep shows of its seeds. */
  shown: ('mean' | 'worst')[];
  moreIsBetter?: boolean;
  /** Left out where no scenario has a fault. */
  needsFaults?: boolean;
  /** Left out of a sweep's table where every radio is always on. */
  needsSleep?: boolean;
  /** Stands in a table for null, where that means an endless wait. */
  endless?: string;
  /** `title` is of the axis. With `distribution`, the title of a second plot that shows every seed. */
  plot?: { title: string; note: string; distribution?: string };
}

/** By column. A figure that had nothing to measure is absent. */
export type Measured = Record<string, number | null>;

const WITH_BARS = 'Bars are the 95% interval over seeds.';
const FAILOVER: Pick<Measure, 'shown' | 'needsFaults' | 'endless'> = {
  shown: ['mean', 'worst'],
  needsFaults: true,
  endless: 'no new root',
};

/** Add at the end: scripts may count on the order of the CSV columns. */
export const MEASURES: Measure[] = [
  {
    column: 'mean_global_us',
    heading: 'Mean global error',
    short: 'mean',
    unit: 'µs',
    of: (run) => run.globalErrorUs.mean,
    shown: ['mean'],
    plot: { title: 'Error (µs)', note: `Between any two nodes. ${WITH_BARS}` },
  },
  {
    column: 'max_global_us',
    heading: 'Max global error',
    short: 'max',
    unit: 'µs',
    of: (run) => run.globalErrorUs.max,
    shown: ['worst'],
    plot: { title: 'Error (µs)', note: 'The worst trigger of any seed.' },
  },
  {
    column: 'mean_local_us',
    heading: 'Mean local error',
    short: 'local',
    unit: 'µs',
    of: (run) => run.localErrorUs.mean,
    shown: ['mean'],
    plot: { title: 'Error (µs)', note: `Between neighbours. ${WITH_BARS}` },
  },
  {
    column: 'synced_fraction',
    heading: 'Synced',
    short: 'synced',
    unit: 'share',
    of: (run) => run.syncedFraction,
    shown: ['worst'],
    moreIsBetter: true,
    plot: {
      title: 'Readings after warm-up (%)',
      note: 'The worst seed. A node that is not synced counts in no error.',
    },
  },
  {
    column: 'converged_periods',
    heading: 'Convergence',
    short: 'converged',
    unit: 'periods',
    of: (run) => run.convergedAfterPeriods,
    shown: ['mean'],
    plot: { title: 'Time to converge (periods)', note: 'Left out where any seed never converged.' },
  },
  {
    column: 'broadcasts_per_node_hour',
    heading: 'Traffic',
    short: 'sent/node/h',
    unit: 'sent/node/h',
    of: broadcastsPerNodeHour,
    shown: ['mean'],
    plot: { title: 'Frames (per node and hour)', note: 'Frames that each node sends.' },
  },
  {
    column: 'failover_periods',
    heading: 'Failover',
    short: 'failover',
    unit: 'periods',
    of: failoverPeriods,
    ...FAILOVER,
  },
  {
    column: 'failover_s',
    heading: 'Failover time',
    short: 'failover time',
    unit: 's',
    of(run) {
      const periods = failoverPeriods(run);
      return periods && rounded((periods * parseDuration(run.scenario.protocol.period)) / 1e9);
    },
    ...FAILOVER,
    plot: {
      title: 'Longest wait for a root (s)',
      note: `Left out where any seed got no new root. ${WITH_BARS}`,
      distribution: 'Distribution of the failover time',
    },
  },
  {
    column: 'max_time_step_us',
    heading: 'Max time step',
    short: 'time step',
    unit: 'µs',
    of: (run) => run.maxTimeStepUs,
    shown: ['worst'],
    needsFaults: true,
    plot: {
      title: 'Time step (µs)',
      note: 'The largest jump of a node’s time in any seed.',
      distribution: 'Distribution of the time step',
    },
  },
  {
    column: 'radio_mw',
    heading: 'Mean radio power',
    short: 'radio mW',
    needsSleep: true,
    unit: 'mW',
    of: (run) => run.energy?.meanMw,
    shown: ['mean'],
    plot: { title: 'Power (mW)', note: `Of the radio alone, as the mean over the nodes. ${WITH_BARS}` },
  },
  {
    column: 'max_radio_mw',
    heading: 'Most radio power',
    short: 'most mW',
    needsSleep: true,
    unit: 'mW',
    of: (run) => run.energy?.maxMw,
    shown: ['worst'],
  },
  {
    column: 'duty_cycle',
    heading: 'Duty cycle',
    short: 'on',
    needsSleep: true,
    unit: 'share',
    of: (run) => run.energy?.dutyCycle,
    shown: ['mean'],
  },
];

export function measureRun(run: Summary): Measured {
  const entries = MEASURES.map((measure) => [measure.column, measure.of(run)]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

export function measuresFor(faults: boolean): Measure[] {
  return MEASURES.filter(({ needsFaults }) => faults || !needsFaults);
}

/** Those that any of the rows holds. Results of an earlier release hold fewer. */
export function measuresIn(rows: readonly { figures: Record<string, unknown> }[]): Measure[] {
  return MEASURES.filter(({ column }) => rows.some(({ figures }) => column in figures));
}

function broadcastsPerNodeHour({ complete, scenario, measuredS, frames, nodes }: Summary): number | null {
  const lastedNs = complete ? parseDuration(scenario.duration) : measuredS * 1e9;
  return lastedNs > 0 ? rounded((frames.sent * 3600e9) / (nodes * lastedNs)) : null;
}

/** Longer than any built-in protocol needs to elect a root. */
const ELECTION_PERIODS = 7;

/**
 * Null if a part needed a new root and got none. A wait that ended without an election is no fast failover: where it
 * was too short for one, or the root is fixed, there is nothing to measure.
 */
function failoverPeriods({ failovers, scenario }: Summary): number | null | undefined {
  const outcomes = new Set(failovers.map(({ outcome }) => outcome));
  const longest = failovers.reduce((most, { waitedPeriods }) => Math.max(most, waitedPeriods), 0);
  if (outcomes.has('open')) return null;
  if (outcomes.has('elected')) return longest;
  return scenario.protocol.election && longest > ELECTION_PERIODS ? null : undefined;
}
