import { FuzzFolder, type FuzzResult } from '../../results/fuzz-folder.ts';
import type { Plan } from '../../scenario/plan/plan.ts';
import { printable } from '../../base/words.ts';
import type { Study } from '../conduct.ts';
import type { InputCopies } from '../input-copies.ts';
import type { StudyOptions } from '../run-all.ts';
import { settingsOf } from '../settings.ts';
import { Snapshot } from '../snapshot.ts';
import { fuzz } from './fuzz.ts';

export const DEFAULT_RUNS = 200;
export const MAX_RUNS = 10_000_000;

export interface FuzzRunOptions extends Omit<StudyOptions, 'onOutcome'> {
  folder: string | undefined;
  copies: InputCopies;
  say(message: string): void;
}

export function fuzzStudy({ scenario }: Plan, runs: number): Study {
  const snapshot = new Snapshot();
  const settings = { '--runs': String(runs), ...settingsOf(scenario, snapshot.digest) };
  return { command: 'fuzz', settings, snapshot, hasCode: Boolean(scenario.protocol.module) };
}

/** `scenarios` has what each file that the result names would hold. */
export async function runFuzz(
  plan: Plan,
  runs: number,
  options: FuzzRunOptions,
): Promise<{ result: FuzzResult; scenarios: FuzzFolder['scenarios'] }> {
  const folder = new FuzzFolder(options.folder, (scenario) => options.copies.inFolder(scenario));
  const onNews = (text: string): void => options.say(printable(text));
  const result = await fuzz(plan, { ...options, runs, seed: plan.scenario.seed, folder, onNews });
  folder.finish(result);
  return { result, scenarios: folder.scenarios };
}
