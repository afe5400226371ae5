import type { Outcome, Session } from '../run/session.ts';
import { RunFolder } from './run-folder.ts';

export interface RecordOptions {
  /** A folder from `claimFolder`. */
  folder: string;
  pcap?: boolean;
  signal?: AbortSignal;
}

/** Runs a session and writes all that belongs in its run folder. */
export async function record(session: Session, { folder, signal }: RecordOptions): Promise<Outcome> {
  const files = new RunFolder(folder, session.world);
  session.attach(files);
  const outcome = await session.run(signal);
  try {
    files.finish(outcome.summary);
  } catch (error) {
    return { ...outcome, error: outcome.error ?? error };
  }
  return outcome;
}
