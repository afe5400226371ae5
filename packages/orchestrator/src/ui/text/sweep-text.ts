import { counted, listed, printable } from '../../base/words.ts';
import { measuresIn } from '../../figures/measures.ts';
import type { RowExpectation, SweepResult, SweepRow } from '../../results/studies.ts';
import { measureCell, troubleCell } from './cells.ts';
import { expectationText } from './expectation-text.ts';
import { type Column, fittedTables, wrapped } from './fit.ts';
import type { Measure } from '../../figures/kinds/figure.ts';
import type { Expectation } from '../../figures/expectations.ts';

const LEGEND =
  'Mean and max are of the global error. ± is the 95% interval over seeds; max and synced are the worst of any seed. ' +
  'Converged counts periods. A dash: not measured in some run.';
const FAULTS_LEGEND =
  'Failover is a run’s longest wait for a root, in periods and as a time. Time step is the worst of any seed.';
const MISSES = [
  { verdict: 'failed', mark: '✗', alsoWords: 'also missed by' },
  { verdict: 'not-judged', mark: '?', alsoWords: 'nor with' },
] as const;

export function sweepText(sweep: SweepResult): string {
  const { source, set, keys, seeds, rows, complete, worst } = sweep;
  const title = `${[source, ...set].join(', ')}: ${counted(seeds.length, 'seed')} from ${seeds[0]}`;
  const labels = [
    { head: '', cells: rows.map(markOf) },
    ...keys.map((key, index) => ({ head: printable(key), cells: rows.map(({ values }) => printable(values[index]!)) })),
  ];
  const sections = sectionsOf(rows);
  const legend = [LEGEND, sections.length > 1 && FAULTS_LEGEND, marksLegend(rows)];
  const blocks = [
    wrapped(`${printable(title)}${complete ? '' : ', cut short'}`),
    fittedTables(labels, ...sections.map((section) => section.map((measure) => columnsOf(measure, rows)))),
    wrapped(legend.filter(Boolean).join(' ')),
    rows.map((row) => troubleText(sweep, row)).join(''),
    // The command stays on one line, to be copied.
    worst && `${wrapped(`To repeat the worst run (${worstName(sweep)}):`)}  ${printable(worst.command)}\n`,
  ];
  return blocks.filter(Boolean).join('\n');
}

/** The figures of faults get a table of their own. */
export function sectionsOf(rows: SweepRow[]): Measure[][] {
  const sleeps = rows.some(({ figures }) => (figures.duty_cycle?.mean ?? 1) < 1);
  // Radios that are always on all draw the same, unless their currents differ.
  const currentsDiffer = rows.some(({ settings }) =>
    Object.keys(settings).some((key) => key.startsWith('radio.current')),
  );
  const measures = measuresIn(rows).filter(
    ({ needsSleep, unit }) => !needsSleep || sleeps || (currentsDiffer && unit !== 'share'),
  );
  const sections = [
    measures.filter(({ needsFaults }) => !needsFaults),
    measures.filter(({ needsFaults }) => needsFaults),
  ];
  return sections.filter(({ length }) => length > 0);
}

export function rowName(keys: string[], values: string[]): string {
  return printable(values.map((value, index) => `${keys[index]}=${value}`).join(', ')) || 'the scenario';
}

export function worstName({ keys, rows, worst }: SweepResult): string {
  return `${keys.length > 0 ? `${rowName(keys, rows[worst!.row]!.values)}, ` : ''}seed ${worst!.seed}`;
}

export function markOf({ met, runs }: Pick<SweepRow, 'met' | 'runs'>): string {
  if (met !== false) return met ? '✓' : '';
  return runs.unjudged > 0 && runs.unjudged === runs.unmet && runs.failed === 0 ? '?' : '✗';
}

/** Empty if no row has a mark. */
export function marksLegend(rows: SweepRow[]): string {
  const marks = rows.map(markOf);
  if (!marks.some(Boolean)) return '';
  return `✓: every run met every expectation.${marks.includes('?') ? ' ?: none failed, but some were not judged.' : ''}`;
}

/** For each expectation of a row, a line for the runs that failed it and one for those in which it was not judged. */
export function missLines(sweep: SweepResult, row: SweepRow): { mark: string; text: string }[] {
  return row.expectations.flatMap((expectation) =>
    MISSES.flatMap(({ verdict, mark, alsoWords }) => {
      const [worst, ...others] = expectation.missed.filter((miss) => miss.verdict === verdict);
      if (!worst) return [];
      const seeds = `seed${others.length > 1 ? 's' : ''} ${listed(others.map(({ seed }) => String(seed)))}`;
      const also = others.length > 0 ? `; ${alsoWords} ${seeds}` : '';
      return { mark, text: `${missText(sweep, row, expectation, worst)}, with seed ${worst.seed}${also}` };
    }),
  );
}

export function missText(
  sweep: SweepResult,
  row: SweepRow,
  { name, limit }: RowExpectation,
  miss: RowExpectation['missed'][number],
): string {
  const settings = { ...sweep.settings, ...row.settings };
  const expect = { [name]: settings[`expect.${name}`] };
  const protocol = { period: settings['protocol.period'] ?? undefined };
  return printable(verdictText({ name, limit, ...miss }, { expect, protocol }));
}

/** An expectation in words, which begin with "not judged" where that is its verdict. */
export function verdictText(
  expectation: Pick<Expectation, 'name' | 'limit' | 'actual' | 'reason' | 'verdict'>,
  written: Parameters<typeof expectationText>[1],
): string {
  return `${expectation.verdict === 'not-judged' ? 'not judged: ' : ''}${expectationText(expectation, written)}`;
}

/** A note for a row in which only some runs lost a root, since the failover columns cover only those. */
export function partialFailovers({ figures, runs }: SweepRow): string | false {
  const count = Object.keys(figures.failover_periods?.bySeed ?? {}).length;
  return count > 0 && count < runs.finished && `failover is of the ${count} of ${runs.finished} that lost a root`;
}

function columnsOf(measure: Measure, rows: SweepRow[]): Column[] {
  return measure.shown.map((part, index) => ({
    head: index === 0 ? measure.short : part,
    cells: rows.map(({ figures }) => measureCell(measure, figures[measure.column], part)),
  }));
}

function troubleText(sweep: SweepResult, row: SweepRow): string {
  const trouble = [troubleCell(row.runs), partialFailovers(row)].filter(Boolean).join('; ');
  if (!trouble) return '';
  const name = sweep.keys.length > 0 ? `${rowName(sweep.keys, row.values)}: ` : '';
  const misses = missLines(sweep, row).map(({ mark, text }) => wrapped(text, `  ${mark} `, '    '));
  return `${wrapped(`${name}${trouble}`, '', '    ')}${misses.join('')}`;
}
