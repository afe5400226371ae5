// A sweep of release 0.1.0 has the figures of its single runs only in runs.csv.
import { InputError } from '../../base/errors.ts';
import { quote } from '../../base/words.ts';
import { measuresIn } from '../../figures/measures.ts';
import type { OverSeeds, SweepResult, SweepRow } from '../../results/studies.ts';
import { overSeeds } from '../statistics.ts';
import { readNumbers } from '../../results/read-files.ts';

type Run = Record<string, number | null>;

/** Both files round to three decimals. */
const TOLERANCE = 0.0011;

/** The rows with every seed's figures. The file must agree with sweep.json, since a spreadsheet may have changed it. */
export async function withSeedsFromCsv(path: string, { keys, rows }: SweepResult): Promise<SweepRow[]> {
  const damaged = (why: string): InputError => new InputError(`${path} is damaged: ${why}`);
  const measures = measuresIn(rows);
  const columns = {
    needed: [],
    optional: ['seed', ...measures.map(({ column }) => column)],
    texts: [...keys, 'error'],
  };
  const byRow = new Map<string, Map<number, Run>>();
  await readNumbers(path, false, columns, (run, text) => {
    if (run.seed === null || text('error')) return;
    const name = JSON.stringify(keys.map(text));
    byRow.set(name, (byRow.get(name) ?? new Map()).set(run.seed, run));
  });

  return rows.map((row) => {
    const runs = [...(byRow.get(JSON.stringify(row.values)) ?? [])];
    const name = quote(row.values.join(', ') || 'the scenario');
    if (runs.length !== row.runs.finished)
      throw damaged(`it has ${runs.length} finished runs of ${name}, and sweep.json counts ${row.runs.finished}`);
    const figures = measures.map((measure): [string, OverSeeds] => {
      const { column, shown } = measure;
      const over = overSeeds(measure, Object.fromEntries(runs.map(([seed, run]) => [seed, run[column] ?? null])));
      const [here, there] = [over[shown[0]!], row.figures[column]?.[shown[0]!]];
      if (Math.abs((here ?? -1) - (there ?? -1)) > TOLERANCE)
        throw damaged(`${column} of ${name} comes to ${here}, and sweep.json has ${there}`);
      return [column, over];
    });
    return { ...row, figures: Object.fromEntries(figures) };
  });
}
