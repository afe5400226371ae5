import { setFlagsFromString } from 'node:v8';
import { Command } from 'commander';
import { shippedScenarios, VERSION } from '../base/package-files.ts';
import { examples, execute } from './program.ts';

/** In the order of the help. Each is loaded only when it is needed, since all together take six times as long as Node does to start. */
const COMMANDS: Record<string, () => Promise<(program: Command) => void>> = {
  run: async () => (await import('./run.ts')).addRun,
  init: async () => (await import('./init.ts')).addInit,
  check: async () => (await import('./check.ts')).addCheck,
  schema: async () => (await import('./schema.ts')).addSchema,
  sweep: async () => (await import('./sweep.ts')).addSweep,
  fuzz: async () => (await import('./fuzz.ts')).addFuzz,
  analyse: async () => (await import('./analyse.ts')).addAnalyse,
  compare: async () => (await import('./compare.ts')).addCompare,
  reproduce: async () => (await import('./reproduce.ts')).addReproduce,
  report: async () => (await import('./report.ts')).addReport,
  explain: async () => (await import('./explain.ts')).addExplain,
  compose: async () => (await import('./compose.ts')).addCompose,
  agent: async () => (await import('./agent.ts')).addAgent,
  worker: async () => (await import('./worker.ts')).addWorker,
};

const program = new Command('floodlab')
  .description('Emulate time synchronisation in a wireless sensor network, with one OS process per node')
  .version(VERSION)
  .exitOverride()
  .addHelpText('after', () => {
    const shown = examples('floodlab run', 'floodlab run root-failover', 'floodlab help run');
    return `${shown}\n\nShipped scenarios: ${shippedScenarios().join(', ')}`;
  })
  // The optimising compiler takes a quarter of an inline run, and inlining large functions costs more than it gains.
  // Once a flag is set, Node compiles its own modules anew, so this waits until the command has been loaded.
  .hook('preAction', () => setFlagsFromString('--max-inlined-bytecode-size=150'));

for (const name of commandsFor(process.argv[2] ?? '')) (await COMMANDS[name]!())(program);
await execute(program);

function commandsFor(word: string): string[] {
  if (word === '--version' || word === '-V') return [];
  return Object.hasOwn(COMMANDS, word) ? [word] : Object.keys(COMMANDS);
}
