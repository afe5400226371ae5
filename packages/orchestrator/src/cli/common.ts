import { basename } from 'node:path';
import { Option } from 'commander';
import { InputError } from '../errors.ts';
import { type Override, parseOverride } from '../scenario/overrides.ts';

export const EXIT = { done: 0, unmet: 1, badInput: 2, broken: 3, interrupted: 130 } as const;

export const SCENARIO_HELP = 'a YAML or JSON file, the name of a shipped scenario, or a topology file';

export function repeatable(flags: string, description: string): Option {
  return new Option(flags, description).argParser((value, earlier: string[] | undefined) => [
    ...(earlier ?? []),
    value,
  ]);
}

export function setOption(): Option {
  return repeatable('--set <key=value>', 'change one key of the scenario; may be repeated');
}

export function overridesOf({ set = [], seed }: { set?: string[]; seed?: string }): Override[] {
  const overrides = set.map((text) => parseOverride(text));
  return seed === undefined ? overrides : [...overrides, { key: 'seed', value: seed, written: `--seed ${seed}` }];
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

export function labelOf(source: string): string {
  return basename(source).replace(/(\.[a-z0-9]+)?(\.gz)?$/i, '') || source;
}

/** Aborts at the first Ctrl-C or SIGTERM, so that results can be written. A second one ends the process at once. */
export function interruption(): AbortSignal {
  const controller = new AbortController();
  let firstMs = 0;
  const interrupt = (): void => {
    // npm passes on the Ctrl-C that the terminal has already sent, so two in quick succession are one.
    if (controller.signal.aborted && performance.now() - firstMs > 1000) process.exit(EXIT.interrupted);
    firstMs ||= performance.now();
    controller.abort();
  };
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, interrupt);
  return controller.signal;
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}
