// What every command needs. It imports nothing heavy, because a container's agent starts from it too.
import { type Command, CommanderError } from 'commander';
import { InputError, messageOf } from '../base/errors.ts';
import { withoutPasswords } from '../base/words.ts';

export const EXIT = { done: 0, unmet: 1, badInput: 2, broken: 3, interrupted: 130 } as const;

/** Runs the command line, and turns whatever it throws into a message and an exit status. */
export async function execute(program: Command): Promise<void> {
  // A reader that has gone away, such as `head`, must not cost the results.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});
  // A promise or host timer of a user's protocol can throw outside any run. Node's own status would be 1, "not met".
  process.on('uncaughtException', (error) => {
    report(error);
    process.exit(EXIT.broken);
  });
  // Ctrl-Z then waits for the event loop, so that it cannot stop a protocol under its timeout.
  if (process.platform !== 'win32') process.on('SIGTSTP', () => process.kill(process.pid, 'SIGSTOP'));
  for (const command of [program, ...program.commands])
    command.configureOutput({ outputError: (text, write) => write(withoutPasswords(text)) });
  try {
    await program.parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.badInput;
    else {
      report(error);
      process.exitCode = error instanceof InputError ? EXIT.badInput : EXIT.broken;
    }
  }
}

function report(error: unknown): void {
  const text = process.env.FLOODLAB_DEBUG && error instanceof Error ? error.stack : messageOf(error);
  process.stderr.write(`error: ${withoutPasswords(String(text))}\n`);
}

/** Parses a flag's value with one of the scenario's parsers, and names the flag if it fails. */
export function flagValue<T>(flag: string, parse: (text: string) => T): (text: string) => T {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${flag}: ${error.message}`) : error;
    }
  };
}

export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  ${line}`).join('\n')}`;
}
