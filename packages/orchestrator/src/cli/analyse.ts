import type { Command } from 'commander';
import { analyse } from '../analyse/analyse.ts';
import { writeReportOrWarn } from '../ui/report/index.ts';
import { logSummaryText } from '../ui/terminal/summary-text.ts';
import { overridesOf, printJson, repeatable } from './common.ts';
import { examples, EXIT } from './program.ts';

interface Flags {
  out?: string;
  topology?: string;
  root?: string;
  set?: string[];
  json?: boolean;
}

export function addAnalyse(program: Command): void {
  program
    .command('analyse')
    .description("turn a testbed's readings into the figures and the report of a run")
    .argument('<file>', 'a table of trigger, node and time with its unit, such as time_us; or a probes.csv')
    .option('--out <dir>', 'the folder for the results (default: a new one under runs/)')
    .option('--topology <file>', 'who hears whom, for the local error: a topology file, or a scenario that has one')
    .option('--root <name>', 'the node that the others follow, if the table has no column for that')
    .addOption(repeatable('--set <key=value>', 'an expectation, measure.warmup or the like; may be repeated'))
    .option('--json', 'print the summary as JSON, and nothing else')
    .addHelpText(
      'after',
      examples(
        'floodlab analyse readings.csv --root 0 --set expect.maxGlobalError=25us --out runs/hardware',
        'floodlab compare runs/emulated runs/hardware',
      ),
    )
    .action(analyseCommand);
}

async function analyseCommand(file: string, flags: Flags): Promise<void> {
  const root = flags.root === undefined ? [] : [{ key: 'root', value: flags.root, written: `--root ${flags.root}` }];
  const { folder, summary } = await analyse(file, { ...flags, overrides: [...overridesOf(flags), ...root] });
  for (const warning of summary.warnings) process.stderr.write(`warning: ${warning}\n`);
  await writeReportOrWarn(folder);
  if (flags.json) printJson(summary);
  else process.stdout.write(`${logSummaryText(summary)}\nResults are in ${folder}\n`);
  if (summary.expectations.some(({ met }) => !met)) process.exitCode = EXIT.unmet;
}
