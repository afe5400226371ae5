import type { Command } from 'commander';
import { writeReport } from '../ui/report/index.ts';
import { examples } from './program.ts';

export function addReport(program: Command): void {
  program
    .command('report')
    .description('draw report.html again from the results of run, sweep or reproduce')
    .argument('<dir>', 'the folder that holds the results')
    .addHelpText('after', examples('floodlab run root-failover --out runs/failover', 'floodlab report runs/failover'))
    .action(async (folder: string) => {
      process.stdout.write(`${await writeReport(folder)}\n`);
    });
}
