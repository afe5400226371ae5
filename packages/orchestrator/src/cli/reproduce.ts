import { join } from 'node:path';
import type { Command } from 'commander';
import { claimFolder, writeWhole } from '../output/folder.ts';
import { Progress } from '../output/progress.ts';
import { writeReportOrWarn } from '../output/report/index.ts';
import { reproduce } from '../study/reproduce.ts';
import { reproduceText } from '../study/reproduce-text.ts';
import { examples, printJson } from './common.ts';
import { jobsOption, poolOptions, type StudyFlags, statusOf } from './study.ts';

export function addReproduce(program: Command): void {
  program
    .command('reproduce')
    .description("repeat the paper's experiments, and show its figures beside ours")
    .option('--quick', 'take a smaller sample: seconds, not minutes')
    .addOption(jobsOption())
    .option('--out <dir>', 'the folder for the results (default: a new one under runs/)')
    .option('--json', 'print the tables as JSON, and nothing else')
    .addHelpText('after', examples('floodlab reproduce --quick', 'floodlab reproduce --out paper'))
    .action(reproduceCommand);
}

async function reproduceCommand(flags: StudyFlags & { quick?: boolean }): Promise<void> {
  const progress = new Progress();
  const options = poolOptions(flags, progress);
  const folder = claimFolder(flags.out, 'reproduce');
  const result = await reproduce(flags.quick === true, options).finally(() => progress.clear());
  writeWhole(join(folder, 'reproduce.json'), `${JSON.stringify(result, null, 2)}\n`);
  await writeReportOrWarn(folder);
  if (flags.json) printJson(result);
  else process.stdout.write(`${reproduceText(result)}\nResults are in ${folder}\n`);
  process.exitCode = statusOf(result);
}
