// Sets up what every study needs, for the command and the library alike: an executor, and a folder that can be resumed.
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { InputError } from '../base/errors.ts';
import { counted } from '../base/words.ts';
import { claimFolder, reopenFolder } from '../results/folder.ts';
import { OutcomeLog } from '../results/outcome-log.ts';
import { checkUnchanged, lockFolder, type ResumeFile, writeResumeFile } from '../results/resume-file.ts';
import { buildId } from './executor/build-id.ts';
import type { Executor } from './executor/executor.ts';
import { ThreadExecutor } from './executor/threads.ts';
import { parseAddress } from './queue/address.ts';
import { InputCopies } from './input-copies.ts';
import { ExecutorOnCopies } from './on-copies.ts';
import { ResumableExecutor } from './resumable.ts';
import type { Snapshot } from './snapshot.ts';

export const MAX_JOBS = 256;

export interface Study extends Pick<ResumeFile, 'command' | 'settings'> {
  given?: ResumeFile['given'];
  /** The input files of all its runs, which `settings` has the digests of. */
  snapshot: Snapshot;
  /** Some run has a user's protocol. */
  hasCode: boolean;
  /** Names a new folder under runs/. Without it, `out` or `resume`, nothing is written. */
  label?: string;
}

/** Where a study runs and where its results go. None of it bears on the figures. */
export interface Placement {
  jobs?: number;
  queue?: string;
  out?: string;
  resume?: string;
}

export interface Setup {
  executor: Executor;
  folder: string | undefined;
  copies: InputCopies;
  /** How many runs earlier sittings finished. */
  kept: number;
}

export async function conduct<T>(
  study: Study,
  placement: Placement,
  say: (message: string) => void,
  work: (setup: Setup) => Promise<T>,
): Promise<T> {
  const { out, resume } = placement;
  const { command, given = {}, settings, snapshot, label } = study;
  const file: ResumeFile = { format: 1, command, version: buildId(), given, settings };
  if (resume !== undefined) {
    if (out !== undefined && resolve(out) !== resolve(resume))
      throw new InputError('a study is resumed in its own folder: leave out --out');
    checkUnchanged(resume, file);
  }
  // First, so that a server that is not there leaves no folder.
  let executor = await executorFor(placement, { build: file.version, code: study.hasCode }, say);
  let unlock: (() => void) | undefined;
  let copies: InputCopies | undefined;
  try {
    const folder = resume ?? ((out ?? label) === undefined ? undefined : claimFolder(out, label ?? ''));
    if (folder !== undefined) unlock = lockFolder(folder);
    copies = new InputCopies(snapshot, folder);
    await copies.write((message) => say(`warning: ${message}`));
    executor = new ExecutorOnCopies(executor, copies);
    if (folder === undefined) return await work({ executor, folder, copies, kept: 0 });
    if (resume === undefined) writeResumeFile(folder, file);
    else reopenFolder(folder);
    const log = new OutcomeLog(join(folder, 'outcomes.jsonl'));
    executor = new ResumableExecutor(executor, log, snapshot);
    if (resume !== undefined) say(`resuming after ${counted(log.size, 'finished run')}`);
    return await work({ executor, folder, copies, kept: log.size });
  } finally {
    await executor.close();
    copies?.close();
    unlock?.();
  }
}

async function executorFor(
  { jobs, queue }: Placement,
  needs: { build: string; code: boolean },
  say: (message: string) => void,
): Promise<Executor> {
  if (queue === undefined) return new ThreadExecutor(jobs ?? availableParallelism());
  if (jobs !== undefined) throw new InputError('with --queue the workers do the runs: give --jobs to floodlab worker');
  const address = parseAddress(queue);
  // Loaded late, since BullMQ is large and most studies are local.
  const { QueueExecutor } = await import('./queue/queue-executor.ts');
  return QueueExecutor.open(address, needs, say);
}
