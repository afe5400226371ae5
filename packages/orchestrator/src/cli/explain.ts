import type { Command } from 'commander';
import { InputError } from '../base/errors.ts';
import { parseDuration } from '../base/units.ts';
import { quote } from '../base/words.ts';
import { explain } from '../explain/explain.ts';
import { explainJson, explainText } from '../ui/text/explain-text.ts';
import { printJson } from './common.ts';
import { examples, flagValue } from './program.ts';

interface Flags {
  node?: string;
  at?: number;
  json?: boolean;
}

export function addExplain(program: Command): void {
  program
    .command('explain')
    .description('replay a run, and say why it failed or where an error came from')
    .argument('<dir>', 'the folder that holds the results of a run')
    .option('--node <name>', 'the node whose error to explain (default: the one with the largest error)')
    .option(
      '--at <time>',
      'when, such as 41m or 0:41:00 (default: when the run failed, or its worst moment)',
      flagValue('--at', parseTime),
    )
    .option('--json', 'print the answer as JSON, and nothing else')
    .addHelpText('after', examples('floodlab explain runs/site', 'floodlab explain runs/site --node 17 --at 41m'))
    .action(async (folder: string, { node, at, json }: Flags) => {
      const explanation = await explain(folder, { node, atNs: at });
      if (json) printJson(explainJson(explanation));
      else process.stdout.write(explainText(explanation));
    });
}

/** A duration, or h:mm:ss as floodlab prints it. In nanoseconds. */
function parseTime(text: string): number {
  if (!text.includes(':')) return parseDuration(text);
  const [, hours, minutes, seconds] = /^(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)$/.exec(text.trim()) ?? [];
  if (seconds === undefined) throw new InputError(`${quote(text)} is not a time. Write it as 0:41:00 or 41m`);
  return Math.round((Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) * 1e9);
}
