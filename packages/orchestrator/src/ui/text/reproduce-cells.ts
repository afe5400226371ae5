// What the terminal and the report both show of `reproduce`: the paper, the ideal model and the calibrated one.
import type { Tally } from '../../results/studies.ts';
import { estimateCell, MISSING, numberCell, shareCell, troubleCell } from './cells.ts';
import { figure, signedPercent, withDecimals } from '../../base/format.ts';
import type { AccuracyRow, ConvergenceRow, ModelResult, ReproduceResult } from '../../results/study-schemas.ts';

/** If one seed's mean is over this many times another's, the worst seed dominates their mean, so the median is shown. */
const WIDE_SPREAD = 2;

export interface PaperTable {
  head: string[];
  /** `cells` are for the columns after the protocol's. */
  rows: { protocol: string; cells: string[]; trouble: string }[];
}

export interface Model extends ModelResult {
  name: 'ideal' | 'calibrated';
}

/** A result of release 0.1.0 has the ideal model alone. */
export function modelsOf(result: ReproduceResult): Model[] {
  const ideal: Model = { ...result, name: 'ideal' };
  return result.calibrated ? [ideal, { ...result.calibrated, name: 'calibrated' }] : [ideal];
}

export function rowOf<Row extends { protocol: string }>(rows: Row[] | undefined, protocol: string): Row | undefined {
  return rows?.find((row) => row.protocol === protocol);
}

/** The mean global error over seeds, or their median where they spread widely. */
export function typicalError(row: AccuracyRow): number | null {
  return spreadsWidely(row) ? row.seedMeansUs!.median : row.globalErrorUs.ours.mean.mean;
}

export function paperPeriods({ min, max }: NonNullable<ConvergenceRow['paper']>): string {
  return max === null ? `over ${min}` : `${min} to ${max}`;
}

export function meanGlobalErrors(result: ReproduceResult): PaperTable {
  const table = besidePaper(result, 'accuracy', (row) => String(row.globalErrorUs.paper?.mean ?? ''), typicalCell);
  return withFit(table, result, 'global', (row) => [typicalError(row), row.globalErrorUs.paper?.mean]);
}

export function meanLocalErrors(result: ReproduceResult): PaperTable {
  const table = besidePaper(
    result,
    'accuracy',
    ({ localErrorUs: { paper } }) => (paper ? `${withDecimals(paper.low, 2)} to ${withDecimals(paper.high, 2)}` : ''),
    ({ localErrorUs }) => estimateCell(localErrorUs.ours),
  );
  return withFit(table, result, 'local', ({ localErrorUs: { ours, paper } }) => [
    ours.mean,
    paper ? (paper.low + paper.high) / 2 : undefined,
  ]);
}

export function extremeGlobalErrors(result: ReproduceResult): PaperTable {
  const table = besidePaper(
    result,
    'accuracy',
    ({ globalErrorUs: { paper } }) => (paper ? `${paper.min} / ${paper.max}` : ''),
    ({ globalErrorUs: { ours } }) => [ours.min, ours.max].map(numberCell).join(' / '),
  );
  return withColumns(table, ['synced', 'sent/node/h'], (protocol) => {
    const rows = modelsOf(result).flatMap(({ accuracy }) => rowOf(accuracy, protocol) ?? []);
    const shares = rows.flatMap(({ syncedFraction }) => syncedFraction ?? []);
    return [
      shareCell(shares.length === rows.length ? Math.min(...shares) : null),
      numberCell(rows[0]!.broadcastsPerNodeHour.mean),
    ];
  });
}

export function periodsToConverge(result: ReproduceResult): PaperTable {
  return besidePaper(
    result,
    'convergence',
    ({ paper }) => (paper ? paperPeriods(paper) : ''),
    ({ ours }) => [ours.min, ours.median, ours.max].map(numberCell).join(' / '),
  );
}

/** The paper's claim that RDC-RMTS at a period of 500 s almost equals PulseSync at 30 s. */
export function longPeriodClaim(models: Model[]): string {
  const pairs = models.map(({ name, periods }) => {
    const at = (protocol: string, periodS: number): string => {
      const row = periods.find((each) => each.protocol === protocol && each.periodS === periodS);
      return figure(row?.meanGlobalErrorUs.mean ?? null, 'µs');
    };
    return `${name}, ${at('rdc-rmts', 500)} and ${at('pulsesync', 30)}`;
  });
  return `The paper finds RDC-RMTS at 500 s almost equal to PulseSync at 30 s. Here: ${pairs.join('; ')}.`;
}

function spreadsWidely({ seedMeansUs: seeds }: AccuracyRow): boolean {
  return (seeds?.max ?? 0) > WIDE_SPREAD * (seeds?.min ?? 0);
}

function typicalCell(row: AccuracyRow): string {
  if (!spreadsWidely(row)) return estimateCell(row.globalErrorUs.ours.mean);
  const { min, median, max } = row.seedMeansUs!;
  return `median ${numberCell(median)} (${numberCell(min)} to ${numberCell(max)})`;
}

function besidePaper<Key extends 'accuracy' | 'convergence'>(
  result: ReproduceResult,
  key: Key,
  paper: (row: ModelResult[Key][number]) => string,
  ours: (row: ModelResult[Key][number]) => string,
): PaperTable {
  const models = modelsOf(result);
  const troubleOf = (name: string, runs: Tally | undefined): string[] =>
    runs && troubleCell(runs) ? [`${name}: ${troubleCell(runs)}`] : [];
  return {
    head: ['protocol', 'paper', ...models.map(({ name }) => name)],
    rows: result[key].map((ideal) => {
      const rows = models.map((model) => rowOf<ModelResult[Key][number]>(model[key], ideal.protocol));
      return {
        protocol: ideal.protocol,
        cells: [paper(ideal), ...rows.map((row) => (row ? ours(row) : MISSING))],
        trouble: models.flatMap(({ name }, index) => troubleOf(name, rows[index]?.runs)).join('; '),
      };
    }),
  };
}

/** Adds how far the calibrated figure is from the paper's, and whether it was fitted to it. */
function withFit(
  table: PaperTable,
  { calibrated }: ReproduceResult,
  kind: 'global' | 'local',
  pairOf: (row: AccuracyRow) => [ours: number | null, paper: number | undefined],
): PaperTable {
  if (!calibrated) return table;
  return withColumns(table, ['off by', 'fit', ...(kind === 'global' ? ['exact trigger'] : [])], (protocol) => {
    const row = rowOf(calibrated.accuracy, protocol);
    const [ours, paper] = row ? pairOf(row) : [null, undefined];
    const off = ours === null || !paper ? '' : signedPercent(ours / paper - 1);
    const fit = calibrated.fitted[kind].includes(protocol) ? 'fitted' : 'follows';
    return [off, fit, ...(kind === 'global' ? [numberCell(row ? typicalExactError(row) : null)] : [])];
  });
}

function typicalExactError(row: AccuracyRow): number | null {
  return (spreadsWidely(row) ? row.exactGlobalErrorUs?.median : row.exactGlobalErrorUs?.mean) ?? null;
}

function withColumns({ head, rows }: PaperTable, more: string[], cellsOf: (protocol: string) => string[]): PaperTable {
  return {
    head: [...head, ...more],
    rows: rows.map((row) => ({ ...row, cells: [...row.cells, ...cellsOf(row.protocol)] })),
  };
}
