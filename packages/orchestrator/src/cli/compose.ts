import type { Command } from 'commander';
import { writeCluster } from '../deploy/folder.ts';
import { nodeServices } from '../deploy/service-names.ts';
import { chooseMode } from '../engine/fleets/mode.ts';
import { labelOf, load } from '../scenario/files/load.ts';
import { counted, printable } from '../base/words.ts';
import { modeOptions, overridesOf, SCENARIO_HELP, seedOption, setOption } from './common.ts';
import type { ModeOptions } from '../engine/fleets/options.ts';
import { examples } from './program.ts';

interface Flags extends ModeOptions {
  set?: string[];
  seed?: string;
  out: string;
  pcap?: boolean;
}

export function addCompose(program: Command): void {
  const command = program
    .command('compose')
    .description('write a folder in which Docker runs the scenario, with a container for each node')
    .argument('<scenario>', SCENARIO_HELP)
    .requiredOption('--out <dir>', 'the folder to write, which must be new or empty')
    .addOption(setOption())
    .addOption(seedOption())
    .option('--pcap', 'have each run write air.pcap')
    .addHelpText(
      'after',
      examples(
        'floodlab compose paper-line --out cluster',
        'floodlab compose grid --out cluster --speed 20 --transport unicast',
      ),
    )
    .action(compose);
  for (const option of modeOptions()) command.addOption(option);
}

async function compose(source: string, flags: Flags): Promise<void> {
  const { scenario, plan } = await load(source, overridesOf(flags));
  const mode = chooseMode({ ...flags, fleet: 'attach' }, plan);
  const { names, root } = plan.network;
  for (const warning of plan.warnings) process.stderr.write(`warning: ${warning}\n`);
  await writeCluster(flags.out, scenario, { label: labelOf(source), names, mode, pcap: flags.pcap === true });
  const lines = [
    `${printable(flags.out)} holds a cluster of ${counted(names.length + 1, 'container')}. In that folder, run:`,
    '  docker compose up',
    `Each run's results go to a new folder under runs/ there. The root is the service ${nodeServices(names)[root]}.`,
  ];
  process.stdout.write(`${lines.join('\n')}\n`);
}
