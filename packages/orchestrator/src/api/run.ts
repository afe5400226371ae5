import { InputError } from '../base/errors.ts';
import type { Summary } from '../results/summary.ts';
import { claimFolder } from '../results/folder.ts';
import { chooseMode } from '../engine/fleets/mode.ts';
import type { Session } from '../engine/session.ts';
import { DEFAULT_SCENARIO, load, loadSource } from '../scenario/files/load.ts';
import type { CheckedInput, Scenario } from '../scenario/schema/scenario.ts';
import type { RunControl, WatchedEvent } from './types.ts';
import { watch } from './watch.ts';
import { writeReportOrWarn } from '../ui/report/index.ts';
import type { ModeOptions } from '../engine/fleets/options.ts';
import { runPlan } from '../run/run.ts';
import type { Override } from '../scenario/files/overrides.ts';

/** Each means what the flag of that name does for `floodlab run`. */
export interface RunOptions extends ModeOptions {
  /** Without it, no file is written. */
  out?: string;
  pcap?: boolean;
  /** Ends the run early. The summary then has `complete: false`. */
  signal?: AbortSignal;
  /** Hears what happens as the run goes on. If it throws, the run ends and rejects with that. */
  onEvent?: (event: WatchedEvent, run: RunControl) => unknown;
}

/** Reads and checks a scenario file, a shipped scenario or a topology file. `set` takes dotted keys, as `--set` does. */
export async function loadScenario(source = DEFAULT_SCENARIO, set: Record<string, unknown> = {}): Promise<Scenario> {
  return (await load(source, overridesFrom(set))).scenario;
}

export function overridesFrom(set: Record<string, unknown>): Override[] {
  return Object.entries(set).map(([key, value]) => ({ key, value, written: `the override of ${key}` }));
}

/**
 * Runs a scenario, or what `loadScenario` would read from a string. A failed expectation is in the summary.
 * Rejects with an InputError for bad input, and a RunError if the run broke.
 */
export async function run<Name extends string | number = string>(
  scenario: CheckedInput<Name> | string,
  options: RunOptions = {},
): Promise<Summary> {
  const { out, pcap, signal, onEvent } = options;
  const { plan } = await loadSource(scenario);
  const mode = chooseMode(options, plan);
  if (pcap && out === undefined) throw new InputError('pcap needs out, the folder to write the capture in');
  const folder = out === undefined ? undefined : claimFolder(out, '');
  const prepare = onEvent && ((session: Session) => watch(session, onEvent));
  const { summary, error } = await runPlan(plan, { mode, folder, pcap, signal, prepare });
  if (summary && folder !== undefined) await writeReportOrWarn(folder);
  if (error || !summary) throw error ?? signal?.reason;
  return summary;
}
