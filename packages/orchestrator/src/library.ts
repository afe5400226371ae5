import { InputError } from './errors.ts';
import type { Summary } from './measure/summary.ts';
import { claimFolder } from './output/folder.ts';
import { record } from './output/record.ts';
import { chooseMode } from './run/options.ts';
import { Session } from './run/session.ts';
import { DEFAULT_SCENARIO, load } from './scenario/load.ts';
import { makePlan } from './scenario/plan.ts';
import type { Scenario, ScenarioInput } from './scenario/scenario.ts';
import { normalise } from './scenario/schema.ts';

/** Each means what the flag of that name does for `floodlab run`. */
export interface RunOptions {
  fleet?: 'process' | 'inline' | 'attach';
  time?: 'virtual' | 'real';
  speed?: number;
  transport?: 'multicast' | 'unicast';
  stamps?: 'model' | 'host';
  listen?: string;
  /** Without it, no file is written. */
  out?: string;
  pcap?: boolean;
  /** Ends the run early. The summary then has `complete: false`. */
  signal?: AbortSignal;
}

/** Reads and checks a scenario file, a shipped scenario or a topology file. `set` takes dotted keys, as `--set` does. */
export async function loadScenario(source = DEFAULT_SCENARIO, set: Record<string, unknown> = {}): Promise<Scenario> {
  const overrides = Object.entries(set).map(([key, value]) => ({ key, value, written: `the override of ${key}` }));
  return (await load(source, overrides)).scenario;
}

/**
 * Runs a scenario, or what `loadScenario` would read from a string. A failed expectation is in the summary.
 * Rejects with an error named InputError for bad input, and RunError if the run broke.
 */
export async function run(scenario: ScenarioInput | string, options: RunOptions = {}): Promise<Summary> {
  const { out, pcap, signal } = options;
  const plan = typeof scenario === 'string' ? (await load(scenario)).plan : await makePlan(normalise(scenario, '.'));
  const mode = chooseMode(options, plan);
  if (pcap && out === undefined) throw new InputError('pcap needs out, the folder to write the capture in');
  const folder = out === undefined ? undefined : claimFolder(out, '');
  const session = new Session(plan, mode);
  const { summary, error } = await (folder === undefined
    ? session.run(signal)
    : record(session, { folder, pcap, signal }));
  if (error || !summary) throw error ?? signal?.reason;
  return summary;
}
