import { InputError } from '../base/errors.ts';
import { readInteger } from '../base/fields.ts';
import { printable } from '../base/words.ts';
import { DEFAULT_RUNS, fuzzStudy, MAX_RUNS as MAX_FUZZ_RUNS } from '../study/fuzz/fuzz.ts';
import { type Axis, checkAxes } from '../study/sweep/axes.ts';
import { sweepStudy } from '../study/sweep/run-sweep.ts';
import { DEFAULT_SEEDS, MAX_RUNS, planSweep } from '../study/sweep/sweep.ts';
import type { FuzzOptions, FuzzResult, SweepOptions } from './types.ts';
import type { SweepResult } from '../results/studies.ts';
import type { Override } from '../scenario/files/overrides.ts';
import type { CheckedInput } from '../scenario/schema/scenario.ts';
import { writeReportOrWarn } from '../ui/report/index.ts';
import { MAX_JOBS, runStudy, type StudySetup } from '../study/study.ts';
import { loadSource } from '../scenario/files/load.ts';
import { overridesFrom } from './run.ts';

/** As `floodlab sweep`. Runs that broke or missed an expectation are in the result. */
export async function sweep<Name extends string | number = string>(
  scenario: CheckedInput<Name> | string,
  options: SweepOptions = {},
): Promise<SweepResult> {
  const seeds = count('seeds', options.seeds ?? DEFAULT_SEEDS, MAX_RUNS);
  const axes = checkAxes(Object.entries(options.vary ?? {}).map(([key, values]) => axisOf(key, values)));
  const planned = await planSweep(scenario, overridesOf(options), axes, seeds);
  const set = Object.entries(options.set ?? {}).map(([key, value]) => `${key}=${textOf(value)}`);
  const source = typeof scenario === 'string' ? scenario : undefined;
  const { folder, result } = await runStudy(sweepStudy(planned, { source, set }), setupOf(options));
  if (folder !== undefined) await writeReportOrWarn(folder);
  return result;
}

/** As `floodlab fuzz`. What it finds is in the result. */
export async function fuzz<Name extends string | number = string>(
  scenario: CheckedInput<Name> | string,
  options: FuzzOptions = {},
): Promise<FuzzResult> {
  const runs = count('runs', options.runs ?? DEFAULT_RUNS, MAX_FUZZ_RUNS);
  const { plan } = await loadSource(scenario, overridesOf(options));
  const { result, scenarios } = (await runStudy(fuzzStudy(plan, runs), setupOf(options))).result;
  return { ...result, scenarios };
}

function setupOf({ jobs, queue, out, resume, signal, onProgress, onMessage }: SweepOptions | FuzzOptions): StudySetup {
  if (jobs !== undefined) count('jobs', jobs, MAX_JOBS);
  const say = onMessage ?? ((message: string) => void process.stderr.write(`${message}\n`));
  return { jobs, queue, out, resume, signal: signal ?? new AbortController().signal, onProgress, say };
}

function overridesOf({ set, seed }: SweepOptions | FuzzOptions): Override[] {
  return overridesFrom({ ...set, ...(seed !== undefined && { seed }) });
}

function axisOf(key: string, values: readonly unknown[]): Axis {
  if (!Array.isArray(values) || values.length === 0)
    throw new InputError(`vary: ${printable(key)} needs a list of values, such as ['0%', '10%']`);
  const written = `the values of ${printable(key)}`;
  return { key, values: values.map((value) => ({ key, value, written, text: textOf(value) })) };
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
