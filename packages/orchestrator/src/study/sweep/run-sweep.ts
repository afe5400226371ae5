import { runsUserCode } from '../../settings/protocols.ts';
import type { SweepResult } from '../../results/studies.ts';
import { runAll, type StudyContext } from '../run-all.ts';
import type { Sweep } from './sweep.ts';
import { SweepFolder } from './sweep-files.ts';
import { changesFrom, sweepResult } from './sweep-result.ts';
import type { Study } from '../study.ts';

/** `source` and `set` are as the user wrote them. A program's own scenario object has no source. */
type Request = { source: string | undefined; set: string[] };

export function sweepStudy(sweep: Sweep, request: Request): Study<SweepResult> {
  const { keys, rows, inputs } = sweep;
  const all = [...rows];
  const [first, { settings: common }] = all[0]!;
  const axes = keys.map((key, index) => `${key}=${[...new Set(all.map(([, row]) => row.values[index]))].join()}`);
  const own = all.flatMap(([{ label }, { settings }]) =>
    Object.entries(changesFrom(common, settings)).map(([key, value]) => [`${key} for ${label}`, value ?? 'not set']),
  );
  const flags = { '--vary': axes.join(' ') || 'not set', '--seeds': String(first.seeds.length) };
  return {
    command: 'sweep',
    settings: { ...flags, ...common, ...Object.fromEntries(own) },
    inputs,
    hasCode: all.some(([{ scenario }]) => runsUserCode(scenario)),
    run: (context) => runSweep(sweep, request, context),
  };
}

async function runSweep(sweep: Sweep, request: Request, context: StudyContext): Promise<SweepResult> {
  const files = context.folder === undefined ? undefined : new SweepFolder(context.folder, sweep);
  const told = new Set<string>();
  const warn = (warning: string): void => {
    if (!told.has(warning)) context.say(`warning: ${warning}`);
    told.add(warning);
  };
  sweep.warnings.forEach(warn);
  const all = [...sweep.rows.keys()];
  const complete = await runAll(all, {
    ...context,
    onOutcome(series, seed, outcome) {
      files?.add(sweep.rows.get(series)!.values, seed, outcome);
      context.onOutcome?.(series, seed, outcome);
      outcome.figures?.warnings.forEach(warn);
    },
  });
  // In the order of the rows, and not of whichever run ended first.
  for (const { warnings } of all.flatMap(({ finished }) => finished))
    for (const warning of warnings) sweep.warnings.add(warning);
  const result = sweepResult(sweep, { ...request, complete });
  files?.finish(result);
  return result;
}
