import type { Command } from 'commander';
import { writeReportOrWarn } from '../ui/report/index.ts';
import { readInteger } from '../base/fields.ts';
import { DEFAULT_SCENARIO, labelOf } from '../scenario/files/load.ts';
import { parseAxes } from '../study/sweep/axes.ts';
import { DEFAULT_SEEDS, MAX_RUNS, planSweep } from '../study/sweep/sweep.ts';
import { runSweep, sweepStudy } from '../study/sweep/run-sweep.ts';
import { checkJunit, startJunit, writeJunit } from '../results/junit.ts';
import { sweepSuites } from '../ui/text/junit-suites.ts';
import { sweepText } from '../ui/text/sweep-text.ts';
import {
  examples,
  flagValue,
  junitOption,
  overridesOf,
  printJson,
  repeatable,
  SCENARIO_HELP,
  setOption,
} from './common.ts';
import { conductCommand, givenTo, jobsOption, queueOption, resumeOption, statusOf, type StudyFlags } from './study.ts';

interface Flags extends StudyFlags {
  junit?: string;
}

export function addSweep(program: Command): void {
  const seedCount = flagValue('--seeds', (text) => readInteger(text, 1, MAX_RUNS));
  program
    .command('sweep')
    .description('run every combination of some values over several seeds, and compare them')
    .argument('[scenario]', SCENARIO_HELP, DEFAULT_SCENARIO)
    .addOption(repeatable('--vary <key=a,b,c>', 'the values to try for one key; may be repeated'))
    .addOption(setOption())
    .option('--seeds <n>', 'how many seeds for each combination', seedCount, DEFAULT_SEEDS)
    .option('--seed <n>', "the first seed (default: the scenario's)")
    .addOption(jobsOption())
    .addOption(queueOption())
    .addOption(resumeOption())
    .option('--out <dir>', 'the folder for the results (default: a new one under runs/)')
    .option('--json', 'print the table as JSON, and nothing else')
    .addOption(junitOption())
    .addHelpText(
      'after',
      examples(
        'floodlab sweep paper-line --vary protocol.name=rmts,rdc-rmts --vary links.delay=3.3us,20us',
        'floodlab sweep grid --vary links.loss=0%,10%,20% --seeds 20',
        'floodlab sweep root-failover --seeds 20 --junit failover.xml',
        'floodlab sweep grid --vary "protocol.forward=[10ms,50ms],[10ms,500ms]"',
      ),
    )
    .action(sweepCommand);
}

async function sweepCommand(_: string, flags: Flags, command: Command): Promise<void> {
  const given = givenTo(command);
  const { source = DEFAULT_SCENARIO, vary = [], set = [], seeds = DEFAULT_SEEDS } = given;
  const sweep = await planSweep(source, overridesOf(given), parseAxes(vary), seeds);
  checkJunit(flags.junit);
  const study = { ...sweepStudy(sweep), given, label: `sweep_${labelOf(source)}` };
  const { folder, result } = await conductCommand(study, flags, async (options) => {
    await startJunit(flags.junit, labelOf(source));
    return runSweep(sweep, { source, set }, options);
  });
  await writeReportOrWarn(folder);
  if (flags.json) printJson(result);
  else process.stdout.write(`${sweepText(result)}\nResults are in ${folder}\n`);
  await writeJunit(flags.junit, sweepSuites(result, labelOf(source)));
  const unmet = result.rows.some(({ runs }) => runs.unmet > 0);
  process.exitCode = statusOf(result, unmet);
}
