import { join } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../base/errors.ts';
import { compare } from '../study/compare/compare.ts';
import { doubtAbout } from '../study/compare/doubt.ts';
import { readSide, type Side } from '../study/compare/read-side.ts';
import { claimFolder, writeJson, writeWhole } from '../results/folder.ts';
import { MAX_SERIES } from '../ui/charts/palette.ts';
import { compareText } from '../ui/text/compare-text.ts';
import { printJson } from './common.ts';
import { examples, EXIT } from './program.ts';

interface Flags {
  out?: string;
  json?: boolean;
  failOnWorse?: boolean;
}

export function addCompare(program: Command): void {
  program
    .command('compare')
    .description('set runs or sweeps side by side, each against the first')
    .argument('<dirs...>', 'two or more folders of results')
    .option('--out <dir>', 'the folder for the report (default: a new one under runs/)')
    .option('--json', 'print the comparison as JSON, and nothing else')
    .option('--fail-on-worse', 'end with status 1 if a figure is worse or lost, or an expectation is met less often')
    .addHelpText(
      'after',
      examples('floodlab sweep grid --seeds 20 --out runs/today', 'floodlab compare runs/last-week runs/today'),
    )
    .action(compareCommand);
}

async function compareCommand(folders: string[], flags: Flags): Promise<void> {
  if (folders.length < 2 || folders.length > MAX_SERIES)
    throw new InputError(`compare takes 2 to ${MAX_SERIES} folders, and was given ${folders.length}`);
  const sides: Side[] = [];
  for (const folder of folders) sides.push(await readSide(folder));
  const comparison = compare(sides);
  // Before the folder is made, so that a damaged file leaves nothing behind. The charts take a while to load.
  const page = await (await import('../ui/report/compare-page.ts')).comparePage(comparison);
  const folder = claimFolder(flags.out, 'compare');
  writeJson(join(folder, 'compare.json'), comparison);
  writeWhole(join(folder, 'report.html'), page);
  if (flags.json) printJson(comparison);
  else process.stdout.write(`${compareText(comparison)}\nThe plots are in ${join(folder, 'report.html')}\n`);
  if (!flags.failOnWorse) return;
  const doubt = comparison.worse ? undefined : doubtAbout(comparison);
  if (doubt) process.stderr.write(`not judged: ${doubt}\n`);
  if (comparison.worse || doubt) process.exitCode = EXIT.unmet;
}
