import { counted, listed, printable } from '../../base/words.ts';
import { measuresIn } from '../../figures/measures.ts';
import type { RowExpectation, SweepResult, SweepRow } from '../../results/studies.ts';
import { measureCell, troubleCell } from './cells.ts';
import { expectationText } from './expectation-text.ts';
import { type Column, fittedTables, wrapped } from './fit.ts';
import type { Measure } from '../../figures/kinds/figure.ts';
import type { Expectation } from '../../figures/expectations.ts';
import { COSTS, costThatDiffers } from '../../results/sweep-answer.ts';
import { answerLines, narrowPasses, rowName } from './sweep-answer-text.ts';
import { expectationColumn, expectationNames, limitsText } from './sweep-limits.ts';

const PLAIN_LEGEND =
  'Mean and max are of the global error. ± is the 95% interval over seeds, and a figure without it is the worst of any seed. ' +
  'A dash: not measured in some run. To be told which values are good enough, add a limit, such as --set expect.maxGlobalError=20us.';
const JUDGED_LEGEND = 'A figure without ± is the worst of any seed. A dash: not measured in some run.';
/** The columns of a sweep with no expectations, beside its cost. */
const PLAIN_COLUMNS = ['mean_global_us', 'max_global_us', 'synced_fraction', 'failover_s'];
/** Below this share of readings, the errors leave out enough nodes to flatter. */
export const WELL_SYNCED = 0.99;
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
  const legend = sweep.answer ? [marksLegend(rows), limitsText(sweep), JUDGED_LEGEND] : [PLAIN_LEGEND];
  const blocks = [
    wrapped(`${printable(title)}${complete ? '' : ', cut short'}`),
    answerLines(sweep)
      .map((line) => wrapped(line, '', '  '))
      .join(''),
    fittedTables(labels, columnsThatMatter(sweep)),
    wrapped(legend.filter(Boolean).join(' ')),
    narrowPasses(sweep)
      .map(({ text, command }) => `${wrapped(text)}  ${printable(command ?? '')}\n`)
      .join(''),
    rows.map((row) => troubleText(sweep, row)).join(''),
    // The command stays on one line, to be copied.
    worst && `${wrapped(`To repeat the worst run (${worstName(sweep)}):`)}  ${printable(worst.command)}\n`,
  ];
  return blocks.filter(Boolean).join('\n');
}

/** Those of the expectations, or else the main errors, and then the cost. The files and the report have the rest. */
function columnsThatMatter(sweep: SweepResult): Column[][] {
  const { rows, answer } = sweep;
  const names = expectationNames(rows);
  const cost = answer?.by ?? costThatDiffers(rows.filter(({ runs }) => runs.finished > 0)) ?? usualCost(rows);
  const hidesNodes = !names.includes('syncedFraction') && rows.some((row) => (row.syncedFraction ?? 1) < WELL_SYNCED);
  const others = names.length === 0 ? PLAIN_COLUMNS : hidesNodes ? ['synced_fraction'] : [];
  const wanted = [...others, ...(cost === 'life_days' && names.includes('batteryLife') ? [] : [cost])];
  const measures = wanted.flatMap((column) => measuresIn(rows).filter((measure) => measure.column === column));
  return [...names.map((name) => [expectationColumn(sweep, name)]), ...measures.map((each) => columnsOf(each, rows))];
}

/** Where no cost tells the rows apart. */
function usualCost(rows: SweepRow[]): string {
  const columns = sectionsOf(rows)
    .flat()
    .map(({ column }) => column);
  return Object.keys(COSTS).find((cost) => columns.includes(cost)) ?? '';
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
  return `✓ marks a row whose runs all met every expectation.${marks.includes('?') ? ' ?: none failed, but some were not judged.' : ''}`;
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
