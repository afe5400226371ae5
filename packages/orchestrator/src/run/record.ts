import { NodeErrors } from '../figures/by-node/node-errors.ts';
import type { Session } from '../engine/session.ts';
import { diskWarnings } from '../results/disk-space.ts';
import { releaseFolder } from '../results/folder.ts';
import { keepInputs } from '../results/kept-inputs.ts';
import { writeNodeFiles } from '../results/node-files.ts';
import { Capture } from '../results/pcap.ts';
import { RunFolder } from '../results/run-folder.ts';
import { rekeyed } from '../scenario/files/inputs.ts';
import { measure, type Outcome } from './measure.ts';

export interface RecordOptions {
  /** A folder from `claimFolder`. */
  folder: string;
  pcap?: boolean;
  signal?: AbortSignal;
  /** Gets each node's error to its root at each trigger, with NaN for none. */
  onErrors?: (errorsNs: readonly number[]) => void;
}

/** Runs a session and writes its run folder, all but the report. */
export async function record(session: Session, { folder, pcap, signal, onErrors }: RecordOptions): Promise<Outcome> {
  const { plan } = session;
  const warn = (message: string): void => session.emit({ type: 'warning', message });
  let outcome: Outcome = { summary: undefined };
  try {
    diskWarnings(plan, folder).forEach(warn);
    const inputs = await keepInputs(folder, plan.scenario, warn);
    const files = new RunFolder(folder, session.world);
    const capture = pcap ? new Capture(folder) : undefined;
    const nodeErrors = new NodeErrors(plan, session.world, onErrors);
    session.attach(files);
    session.attach(nodeErrors);
    if (capture) session.attach(capture);
    outcome = await measure(session, signal);
    if (outcome.summary) outcome.summary.inputs = rekeyed(inputs, plan.scenario, outcome.summary.scenario);
    files.finish(outcome.summary);
    capture?.close();
    if (outcome.summary) writeNodeFiles(folder, nodeErrors.stabilityRows(), nodeErrors.overTime());
  } catch (error) {
    outcome.error ??= error;
    return outcome;
  } finally {
    if (outcome.error && !outcome.summary) releaseFolder(folder);
  }
  return outcome;
}
