import { join } from 'node:path';
import type { Command } from 'commander';
import { writeWhole } from '../results/folder.ts';
import { writeReportOrWarn } from '../ui/report/index.ts';
import { reproduce } from '../study/paper/reproduce.ts';
import { Snapshot } from '../study/snapshot.ts';
import { reproduceText } from '../ui/text/reproduce-text.ts';
import { examples, printJson } from './common.ts';
import { conductCommand, givenTo, jobsOption, queueOption, resumeOption, statusOf, type StudyFlags } from './study.ts';

export function addReproduce(program: Command): void {
  program
    .command('reproduce')
    .description("repeat the paper's experiments, and show its figures beside ours")
    .option('--quick', 'take a smaller sample: seconds, not minutes')
    .addOption(jobsOption())
    .addOption(queueOption())
    .addOption(resumeOption())
    .option('--out <dir>', 'the folder for the results (default: a new one under runs/)')
    .option('--json', 'print the tables as JSON, and nothing else')
    .addHelpText('after', examples('floodlab reproduce --quick', 'floodlab reproduce --out paper'))
    .action(reproduceCommand);
}

async function reproduceCommand(flags: StudyFlags, command: Command): Promise<void> {
  const given = givenTo(command);
  const { quick = false } = given;
  const settings = { '--quick': String(quick) };
  const study = { command: 'reproduce', settings, snapshot: new Snapshot(), hasCode: false, given, label: 'reproduce' };
  const { folder, result } = await conductCommand(study, flags, (options) => reproduce(quick, options));
  writeWhole(join(folder, 'reproduce.json'), `${JSON.stringify(result, null, 2)}\n`);
  await writeReportOrWarn(folder);
  if (flags.json) printJson(result);
  else process.stdout.write(`${reproduceText(result)}\nResults are in ${folder}\n`);
  process.exitCode = statusOf(result);
}
