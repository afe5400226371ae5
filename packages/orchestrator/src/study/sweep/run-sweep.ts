import type { SweepResult } from '../../results/studies.ts';
import type { Study } from '../conduct.ts';
import { runAll, type StudyOptions } from '../run-all.ts';
import type { Sweep } from './sweep.ts';
import { SweepFolder } from './sweep-files.ts';
import { changesFrom, sweepResult } from './sweep-result.ts';

export interface SweepRunOptions extends StudyOptions {
  folder: string | undefined;
  say(message: string): void;
}

export function sweepStudy({ keys, rows, snapshot }: Sweep): Study {
  const all = [...rows];
  const [first, { settings: common }] = all[0]!;
  const axes = keys.map((key, place) => `${key}=${[...new Set(all.map(([, row]) => row.values[place]))].join()}`);
  const own = all.flatMap(([{ label }, { settings }]) =>
    Object.entries(changesFrom(common, settings)).map(([key, value]) => [`${key} for ${label}`, value ?? 'not set']),
  );
  const flags = { '--vary': axes.join(' ') || 'not set', '--seeds': String(first.seeds.length) };
  return {
    command: 'sweep',
    settings: { ...flags, ...common, ...Object.fromEntries(own) },
    snapshot,
    hasCode: all.some(([{ scenario }]) => scenario.protocol.module),
  };
}

export async function runSweep(
  sweep: Sweep,
  about: { source: string | undefined; set: string[] },
  options: SweepRunOptions,
): Promise<SweepResult> {
  const files = options.folder === undefined ? undefined : new SweepFolder(options.folder, sweep);
  const told = new Set<string>();
  const warn = (warning: string): void => {
    if (!told.has(warning)) options.say(`warning: ${warning}`);
    told.add(warning);
  };
  sweep.warnings.forEach(warn);
  const all = [...sweep.rows.keys()];
  const complete = await runAll(all, {
    ...options,
    onOutcome(series, seed, outcome) {
      files?.add(sweep.rows.get(series)!.values, seed, outcome);
      options.onOutcome(series, seed, outcome);
      outcome.figures?.warnings.forEach(warn);
    },
  });
  // In the order of the rows, and not of whichever run ended first.
  for (const { warnings } of all.flatMap(({ finished }) => finished))
    for (const warning of warnings) sweep.warnings.add(warning);
  const result = sweepResult(sweep, { ...about, complete });
  files?.finish(result);
  return result;
}
