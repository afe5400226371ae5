// The one way to start a run. The command line, the library, a study's threads and `explain` all come through here.
import { VERSION } from '../base/package-files.ts';
import { chooseMode, type Mode } from '../engine/fleets/mode.ts';
import { Session } from '../engine/session.ts';
import { NodeErrors } from '../figures/by-node/node-errors.ts';
import { Measurement } from '../figures/measurement.ts';
import { diskWarnings } from '../results/disk-space.ts';
import { releaseFolder } from '../results/folder.ts';
import { keepInputs } from '../results/kept-inputs.ts';
import { Capture } from '../results/pcap.ts';
import { RunFolder, writeNodeFiles } from '../results/run-folder.ts';
import type { Summary } from '../results/summary.ts';
import { rekeyed } from '../scenario/files/inputs.ts';
import type { Plan } from '../scenario/plan/plan.ts';
import { FaultLog } from './fault-log.ts';

export interface RunSetup {
  /** By default the run is inline and in virtual time. */
  mode?: Mode;
  /** Attaches the caller's own observers, before anything happens. */
  prepare?(session: Session): void;
  signal?: AbortSignal;
  /** For a caller that only observes: no figure is computed, and there is no summary. */
  unmeasured?: boolean;
  /** A folder from `claimFolder`, which gets every result but the report. */
  folder?: string;
  pcap?: boolean;
  /** With a folder: gets each node's error to its root at each trigger, with NaN for none. */
  onErrors?: (errorsNs: readonly number[]) => void;
}

export interface RunResult {
  /** Undefined if the run never got past start-up. */
  summary?: Summary;
  /** Why the run broke, if it did. */
  error?: unknown;
}

export async function runPlan(plan: Plan, setup: RunSetup = {}): Promise<RunResult> {
  const session = new Session(plan, setup.mode ?? chooseMode({ fleet: 'inline' }, plan));
  setup.prepare?.(session);
  if (setup.unmeasured) return { error: (await session.run(setup.signal)).error };
  return setup.folder === undefined ? measure(session, setup.signal) : record(session, setup.folder, setup);
}

/** The measurement is attached last, so that other observers see each probe before the sample made from it. */
async function measure(session: Session, signal: AbortSignal | undefined): Promise<RunResult> {
  const { plan } = session;
  const measurement = new Measurement(plan, (event) => session.emit(event));
  const faults = new FaultLog(plan);
  session.attach(faults);
  session.attach(measurement);
  const { facts, error } = await session.run(signal);
  const about = { format: 1, version: VERSION, name: plan.name, scenario: faults.scenario(), inputs: {} } as const;
  const summary = facts && { ...about, nodes: plan.network.names.length, ...measurement.summarise(facts), ...facts };
  return { summary, error };
}

async function record(session: Session, folder: string, { pcap, signal, onErrors }: RunSetup): Promise<RunResult> {
  const { plan } = session;
  const warn = (message: string): void => session.emit({ type: 'warning', message });
  let result: RunResult = {};
  try {
    diskWarnings(plan, folder).forEach(warn);
    const inputs = await keepInputs(folder, plan.scenario, warn);
    const files = new RunFolder(folder, session.world);
    const capture = pcap ? new Capture(folder) : undefined;
    const nodeErrors = new NodeErrors(plan, session.world, onErrors);
    for (const observer of [files, nodeErrors, capture]) if (observer) session.attach(observer);
    result = await measure(session, signal);
    if (result.summary) result.summary.inputs = rekeyed(inputs, plan.scenario, result.summary.scenario);
    files.finish(result.summary);
    capture?.close();
    if (result.summary) writeNodeFiles(folder, nodeErrors.stabilityRows(), nodeErrors.overTime());
  } catch (error) {
    result.error ??= error;
  }
  if (result.error && !result.summary) releaseFolder(folder);
  return result;
}
