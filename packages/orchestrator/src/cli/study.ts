// What sweep, fuzz and reproduce share on the command line.
import { type Command, Option } from 'commander';
import { readInteger } from '../base/fields.ts';
import type { BrokenRun } from '../results/studies.ts';
import { printable } from '../base/words.ts';
import { interruption } from './common.ts';
import { commandLine } from '../base/command.ts';
import { readResumeFile, type ResumeFile } from '../results/resume-file.ts';
import { Progress } from '../ui/terminal/progress.ts';
import { clockTime } from '../base/format.ts';
import { EXIT, flagValue } from './program.ts';
import { MAX_JOBS, runStudy, type Study, type StudyLocation, type StudySetup } from '../study/study.ts';
import { checkJunit, startJunit } from '../results/junit.ts';

/** Where there is no terminal to draw a bar on, a line is written this often. */
const LINE_EVERY_S = 15;

export interface StudyFlags extends StudyLocation {
  json?: boolean;
  junit?: string;
}

export function jobsOption(): Option {
  return new Option('--jobs <n>', 'how many runs at a time (default: one for each core)').argParser(
    flagValue('--jobs', (text) => readInteger(text, 1, MAX_JOBS)),
  );
}

export function addStudyOptions(command: Command): Command {
  return command
    .addOption(jobsOption())
    .option('--queue <url>', 'leave the runs to the workers at a Redis or Valkey server, such as redis://HOST')
    .option('--resume <dir>', 'go on with the interrupted runs in this folder')
    .option('--out <dir>', 'the folder for the results (default: a new one under runs/)')
    .option('--json', 'print the result as JSON, and nothing else');
}

type Given = ResumeFile['given'];

/** The arguments that define the study. After a bare `--resume`, they are those of the first attempt. */
export function givenTo(command: Command): Given {
  const { vary, set, seed, seeds, runs, quick, resume } = command.opts<Given & StudyLocation>();
  const given = { source: command.processedArgs[0], vary, set, seed, seeds, runs, quick };
  const isBare =
    command.args.length === 0 && !Object.keys(given).some((key) => command.getOptionValueSource(key) === 'cli');
  return resume !== undefined && isBare ? { ...given, ...readResumeFile(resume, command.name()).given } : given;
}

/** Runs a study until Ctrl-C, and reports progress and each broken run. `name` is the scenario's, if it has one. */
export async function runFromCommand<Result>(
  study: Study<Result>,
  flags: StudyFlags,
  { given, name }: { given: Given; name?: string },
): Promise<{ folder: string; result: Result }> {
  checkJunit(flags.junit);
  const progress = new Progress();
  // Before the folder exists, so that Ctrl-C always leaves results in it.
  const signal = interruption();
  let showProgress: StudySetup['onProgress'];
  const { folder, result } = await runStudy(study, {
    ...flags,
    given,
    label: name === undefined ? study.command : `${study.command}_${name}`,
    signal,
    say: (message) => progress.say(message),
    onStart(finished) {
      showProgress = progressLine(progress, finished);
      return startJunit(flags.junit, name ?? study.command);
    },
    onProgress: (done, total) => showProgress?.(done, total),
    onOutcome(series, seed, { error }) {
      if (error !== undefined) progress.say(`failed: ${series.nameOf(seed)}: ${printable(error)}`);
    },
  }).finally(() => progress.clear());
  if (signal.aborted) {
    const command = commandLine(['floodlab', study.command, '--resume', folder!]);
    process.stderr.write(`To go on: ${command}${flags.queue ? ' --queue URL' : ''}\n`);
  }
  return { folder: folder!, result };
}

/** The runs that were `finished` before a resume took no time now, so the estimate leaves them out. */
function progressLine(progress: Progress, finished: number): (done: number, total: number) => void {
  const startMs = performance.now();
  let lineDueS = LINE_EVERY_S;
  return (done, total) => {
    const elapsedS = (performance.now() - startMs) / 1000;
    const leftS = (elapsedS * (total - done)) / (done - finished);
    const left = done > finished && elapsedS > 2 ? `, about ${clockTime(leftS)} left` : '';
    const text = `${Math.floor(done)} of ${total} runs${left}`;
    progress.update(done / total, text);
    if (process.stderr.isTTY || elapsedS < lineDueS) return;
    progress.say(text);
    lineDueS = elapsedS + LINE_EVERY_S;
  };
}

export function statusOf({ complete, failures }: { complete: boolean; failures: BrokenRun[] }, unmet = false): number {
  if (!complete) return EXIT.interrupted;
  if (failures.length > 0) return EXIT.broken;
  return unmet ? EXIT.unmet : EXIT.done;
}
