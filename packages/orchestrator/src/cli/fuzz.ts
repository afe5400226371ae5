import type { Command } from 'commander';
import { readInteger } from '../base/fields.ts';
import { DEFAULT_RUNS, fuzzStudy, MAX_RUNS } from '../study/fuzz/fuzz.ts';
import { writeJunit } from '../results/junit.ts';
import { DEFAULT_SCENARIO, load } from '../scenario/files/load.ts';
import { unjudgedChecks } from '../results/fuzz-folder.ts';
import { fuzzSuite, fuzzText } from '../ui/text/fuzz-text.ts';
import { junitOption, overridesOf, printJson, SCENARIO_HELP, seedOption, setOption } from './common.ts';
import { addStudyOptions, givenTo, runFromCommand, type StudyFlags } from './study.ts';
import { examples, EXIT, flagValue } from './program.ts';

export function addFuzz(program: Command): void {
  const runCount = flagValue('--runs', (text) => readInteger(text, 1, MAX_RUNS));
  const command = program
    .command('fuzz')
    .description("try the election's invariants under random faults, and shrink each failure to a small scenario")
    .argument('[scenario]', SCENARIO_HELP, DEFAULT_SCENARIO)
    .option('--runs <n>', 'how many schedules of faults to try', runCount, DEFAULT_RUNS)
    .addOption(seedOption())
    .addOption(setOption())
    .addOption(junitOption())
    .addHelpText(
      'after',
      examples(
        'floodlab fuzz grid --set links.loss=20% --runs 1000',
        'floodlab fuzz --set protocol.election=false --set expect.maxTimeStep=1s',
      ),
    )
    .action(fuzzCommand);
  addStudyOptions(command);
}

async function fuzzCommand(_: string, flags: StudyFlags, command: Command): Promise<void> {
  const given = givenTo(command);
  const { source = DEFAULT_SCENARIO, runs = DEFAULT_RUNS } = given;
  const { plan } = await load(source, overridesOf(given));
  const { folder, result: found } = await runFromCommand(fuzzStudy(plan, runs), flags, { given, name: plan.name });
  const { result } = found;
  await writeJunit(flags.junit, [fuzzSuite(result, folder)]);
  if (flags.json) printJson(result);
  else process.stdout.write(`${fuzzText(result, folder)}\nResults are in ${folder}\n`);
  const passed = result.failed === 0 && unjudgedChecks(result).length === 0;
  process.exitCode = !result.complete ? EXIT.interrupted : passed ? EXIT.done : EXIT.unmet;
}
