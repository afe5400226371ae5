import { Option } from 'commander';
import { CHOICES } from '../engine/fleets/mode.ts';
import { type Override, parseOverride } from '../scenario/files/overrides.ts';
import { parseNumber } from '../base/units.ts';
import { EXIT, flagValue } from './program.ts';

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

export function seedOption(): Option {
  return new Option('--seed <n>', 'the seed of every random draw');
}

export function junitOption(): Option {
  return new Option('--junit <file>', 'also write the verdicts as JUnit XML, for a CI server');
}

export function choiceOption(name: keyof typeof CHOICES, description: string): Option {
  return new Option(`--${name} <kind>`, description).choices(CHOICES[name]);
}

/** How to run, on whichever fleet. */
export function modeOptions(): Option[] {
  return [
    choiceOption('time', 'virtual and repeatable (the default), or by the clock'),
    new Option('--speed <x>', 'run in real time, this many times faster').argParser(flagValue('--speed', parseNumber)),
    choiceOption('transport', 'how datagrams travel; multicast by default'),
    choiceOption('stamps', "stamp frames by the link model (the default), or at the datagram's real arrival"),
  ];
}

export function overridesOf({ set = [], seed }: { set?: string[]; seed?: string }): Override[] {
  const overrides = set.map((text) => parseOverride(text));
  return seed === undefined ? overrides : [...overrides, { key: 'seed', value: seed, written: `--seed ${seed}` }];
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
