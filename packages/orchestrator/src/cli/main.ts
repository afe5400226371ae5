import { Command, CommanderError } from 'commander';
import { InputError, messageOf } from '../errors.ts';
import { VERSION } from '../package-files.ts';
import { shippedScenarios } from '../scenario/load.ts';
import { addCheck } from './check.ts';
import { EXIT, examples } from './common.ts';
import { addRun } from './run.ts';

const program = new Command('floodlab')
  .description('Emulate time synchronisation in a wireless sensor network, with one OS process per node')
  .version(VERSION)
  .exitOverride()
  .addHelpText('after', () => {
    const shown = examples('floodlab run', 'floodlab run root-failover', 'floodlab help run');
    return `${shown}\n\nShipped scenarios: ${shippedScenarios().join(', ')}`;
  });

addRun(program);
addCheck(program);

// A reader that has gone away, such as `head`, must not cost the results.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  else {
    process.stderr.write(
      `error: ${process.env.FLOODLAB_DEBUG && error instanceof Error ? error.stack : messageOf(error)}\n`,
    );
    process.exitCode = error instanceof InputError ? EXIT.badInput : EXIT.broken;
  }
}
