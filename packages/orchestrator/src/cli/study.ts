// What sweep, fuzz and reproduce share on the command line.
import { type Command, Option } from 'commander';
import { readInteger } from '../base/fields.ts';
import type { StudyOptions } from '../study/run-all.ts';
import type { Failure } from '../results/studies.ts';
import { printable } from '../base/words.ts';
import { EXIT, flagValue, interruption } from './common.ts';
import { conduct, MAX_JOBS, type Placement, type Setup, type Study } from '../study/conduct.ts';
import { commandLine } from '../base/command.ts';
import { readResumeFile, type ResumeFile } from '../results/resume-file.ts';
import { Progress } from '../ui/terminal/progress.ts';
import { clockTime } from '../base/format.ts';

/** Where there is no terminal to draw a bar on, a line is written this often. */
const LINE_EVERY_S = 15;

export interface StudyFlags extends Placement {
  json?: boolean;
}

export function jobsOption(): Option {
  return new Option('--jobs <n>', 'how many runs at a time (default: one for each core)').argParser(
    flagValue('--jobs', (text) => readInteger(text, 1, MAX_JOBS)),
  );
}

export function queueOption(): Option {
  return new Option('--queue <url>', 'leave the runs to the workers at a Redis or Valkey server, such as redis://HOST');
}

export function resumeOption(): Option {
  return new Option('--resume <dir>', 'go on with the interrupted study in this folder');
}

type Given = ResumeFile['given'];

/** What the command line says of the study itself. If `--resume` comes with none of it, what it said the first time. */
export function givenTo(command: Command): Given {
  const { vary, set, seed, seeds, runs, quick, resume } = command.opts<Given & Placement>();
  const given = { source: command.processedArgs[0], vary, set, seed, seeds, runs, quick };
  const isBare =
    command.args.length === 0 && !Object.keys(given).some((key) => command.getOptionValueSource(key) === 'cli');
  return resume !== undefined && isBare ? { ...given, ...readResumeFile(resume, command.name()).given } : given;
}

/** Runs a study until Ctrl-C, and tells of progress and of each failure as it happens. */
export async function conductCommand<T extends { complete: boolean }>(
  study: Study & { label: string },
  flags: StudyFlags,
  work: (options: StudyOptions & Pick<Setup, 'copies'> & { folder: string; say(message: string): void }) => Promise<T>,
): Promise<{ folder: string; result: T }> {
  const progress = new Progress();
  const say = (message: string): void => progress.say(message);
  // Before the folder exists, so that Ctrl-C always leaves results in it.
  const signal = interruption();
  try {
    return await conduct(study, flags, say, async ({ executor, copies, kept, ...setup }) => {
      const folder = setup.folder!;
      const result = await work({ executor, folder, copies, say, signal, ...reporting(progress, kept) });
      if (!result.complete)
        say(
          `To go on: ${commandLine(['floodlab', study.command, '--resume', folder])}${flags.queue ? ' --queue URL' : ''}`,
        );
      return { folder, result };
    });
  } finally {
    progress.clear();
  }
}

/** The `kept` runs took no time now, so they say nothing of the time that is left. */
function reporting(progress: Progress, kept: number): Pick<StudyOptions, 'onProgress' | 'onOutcome'> {
  const startMs = performance.now();
  let lineDueS = LINE_EVERY_S;
  return {
    onProgress(done, total) {
      const elapsedS = (performance.now() - startMs) / 1000;
      const left =
        done > kept && elapsedS > 2 ? `, about ${clockTime((elapsedS * (total - done)) / (done - kept))} left` : '';
      const text = `${Math.floor(done)} of ${total} runs${left}`;
      progress.update(done / total, text);
      if (process.stderr.isTTY || elapsedS < lineDueS) return;
      progress.say(text);
      lineDueS = elapsedS + LINE_EVERY_S;
    },
    onOutcome(series, seed, { error }) {
      if (error !== undefined) progress.say(`failed: ${series.nameOf(seed)}: ${printable(error)}`);
    },
  };
}

export function statusOf({ complete, failures }: { complete: boolean; failures: Failure[] }, unmet = false): number {
  if (!complete) return EXIT.interrupted;
  if (failures.length > 0) return EXIT.broken;
  return unmet ? EXIT.unmet : EXIT.done;
}
