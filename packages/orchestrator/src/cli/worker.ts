import { availableParallelism } from 'node:os';
import type { Command } from 'commander';
import { parseAddress } from '../study/queue/address.ts';
import { interruption } from './common.ts';
import { jobsOption } from './study.ts';
import { examples } from './program.ts';

interface Flags {
  queue: string;
  jobs?: number;
  allowCode?: boolean;
}

export function addWorker(program: Command): void {
  program
    .command('worker')
    .description('do the runs of any sweep, fuzz or reproduce that was given the same --queue')
    .requiredOption('--queue <url>', 'a Redis or Valkey server, such as redis://HOST')
    .addOption(jobsOption())
    .option('--allow-code', "run users' own protocols, which lets anyone who can write to the server run code here")
    .addHelpText('after', examples('floodlab worker --queue redis://localhost'))
    .action(workerCommand);
}

async function workerCommand({ queue, jobs = availableParallelism(), allowCode = false }: Flags): Promise<void> {
  const address = parseAddress(queue);
  const signal = interruption();
  const { QueueWorker } = await import('../study/queue/queue-worker.ts');
  const say = (message: string): void => void process.stderr.write(`${message}\n`);
  try {
    await new QueueWorker(address, { threads: jobs, allowCode, signal, say }).serve();
  } finally {
    // BullMQ never ends its wait for a server that is away.
    setTimeout(() => process.exit(), 100).unref();
  }
}
