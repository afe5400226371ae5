import type { Command } from 'commander';
import { readInteger } from '../base/fields.ts';
import { DEFAULT_RUNS, fuzzStudy, MAX_RUNS, runFuzz } from '../study/fuzz/run-fuzz.ts';
import { checkFuzzable } from '../study/fuzz/trial.ts';
import { checkJunit, startJunit, writeJunit } from '../results/junit.ts';
import { DEFAULT_SCENARIO, load } from '../scenario/files/load.ts';
import { unjudgedChecks } from '../results/fuzz-folder.ts';
import { fuzzSuite, fuzzText } from '../ui/text/fuzz-text.ts';
import {
  EXIT,
  examples,
  flagValue,
  junitOption,
  overridesOf,
  printJson,
  SCENARIO_HELP,
  seedOption,
  setOption,
} from './common.ts';
import { conductCommand, givenTo, jobsOption, queueOption, resumeOption, type StudyFlags } from './study.ts';

interface Flags extends StudyFlags {
  junit?: string;
}

export function addFuzz(program: Command): void {
  const runCount = flagValue('--runs', (text) => readInteger(text, 1, MAX_RUNS));
  program
    .command('fuzz')
    .description("try the election's invariants under random faults, and shrink each failure to a small scenario")
    .argument('[scenario]', SCENARIO_HELP, DEFAULT_SCENARIO)
    .option('--runs <n>', 'how many schedules of faults to try', runCount, DEFAULT_RUNS)
    .addOption(seedOption())
    .addOption(setOption())
    .addOption(jobsOption())
    .addOption(queueOption())
    .addOption(resumeOption())
    .option('--out <dir>', 'the folder for the findings (default: a new one under runs/)')
    .addOption(junitOption())
    .option('--json', 'print the result as JSON, and nothing else')
    .addHelpText(
      'after',
      examples(
        'floodlab fuzz grid --set links.loss=20% --runs 1000',
        'floodlab fuzz --set protocol.election=false --set expect.maxTimeStep=1s',
      ),
    )
    .action(fuzzCommand);
}

async function fuzzCommand(_: string, flags: Flags, command: Command): Promise<void> {
  const given = givenTo(command);
  const { source = DEFAULT_SCENARIO, runs = DEFAULT_RUNS } = given;
  const { plan } = await load(source, overridesOf(given));
  for (const warning of checkFuzzable(plan)) process.stderr.write(`warning: ${warning}\n`);
  checkJunit(flags.junit);
  const study = { ...fuzzStudy(plan, runs), given, label: `fuzz_${plan.name}` };
  const { folder: path, result } = await conductCommand(study, flags, async (options) => {
    await startJunit(flags.junit, plan.name);
    return (await runFuzz(plan, runs, options)).result;
  });
  await writeJunit(flags.junit, [fuzzSuite(result, path)]);
  if (flags.json) printJson(result);
  else process.stdout.write(`${fuzzText(result, path)}\nResults are in ${path}\n`);
  const passed = result.failed === 0 && unjudgedChecks(result).length === 0;
  process.exitCode = !result.complete ? EXIT.interrupted : passed ? EXIT.done : EXIT.unmet;
}
