import { ALL_FIGURES, type FigureValues, inReleasedOrder } from './figures.ts';
import type { Basics, Measure } from './kinds/figure.ts';

/** By column. A figure that had nothing to measure is absent. */
export type Measured = Record<string, number | null>;

/** Scripts may count on the order of the CSV columns, so any other comes after these. */
const RELEASED_ORDER = `mean_global_us max_global_us mean_local_us synced_fraction converged_periods broadcasts_per_node_hour
  failover_periods failover_s max_time_step_us radio_mw max_radio_mw duty_cycle`;

/** The figures of sweeps and comparisons. Each gets its CSV columns, table cells, plot and test from its entry here. */
export const MEASURES: Measure<FigureValues>[] = inReleasedOrder(
  ALL_FIGURES.flatMap(({ measures = [] }) => measures),
  ({ column }) => column,
  RELEASED_ORDER,
);

export function measureRun(run: FigureValues & Basics): Measured {
  const entries = MEASURES.map((measure) => [measure.column, measure.of(run)]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

export function measuresFor(faults: boolean, battery: boolean): Measure[] {
  return MEASURES.filter(({ needsFaults, needsBattery }) => (faults || !needsFaults) && (battery || !needsBattery));
}

/** Those that any of the rows holds. Results of an earlier release hold fewer. */
export function measuresIn(rows: readonly { figures: Record<string, unknown> }[]): Measure[] {
  return MEASURES.filter(({ column }) => rows.some(({ figures }) => column in figures));
}
