// A sweep of release 0.1.0 has the figures of its single runs only in runs.csv.
import { InputError } from '../../base/errors.ts';
import { printable, quote } from '../../base/words.ts';
import { csvRow } from '../../results/csv.ts';
import { measuresIn } from '../../figures/measures.ts';
import { readLines } from '../../results/read-files.ts';
import type { OverSeeds, SweepResult, SweepRow } from '../../results/studies.ts';
import { overSeeds } from '../statistics.ts';

type Run = Record<string, number | null>;

/** Both files round to three decimals. */
const TOLERANCE = 0.0011;

/** The rows with every seed's figures. The file must agree with sweep.json, since a spreadsheet may have changed it. */
export async function withSeedsFromCsv(path: string, { keys, rows }: SweepResult): Promise<SweepRow[]> {
  const { default: papa } = await import('papaparse');
  const parse = (text: string): string[][] => papa.parse<string[]>(text, { delimiter: ',' }).data;
  const damaged = (why: string): InputError => new InputError(`${path} is damaged: ${why}`);
  const lines: string[] = [];
  await readLines(path, false, (line) => lines.push(line));
  const [header = [], ...records] = parse(lines.join('\n')).filter((cells) => cells.some(Boolean));
  const measures = measuresIn(rows);
  const columns = ['seed', ...measures.map(({ column }) => column)];
  const missing = [...keys, ...columns, 'error'].find((column) => !header.includes(column));
  if (missing) throw damaged(`the header ${quote(header.join())} has no column ${printable(missing)} between commas`);

  const byRow = new Map<string, Map<number, Run>>();
  for (const [place, cells] of records.entries()) {
    const cell = (column: string): string => cells[header.indexOf(column)] ?? '';
    if (cell('error')) continue;
    const bad = columns.find((column) => !/^(\d+(\.\d+)?(e-\d+)?)?$/.test(cell(column)));
    if (bad) throw damaged(`in run ${place + 1}, ${bad} is ${quote(cell(bad))}, which is not a plain number`);
    const run = Object.fromEntries(columns.map((column) => [column, cell(column) ? Number(cell(column)) : null]));
    const name = JSON.stringify(keys.map(cell));
    byRow.set(name, (byRow.get(name) ?? new Map()).set(run.seed, run));
  }

  return rows.map((row) => {
    const written = keys.length > 0 ? parse(csvRow(row.values))[0] : [];
    const runs = [...(byRow.get(JSON.stringify(written)) ?? [])];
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
