// The one way to run a sweep, a fuzz or the paper's experiments, for the command line and the library alike.
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { InputError } from '../base/errors.ts';
import { counted } from '../base/words.ts';
import { claimFolder, reopenFolder, writeJson } from '../results/folder.ts';
import { OutcomeLog } from '../results/outcome-log.ts';
import { checkUnchanged, lockFolder, type ResumeFile } from '../results/resume-file.ts';
import { buildId } from './executor/build-id.ts';
import type { Executor } from './executor/executor.ts';
import { ThreadExecutor } from './executor/threads.ts';
import { parseAddress } from './queue/address.ts';
import type { StudyContext } from './run-all.ts';
import { StudyExecutor } from './study-executor.ts';
import { StudyInputs } from './inputs.ts';

export const MAX_JOBS = 256;

/** A study that has been planned and checked. */
export interface Study<Result> extends Pick<ResumeFile, 'command' | 'settings'> {
  inputs: StudyInputs;
  /** Some run has a user's protocol. */
  hasCode: boolean;
  run(context: StudyContext): Promise<Result>;
}

/** Where a study runs and where its results go. None of it affects the figures. */
export interface StudyLocation {
  jobs?: number;
  queue?: string;
  out?: string;
  resume?: string;
}

export interface StudySetup extends StudyLocation, Omit<StudyContext, 'executor' | 'folder'> {
  /** The command line, for a later `--resume` that does not repeat it. */
  given?: ResumeFile['given'];
  /** Names a new folder under runs/. Without it, `out` or `resume`, nothing is written. */
  label?: string;
  /** Called before the first run, with the number of runs that earlier attempts finished. */
  onStart?(finished: number): Promise<void>;
}

export async function runStudy<Result>(
  study: Study<Result>,
  setup: StudySetup,
): Promise<{ folder: string | undefined; result: Result }> {
  const { out, resume, label, given = {}, say } = setup;
  const { command, settings, inputs } = study;
  const file: ResumeFile = { format: 1, command, version: buildId(), given, settings };
  if (resume !== undefined) {
    if (out !== undefined && resolve(out) !== resolve(resume))
      throw new InputError('--resume writes to the folder that it names: leave out --out');
    checkUnchanged(resume, file);
  }
  // The executor comes first, so that an unreachable server leaves no folder behind.
  let executor = await executorFor(setup, { build: file.version, code: study.hasCode }, say);
  let unlock: (() => void) | undefined;
  try {
    const folder = resume ?? ((out ?? label) === undefined ? undefined : claimFolder(out, label ?? ''));
    if (folder !== undefined) unlock = lockFolder(folder);
    await inputs.writeCopies(folder, (message) => say(`warning: ${message}`));
    if (resume !== undefined) reopenFolder(resume);
    else if (folder !== undefined) writeJson(join(folder, 'resume.json'), file);
    const log = folder === undefined ? undefined : new OutcomeLog(join(folder, 'outcomes.jsonl'));
    executor = new StudyExecutor(executor, inputs, log);
    if (resume !== undefined) say(`resuming after ${counted(log!.size, 'finished run')}`);
    await setup.onStart?.(log?.size ?? 0);
    return { folder, result: await study.run({ ...setup, executor, folder }) };
  } finally {
    await executor.close();
    inputs.close();
    unlock?.();
  }
}

async function executorFor(
  { jobs, queue }: StudyLocation,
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
