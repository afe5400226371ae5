import { join } from 'node:path';
import { csvRow } from '../../results/csv.ts';
import { GrowingFile, writeJson, writeWhole } from '../../results/folder.ts';
import type { SweepResult, SweepRow } from '../../results/studies.ts';
import type { Sweep } from './sweep.ts';
import type { Measure } from '../../figures/kinds/figure.ts';
import type { RunOutcome } from '../executor/executor.ts';

type Column<Row> = [name: string, cell: (row: Row) => string | number | null | undefined];

/** Other columns follow this many figures, so that a new figure moves no column. */
const RELEASED_FIGURES = 6;
const LAST_BEFORE_UNJUDGED = 'duty_cycle';
const COUNTS = ['planned', 'finished', 'failed', 'unconverged', 'unmet'] as const;

/** Writes each run as it ends, and the table when the sweep does. */
export class SweepFolder {
  private readonly runs: GrowingFile;
  private readonly runColumns: Column<RunOutcome>[];
  private readonly rowColumns: Column<SweepRow>[];

  constructor(
    private readonly folder: string,
    { keys, measures }: Sweep,
  ) {
    const unjudgedAt = measures.findIndex(({ column }) => column === LAST_BEFORE_UNJUDGED) + 1;
    this.runColumns = measures
      .map(runColumn)
      .toSpliced(unjudgedAt, 0, ['unjudged', unjudgedNames])
      .toSpliced(RELEASED_FIGURES, 0, ['unmet', (run) => run.figures?.unmet.join(' ')], ['error', (run) => run.error]);
    const rootless = measures.some(({ needsFaults }) => needsFaults) ? [countColumn('rootless')] : [];
    const figures = measures
      .map(rowColumns)
      .toSpliced(unjudgedAt, 0, [countColumn('unjudged')])
      .toSpliced(RELEASED_FIGURES, 0, rootless);
    this.rowColumns = [...COUNTS.map(countColumn), ...figures.flat()];
    const header = csvRow([...keys, 'seed', ...this.runColumns.map(([name]) => name)]);
    this.runs = new GrowingFile(join(folder, 'runs.csv'), header);
  }

  add(values: string[], seed: number, outcome: RunOutcome): void {
    this.runs.write(csvRow([...values, seed, ...this.runColumns.map(([, cell]) => cell(outcome))]));
  }

  finish(result: SweepResult): void {
    this.runs.close();
    const header = [...result.keys, ...this.rowColumns.map(([name]) => name)];
    const rows = result.rows.map((row) => [...row.values, ...this.rowColumns.map(([, cell]) => cell(row))]);
    writeJson(join(this.folder, 'sweep.json'), result);
    writeWhole(join(this.folder, 'sweep.csv'), [header, ...rows].map(csvRow).join(''));
  }
}

/** An endless wait is written out, since a script that averages a column skips its empty cells. */
function runColumn({ column, endless }: Measure): Column<RunOutcome> {
  return [
    column,
    ({ figures }) => (endless && figures?.measured[column] === null ? Infinity : figures?.measured[column]),
  ];
}

function unjudgedNames({ figures }: RunOutcome): string | undefined {
  return figures?.expectations.flatMap(({ name, verdict }) => (verdict === 'not-judged' ? name : [])).join(' ');
}

function countColumn(name: keyof SweepRow['runs']): Column<SweepRow> {
  return [name, ({ runs }) => runs[name]];
}

function rowColumns({ column, shown }: Measure): Column<SweepRow>[] {
  const part = (name: string, key: 'mean' | 'ci95' | 'worst'): Column<SweepRow> => [
    name,
    ({ figures }) => figures[column]![key],
  ];
  return shown.flatMap((each) =>
    each === 'mean'
      ? [part(column, 'mean'), part(`${column}_ci95`, 'ci95')]
      : [part(shown.length > 1 ? `${column}_worst` : column, 'worst')],
  );
}
