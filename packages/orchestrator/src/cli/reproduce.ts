import { join } from 'node:path';
import type { Command } from 'commander';
import { writeReportOrWarn } from '../ui/report/index.ts';
import { reproduceStudy } from '../study/paper/reproduce.ts';
import { reproduceText } from '../ui/text/reproduce-text.ts';
import { printJson } from './common.ts';
import { addStudyOptions, givenTo, runFromCommand, statusOf, type StudyFlags } from './study.ts';
import { examples } from './program.ts';
import { writeJson } from '../results/folder.ts';

export function addReproduce(program: Command): void {
  const command = program
    .command('reproduce')
    .description("repeat the paper's experiments, and show its figures beside ours")
    .option('--quick', 'take a smaller sample: seconds, not minutes')
    .addHelpText('after', examples('floodlab reproduce --quick', 'floodlab reproduce --out paper'))
    .action(reproduceCommand);
  addStudyOptions(command);
}

async function reproduceCommand(flags: StudyFlags, command: Command): Promise<void> {
  const given = givenTo(command);
  const { folder, result } = await runFromCommand(reproduceStudy(given.quick ?? false), flags, { given });
  writeJson(join(folder, 'reproduce.json'), result);
  await writeReportOrWarn(folder);
  if (flags.json) printJson(result);
  else process.stdout.write(`${reproduceText(result)}\nResults are in ${folder}\n`);
  process.exitCode = statusOf(result);
}
