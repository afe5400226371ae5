// Reads a run or a sweep into one shape: a run is a sweep of one row and one seed.
import { join } from 'node:path';
import { InputError } from '../../base/errors.ts';
import { counted } from '../../base/words.ts';
import type { Measure } from '../../figures/kinds/figure.ts';
import { type Measured, measureRun, measuresFor } from '../../figures/measures.ts';
import type { SweepResult, SweepRow } from '../../results/studies.ts';
import type { Scenario } from '../../scenario/schema/scenario.ts';
import { DEFAULT_FORK_SKEW, normalise, OFF_CURRENTS } from '../../scenario/schema/schema.ts';
import type { LogSummary, SavedSummary, Summary } from '../../results/summary.ts';
import { overSeeds } from '../statistics.ts';
import { withSeedsFromCsv } from './read-runs-csv.ts';
import { kindOfResults, readSweep, requireSummary } from '../../results/saved-results.ts';
import { isUnjudged } from '../executor/executor.ts';
import { digestOf, flatten } from '../flat-scenario.ts';

export type SideRow = Pick<
  SweepRow,
  'values' | 'runs' | 'met' | 'measuredFraction' | 'splitFraction' | 'figures' | 'settings'
> & {
  /** By the name of an expectation, how many runs failed it or could not be judged. */
  misses: Record<string, number>;
};

export interface Side {
  kind: 'run' | 'sweep';
  folder: string;
  complete: boolean;
  keys: string[];
  rows: SideRow[];
  /** How it was run. */
  facts: Record<string, string>;
  /** What stands in for the settings where some sweep did not record them. */
  commandLine?: Record<string, string>;
  hasSettings: boolean;
  /** A testbed's log has only the few settings that bear on its figures. */
  isLog?: true;
}

export async function readSide(folder: string): Promise<Side> {
  const kind = kindOfResults(folder);
  if (kind === 'run') {
    const summary = await requireSummary(folder);
    return summary.host === null ? logSide(folder, summary) : runSide(folder, summary);
  }
  if (kind === 'sweep') return sweepSide(folder, await readSweep(folder));
  throw new InputError(`${folder} holds no run or sweep: it has no summary.json or sweep.json`);
}

function runSide(folder: string, summary: Summary): Side {
  const { complete, host, version } = summary;
  const scenario = withTodaysDefaults(folder, summary.scenario);
  const faults = scenario.events.length > 0 || summary.failovers.length > 0;
  const measures = measuresFor(faults, scenario.battery !== undefined);
  const row = rowOf(folder, summary, scenario, measures, measureRun(summary));
  // The fleet changes no figure, but these do.
  const facts = { 'floodlab version': version, '--time': host.time, '--stamps': host.stamps };
  return { kind: 'run', folder, complete, keys: [], rows: [row], facts, hasSettings: true };
}

/** A figure that the log cannot tell is absent, so that it does not count as lost. */
function logSide(folder: string, summary: LogSummary): Side {
  const { globalErrorUs, localErrorUs, syncedFraction, version } = summary;
  const measured: Measured = {
    mean_global_us: globalErrorUs.mean,
    max_global_us: globalErrorUs.max,
    ...(localErrorUs && { mean_local_us: localErrorUs.mean }),
    ...(syncedFraction !== null && { synced_fraction: syncedFraction }),
  };
  const scenario = { topology: {}, events: [], ...summary.scenario } as unknown as Scenario;
  const row = rowOf(folder, summary, scenario, measuresFor(false, false), measured);
  const facts = { 'floodlab version': version };
  return { kind: 'run', folder, complete: true, keys: [], rows: [row], facts, hasSettings: true, isLog: true };
}

function rowOf(
  folder: string,
  summary: SavedSummary,
  scenario: Scenario,
  measures: Measure[],
  measured: Measured,
): SideRow {
  const { complete, expectations, inputs } = summary;
  const seed = summary.host === null ? 0 : scenario.seed;
  const figures = measures.map((measure) => {
    const value = measured[measure.column];
    return [measure.column, overSeeds(measure, value === undefined ? {} : { [seed]: value })];
  });
  const unmet = complete && expectations.some(({ met }) => !met);
  return {
    values: [],
    runs: {
      planned: 1,
      finished: Number(complete),
      failed: 0,
      unconverged: Number(measured.converged_periods === null),
      unmet: Number(unmet),
      unjudged: Number(complete && isUnjudged(expectations)),
      rootless: Number(measured.failover_periods === null),
    },
    met: expectations.length > 0 ? complete && !unmet : null,
    measuredFraction: summary.measuredFraction,
    splitFraction: summary.splitFraction,
    misses: Object.fromEntries(expectations.map(({ name, met }) => [name, Number(!met || !complete)])),
    figures: Object.fromEntries(figures),
    settings: flatten(scenario, (key) => inputs[key] && digestOf(key, join(folder, inputs[key]))),
  };
}

/** So that a key which a later release added does not show as a difference, unless its default changes the run. */
function withTodaysDefaults(folder: string, scenario: Scenario): Scenario {
  const sleptOnMain = scenario.protocol.sleep && scenario.clock?.sleepTimer === undefined;
  try {
    return normalise(
      sleptOnMain ? { ...scenario, clock: { ...scenario.clock, sleepTimer: 'main' } } : scenario,
      folder,
    );
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${join(folder, 'summary.json')} has a scenario that cannot be read: ${error.message}`);
  }
}

/** The same for a sweep. Before there was `clock.sleepTimer`, a sleeping node kept its main crystal. */
function withSleepTimer(settings: SideRow['settings']): SideRow['settings'] {
  if (!('clock.skew' in settings) || Object.keys(settings).some((key) => key.startsWith('clock.sleepTimer')))
    return settings;
  return settings['protocol.sleep'] === 'true'
    ? { ...settings, 'clock.sleepTimer': 'main' }
    : { ...settings, 'clock.sleepTimer.skew': DEFAULT_FORK_SKEW };
}

/** Before there were these keys, a node with its radio off drew nothing. */
function withOffCurrents(settings: SideRow['settings']): SideRow['settings'] {
  if (!('radio.current.send' in settings) || 'radio.current.idle' in settings) return settings;
  const { idle, sleep } = settings['protocol.sleep'] === 'true' ? { idle: '0mA', sleep: '0mA' } : OFF_CURRENTS;
  return { ...settings, 'radio.current.idle': idle, 'radio.current.sleep': sleep };
}

async function sweepSide(folder: string, sweep: SweepResult): Promise<Side> {
  const { complete, keys, seeds, settings, source, set, version } = sweep;
  const rows = settings ? sweep.rows : await withSeedsFromCsv(join(folder, 'runs.csv'), sweep);
  return {
    kind: 'sweep',
    folder,
    complete,
    keys,
    rows: rows.map((row) => ({
      ...row,
      misses: Object.fromEntries(row.expectations.map(({ name, missed }) => [name, missed.length])),
      settings: { ...withOffCurrents(withSleepTimer({ ...settings, ...row.settings })), seed: null },
    })),
    facts: { 'floodlab version': version, seeds: `${counted(seeds.length, 'seed')} from ${seeds[0]}` },
    commandLine: { scenario: source, '--set': set.join(' ') || 'none' },
    hasSettings: settings !== null,
  };
}
