import type { Outcome, Session } from '../run/session.ts';
import { releaseFolder } from './folder.ts';
import { Capture } from './pcap.ts';
import { writeReportOrWarn } from './report/index.ts';
import { RunFolder } from './run-folder.ts';

export interface RecordOptions {
  /** A folder from `claimFolder`. */
  folder: string;
  pcap?: boolean;
  signal?: AbortSignal;
}

/** Runs a session and writes all that belongs in its run folder. */
export async function record(session: Session, { folder, pcap, signal }: RecordOptions): Promise<Outcome> {
  const files = new RunFolder(folder, session.world);
  const capture = pcap ? new Capture(folder) : undefined;
  session.attach(files);
  if (capture) session.attach(capture);
  const outcome = await session.run(signal);
  try {
    files.finish(outcome.summary);
    capture?.close();
    if (outcome.error && !outcome.summary) releaseFolder(folder);
  } catch (error) {
    return { ...outcome, error: outcome.error ?? error };
  }
  if (outcome.summary) await writeReportOrWarn(folder);
  return outcome;
}
