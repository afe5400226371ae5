import type { Command } from 'commander';
import { writeReportOrWarn } from '../ui/report/index.ts';
import { readInteger } from '../base/fields.ts';
import { DEFAULT_SCENARIO, labelOf } from '../scenario/files/load.ts';
import { parseAxes } from '../study/sweep/axes.ts';
import { DEFAULT_SEEDS, MAX_RUNS, planSweep } from '../study/sweep/sweep.ts';
import { sweepStudy } from '../study/sweep/run-sweep.ts';
import { writeJunit } from '../results/junit.ts';
import { sweepSuites } from '../ui/text/junit-suites.ts';
import { sweepText } from '../ui/text/sweep-text.ts';
import { junitOption, overridesOf, printJson, repeatable, SCENARIO_HELP, setOption } from './common.ts';
import { addStudyOptions, givenTo, runFromCommand, statusOf, type StudyFlags } from './study.ts';
import { examples, flagValue } from './program.ts';

export function addSweep(program: Command): void {
  const seedCount = flagValue('--seeds', (text) => readInteger(text, 1, MAX_RUNS));
  const command = program
    .command('sweep')
    .description('run every combination of some values over several seeds, and compare them')
    .argument('[scenario]', SCENARIO_HELP, DEFAULT_SCENARIO)
    .addOption(repeatable('--vary <key=a,b,c>', 'the values to try for one key; may be repeated'))
    .addOption(setOption())
    .option('--seeds <n>', 'how many seeds for each combination', seedCount, DEFAULT_SEEDS)
    .option('--seed <n>', "the first seed (default: the scenario's)")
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
  addStudyOptions(command);
}

async function sweepCommand(_: string, flags: StudyFlags, command: Command): Promise<void> {
  const given = givenTo(command);
  const { source = DEFAULT_SCENARIO, vary = [], set = [], seeds = DEFAULT_SEEDS } = given;
  const sweep = await planSweep(source, overridesOf(given), parseAxes(vary), seeds);
  const name = labelOf(source);
  const { folder, result } = await runFromCommand(sweepStudy(sweep, { source, set }), flags, { given, name });
  await writeReportOrWarn(folder);
  if (flags.json) printJson(result);
  else process.stdout.write(`${sweepText(result)}\nResults are in ${folder}\n`);
  await writeJunit(flags.junit, sweepSuites(result, name));
  const unmet = result.rows.some(({ runs }) => runs.unmet > 0);
  process.exitCode = statusOf(result, unmet);
}
