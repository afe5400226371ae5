import { estimateCell, numberCell, table, troubleCell } from './cells.ts';
import {
  type PaperTable,
  extremeGlobalErrors,
  longPeriodClaim,
  meanGlobalErrors,
  meanLocalErrors,
  modelsOf,
  periodsToConverge,
} from './reproduce-cells.ts';
import { percent, withDecimals } from '../../base/format.ts';
import type { AccuracyRow, PathTable, PeriodRow, ReproduceResult } from '../../results/study-schemas.ts';

const HOPS_SHOWN = [1, 2, 4, 8, 12, 16, 20, 24];

export function reproduceText(result: ReproduceResult): string {
  const { paths } = result;
  const models = modelsOf(result);
  const title = `Shi et al. (2020) beside floodlab${result.quick ? ', from a small sample' : ''}`;
  return [
    `${title}${result.complete ? '' : ', cut short'}\n`,
    `Mean global error in µs (Table III)\n${paperTable(meanGlobalErrors(result))}`,
    `Least / greatest global error in µs (Table III)\n${paperTable(extremeGlobalErrors(result))}`,
    `Mean local error in µs\n${paperTable(meanLocalErrors(result))}`,
    `Periods to converge: least / median / most (Table III)\n${paperTable(periodsToConverge(result))}`,
    ...models.map(({ name, accuracy }) => `Mean error to the root in µs, by hop: ${name}\n${hopTable(accuracy)}`),
    ...models.map(({ name, periods }) => `Mean global error in µs, by period: ${name}\n${periodTable(periods)}`),
    `${longPeriodClaim(models)}\n`,
    ...(paths ? [pathText(paths)] : []),
    `${result.notes.join('\n')}\n`,
  ].join('\n');
}

function paperTable({ head, rows }: PaperTable): string {
  return table(
    [...head, ''],
    rows.map(({ protocol, cells, trouble }) => [protocol, ...cells, trouble]),
  );
}

function hopTable(rows: AccuracyRow[]): string {
  const cells = rows.map((row) => [
    row.protocol,
    ...HOPS_SHOWN.map((hop) => numberCell(row.errorByHopUs[hop] ?? null)),
  ]);
  return table(['protocol', ...HOPS_SHOWN.map(String)], cells);
}

function periodTable(rows: PeriodRow[]): string {
  const cells = [...new Set(rows.map(({ protocol }) => protocol))].map((protocol) => {
    const own = rows.filter((row) => row.protocol === protocol);
    const troubles = own.flatMap(({ periodS, runs }) =>
      troubleCell(runs) ? `${periodS} s: ${troubleCell(runs)}` : [],
    );
    return [protocol, ...own.map((row) => estimateCell(row.meanGlobalErrorUs)), troubles.join('; ')];
  });
  return table(['protocol', ...new Set(rows.map(({ periodS }) => `${periodS} s`)), ''], cells);
}

function pathText({ columns, floods, nodes, depth }: PathTable): string {
  const lengths = [...new Set(columns.flatMap(({ shares }) => shares.map(({ hops }) => hops)))].sort((a, b) => a - b);
  const percentage = (share: number): string => withDecimals(100 * share, 2);
  const cells = lengths.map((hops) => [
    String(hops),
    ...columns.flatMap(({ shares }) => {
      const { ours = 0, paper = null, paperIsBound = false } = shares.find((share) => share.hops === hops) ?? {};
      return [paper === null ? '' : paperIsBound ? `<${numberCell(100 * paper)}` : percentage(paper), percentage(ours)];
    }),
  ]);
  const header = columns.flatMap(({ flooding, loss }) => [`${flooding}, ${percent(loss)} loss: paper`, 'ours']);
  const sample = `${numberCell(floods)} floods over ${nodes} nodes, ${depth} hops deep`;
  return `Longest path of a flood, in % of ${sample} (Table IV)\n${table(['hops', ...header], cells)}`;
}
