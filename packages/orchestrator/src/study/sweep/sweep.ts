import { InputError } from '../../base/errors.ts';
import type { ScenarioInput } from '../../scenario/schema/scenario.ts';
import type { Override } from '../../scenario/files/overrides.ts';
import { counted, printable } from '../../base/words.ts';
import { type Axis, combinations } from './axes.ts';
import { measuresFor } from '../../figures/measures.ts';
import type { FlatScenario } from '../../results/studies.ts';
import { Series, seedsFrom } from '../series.ts';
import type { Measure } from '../../figures/kinds/figure.ts';
import { loadSource } from '../../scenario/files/load.ts';
import { flatten } from '../flat-scenario.ts';
import { StudyInputs } from '../inputs.ts';

export const DEFAULT_SEEDS = 5;
export const MAX_RUNS = 100_000;

export interface Sweep {
  keys: string[];
  /** Each row's values of the keys, and its settings as they were at the start. */
  rows: Map<Series, { values: string[]; settings: FlatScenario }>;
  measures: Measure[];
  warnings: Set<string>;
  inputs: StudyInputs;
}

/** Checks every combination first, so that a mistake in the last is not found an hour later. */
export async function planSweep(
  source: ScenarioInput | string,
  fixed: Override[],
  axes: Axis[],
  seeds: number,
): Promise<Sweep> {
  const runs = axes.reduce((product, { values }) => product * values.length, seeds);
  if (runs > MAX_RUNS)
    throw new InputError(`${counted(runs, 'run')} are over the limit of ${counted(MAX_RUNS, 'run')}`);
  const sweep: Sweep = {
    keys: axes.map(({ key }) => key),
    rows: new Map(),
    measures: [],
    warnings: new Set(),
    inputs: new StudyInputs(),
  };
  const labels = new Map<string, string>();
  let faults = false;
  for (const chosen of combinations(axes)) {
    const label = printable(chosen.map(({ key, text }) => `${key}=${text}`).join(', '));
    const { scenario, plan } = await loadSource(source, [...fixed, ...chosen]);
    const values = chosen.map(({ text }) => text);
    sweep.rows.set(new Series(label, scenario, seedsFrom(scenario.seed, seeds)), {
      values,
      settings: flatten(scenario, sweep.inputs.digest),
    });
    faults ||= scenario.events.length > 0 || scenario.chaos !== undefined;
    for (const warning of plan.warnings) sweep.warnings.add(warning);
    const identity = JSON.stringify(scenario);
    if (labels.has(identity)) sweep.warnings.add(`${label} gives the same scenario as ${labels.get(identity)}.`);
    else labels.set(identity, label);
  }
  const battery = [...sweep.rows.keys()].some(({ scenario }) => scenario.battery);
  return { ...sweep, measures: measuresFor(faults, battery) };
}
