import type { Command } from 'commander';
import { diskWarnings } from '../results/disk-space.ts';
import { labelled } from '../ui/terminal/summary-text.ts';
import { load } from '../scenario/files/load.ts';
import { rssiOf, usableNeighbours, weakestNeededLink } from '../network/link-budget.ts';
import { isUsable } from '../network/link-table.ts';
import type { Network } from '../network/network.ts';
import { describeMobility } from '../scenario/plan/mobility.ts';
import { traceText } from '../scenario/plan/traces.ts';
import { unreachableNames } from '../scenario/plan/warnings.ts';
import { listed, printable } from '../base/words.ts';
import { overridesOf, printJson, SCENARIO_HELP, setOption } from './common.ts';
import { withDecimals } from '../base/format.ts';
import { examples } from './program.ts';

/** In a larger network, only those with the fewest neighbours are listed. */
const MOST_NODES_LISTED = 100;

interface LinkBudget {
  /** Directed pairs that only interfere. */
  interfering: number;
  /** For each node, those that it hears, strongest first. */
  neighbours: { node: string; hears: { node: string; rssiDbm: number }[] }[];
  weakestLink: { from: string; to: string; rssiDbm: number; marginDb: number } | null;
}

export function addCheck(program: Command): void {
  program
    .command('check')
    .description('check a scenario or topology file, and say what it holds')
    .argument('<scenario>', SCENARIO_HELP)
    .addOption(setOption())
    .option('--json', 'print JSON, and nothing else')
    .addHelpText('after', examples('floodlab check grid', 'floodlab check positions.txt --set topology.range=6.5'))
    .action(check);
}

async function check(source: string, flags: { set?: string[]; json?: boolean }): Promise<void> {
  const { plan } = await load(source, overridesOf(flags), { allMistakes: true });
  const { network, fileInfo, scenario } = plan;
  const warnings = [...plan.warnings, ...diskWarnings(plan, '.')];
  const reached = network.hops.filter(Number.isFinite);
  const budget = network.physical && budgetOf(network);
  const found = {
    nodes: network.names.length,
    links: network.links.filter(isUsable).length,
    root: network.names[network.root]!,
    reachable: reached.length,
    depth: Math.max(...reached),
    unreachable: unreachableNames(network),
    events: scenario.events.length,
    traces: plan.traceInfo,
    ...budget,
    ...fileInfo,
    mobility: plan.mobility,
    warnings,
  };
  for (const warning of warnings) process.stderr.write(`warning: ${warning}\n`);
  if (flags.json) return printJson(found);
  const rows: [string, string][] = [
    ['format', found.format ?? ''],
    ['columns', listed(found.columns ?? [], 20)],
    ['nodes', String(found.nodes)],
    ['links', `${found.links}, counting each direction`],
    ['root', printable(found.root)],
    ['reachable', String(found.reachable)],
    ['depth', String(found.depth)],
    ['unreachable', listed(found.unreachable)],
    ...(budget ? budgetRows(budget) : []),
    ['mobility', plan.mobility ? describeMobility(plan.mobility) : ''],
    ['events', found.events > 0 ? String(found.events) : ''],
    ...found.traces.map((trace): [string, string] => ['trace', traceText(trace)]),
    ...[...(found.ignored ?? []), ...(plan.mobility?.ignored ?? [])].map((phrase): [string, string] => [
      'ignored',
      printable(phrase),
    ]),
  ];
  process.stdout.write(`${printable(source)} is valid\n${labelled(rows.filter(([, value]) => value)).join('\n')}\n`);
  if (budget) process.stdout.write(`${neighbourLines(budget).join('\n')}\n`);
}

function budgetOf(network: Network): LinkBudget {
  const { names, links } = network;
  const physical = network.physical!;
  const tenths = (value: number): number => Math.round(10 * value) / 10;
  const weakest = weakestNeededLink(network);
  return {
    interfering: links.filter(
      ({ from, weak, absent, attenuationDb }) => weak && !absent && attenuationDb! <= physical.floorDbOf(from),
    ).length,
    neighbours: usableNeighbours(network).map((heard, node) => ({
      node: names[node]!,
      hears: heard.map((link) => ({ node: names[link.from]!, rssiDbm: tenths(rssiOf(network, link)) })),
    })),
    weakestLink: weakest
      ? {
          from: names[weakest.from]!,
          to: names[weakest.to]!,
          rssiDbm: tenths(rssiOf(network, weakest)),
          marginDb: tenths(physical.marginDb(weakest.from, weakest.attenuationDb!)),
        }
      : null,
  };
}

function budgetRows({ interfering, weakestLink: link }: LinkBudget): [string, string][] {
  const weakest =
    link &&
    `${printable(link.from)} to ${printable(link.to)} at ${link.rssiDbm} dBm, with ${link.marginDb} dB to spare`;
  return [
    ['too weak', interfering > 0 ? `${interfering} more, which interfere` : ''],
    ['weakest link', weakest ? `${weakest}. Some nodes depend on a link this weak` : ''],
  ];
}

function neighbourLines({ neighbours }: LinkBudget): string[] {
  const all = neighbours.length <= MOST_NODES_LISTED;
  const shown = all ? neighbours : neighbours.toSorted((a, b) => a.hears.length - b.hears.length).slice(0, 20);
  const title = `usable neighbours, with their mean RSSI in dBm${all ? '' : ', of the nodes with the fewest (--json has all)'}`;
  return [
    title,
    ...shown.map(({ node, hears }) => {
      const named = hears.slice(0, 6).map((each) => `${printable(each.node)} (${withDecimals(each.rssiDbm, 0)})`);
      const rest = hears.length > named.length ? ` and ${hears.length - named.length} more` : '';
      return `  ${printable(node)} hears ${hears.length > 0 ? `${hears.length}: ${named.join(', ')}${rest}` : 'nobody'}`;
    }),
  ];
}
