import { InputError } from '../base/errors.ts';
import { readInteger } from '../base/fields.ts';
import { printable } from '../base/words.ts';
import { DEFAULT_RUNS, fuzzStudy, MAX_RUNS as MAX_FUZZ_RUNS, runFuzz } from '../study/fuzz/run-fuzz.ts';
import { checkFuzzable } from '../study/fuzz/trial.ts';
import { conduct, MAX_JOBS, type Setup, type Study } from '../study/conduct.ts';
import { loadSource } from '../study/source.ts';
import { type Axis, checkAxes } from '../study/sweep/axes.ts';
import { runSweep, type SweepRunOptions, sweepStudy } from '../study/sweep/run-sweep.ts';
import { DEFAULT_SEEDS, MAX_RUNS, planSweep } from '../study/sweep/sweep.ts';
import type { FuzzOptions, FuzzResult, SweepOptions } from './types.ts';
import type { SweepResult } from '../results/studies.ts';
import type { Override } from '../scenario/files/overrides.ts';
import type { ScenarioInput } from '../scenario/schema/scenario.ts';
import { writeReportOrWarn } from '../ui/report/index.ts';

/** As `floodlab sweep`. Runs that broke or missed an expectation are in the result. */
export async function sweep(scenario: ScenarioInput | string, options: SweepOptions = {}): Promise<SweepResult> {
  const seeds = count('seeds', options.seeds ?? DEFAULT_SEEDS, MAX_RUNS);
  const axes = checkAxes(Object.entries(options.vary ?? {}).map(([key, values]) => axisOf(key, values)));
  const planned = await planSweep(scenario, overridesOf(options), axes, seeds);
  const set = Object.entries(options.set ?? {}).map(([key, value]) => `${key}=${textOf(value)}`);
  const source = typeof scenario === 'string' ? scenario : undefined;
  const result = await conductFor(sweepStudy(planned), options, (each) => runSweep(planned, { source, set }, each));
  const folder = options.resume ?? options.out;
  if (folder !== undefined) await writeReportOrWarn(folder);
  return result;
}

/** As `floodlab fuzz`. What it finds is in the result. */
export async function fuzz(scenario: ScenarioInput | string, options: FuzzOptions = {}): Promise<FuzzResult> {
  const runs = count('runs', options.runs ?? DEFAULT_RUNS, MAX_FUZZ_RUNS);
  const { plan } = await loadSource(scenario, overridesOf(options));
  const warnings = checkFuzzable(plan);
  const { result, scenarios } = await conductFor(fuzzStudy(plan, runs), options, (each) => {
    for (const warning of warnings) each.say(`warning: ${warning}`);
    return runFuzz(plan, runs, each);
  });
  return { ...result, scenarios };
}

async function conductFor<T>(
  study: Study,
  options: SweepOptions | FuzzOptions,
  work: (options: SweepRunOptions & Setup) => Promise<T>,
): Promise<T> {
  if (options.jobs !== undefined) count('jobs', options.jobs, MAX_JOBS);
  const { signal = new AbortController().signal, onProgress = () => {} } = options;
  const { onMessage: say = (message) => void process.stderr.write(`${message}\n`) } = options;
  return conduct(study, options, say, (setup: Setup) => work({ ...setup, signal, say, onProgress, onOutcome() {} }));
}

function overridesOf({ set, seed }: SweepOptions | FuzzOptions): Override[] {
  const values = { ...set, ...(seed !== undefined && { seed }) };
  return Object.entries(values).map(([key, value]) => ({ key, value, written: `the override of ${key}` }));
}

function axisOf(key: string, values: readonly unknown[]): Axis {
  if (!Array.isArray(values) || values.length === 0)
    throw new InputError(`vary: ${printable(key)} needs a list of values, such as ['0%', '10%']`);
  const written = `the values of ${printable(key)}`;
  return { key, settings: values.map((value) => ({ key, value, written, text: textOf(value) })) };
}

/** As it would be written after `--set KEY=`. */
function textOf(value: unknown): string {
  return typeof value === 'string' && !/^\s*[[{"']/.test(value) ? value : JSON.stringify(value);
}

function count(name: string, value: number, most: number): number {
  try {
    return readInteger(String(value), 1, most);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${name}: ${error.message}`) : error;
  }
}
