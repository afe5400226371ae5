// The cells of a study's tables, as text.
import type { Estimate, OverSeeds, SweepRow, Tally } from '../../results/studies.ts';
import { figure, percent, withDecimals } from '../../base/format.ts';
import type { Measure } from '../../figures/kinds/figure.ts';

export const MISSING = '-';
/** An error of this size or more is written in ms or s. */
const LARGE_US = 1000;
const MAX_DECIMALS = 12;

/** Lines up the cells. The first `labels` columns go left, and figures right. Empty columns are left out. */
export function table(header: string[], rows: string[][], labels = 1): string {
  const shown = [...header.keys()].filter((column) => rows.some((row) => row[column]));
  const lines = [header, ...rows];
  const widths = header.map((_, column) => lines.reduce((most, line) => Math.max(most, line[column]!.length), 0));
  const pad = (cell: string, column: number): string =>
    column < labels || header[column] === '' ? cell.padEnd(widths[column]!) : cell.padStart(widths[column]!);
  return lines
    .map((line) => `${`  ${shown.map((column) => pad(line[column]!, column)).join('  ')}`.trimEnd()}\n`)
    .join('');
}

export function numberCell(value: number | null): string {
  return value === null ? MISSING : figure(value);
}

export function shareCell(share: number | null): string {
  return share === null ? MISSING : percent(share);
}

export function estimateCell({ mean, ci95 }: Estimate): string {
  if (mean === null || ci95 === null) return numberCell(mean);
  // Three significant digits of the mean.
  const decimals = mean > 0 ? Math.min(MAX_DECIMALS, Math.max(0, 2 - Math.floor(Math.log10(mean)))) : 2;
  // Rounded up, so that the interval is never shown narrower than it is.
  const halfWidth = Math.ceil(ci95 * 10 ** decimals - 1e-9) / 10 ** decimals;
  return [mean, Math.abs(halfWidth)].map((value) => withDecimals(value, decimals)).join(' ± ');
}

/** Times carry their unit, since it changes with their size. Other units stand in the heading. */
function carriesUnit({ unit }: Measure): boolean {
  return ['µs', 's', 'share'].includes(unit);
}

export function headingOf(measure: Measure): string {
  return carriesUnit(measure) ? measure.heading : `${measure.heading} (${measure.unit})`;
}

function valueCell(measure: Measure, value: number | null): string {
  if (value === null || !carriesUnit(measure)) return numberCell(value);
  return measure.unit === 'share' ? percent(value) : figure(value, measure.unit);
}

export function measureCell(measure: Measure, over: OverSeeds | null | undefined, part: 'mean' | 'worst'): string {
  if (!over) return MISSING;
  const { mean, ci95 } = over;
  if (over[part] === null) return (Object.values(over.bySeed).includes(null) && measure.endless) || MISSING;
  if (part === 'worst' || mean === null || ci95 === null || measure.unit === 'share')
    return valueCell(measure, over[part]);
  if (measure.unit === 'µs' && mean >= LARGE_US) return `${figure(mean, 'µs')} ± ${figure(ci95, 'µs')}`;
  return `${estimateCell(over)}${carriesUnit(measure) ? ` ${measure.unit}` : ''}`;
}

/** Counts the runs of a row that went wrong, by cause. Empty if none did. */
export function troubleCell(runs: Tally & Partial<SweepRow['runs']>): string {
  const { planned, finished, failed, unconverged, rootless = 0, unmet = 0, unjudged = 0 } = runs;
  const counts = {
    FAILED: failed,
    'not run': planned - finished - failed,
    'never converged': unconverged,
    'left a part without a new root': rootless,
    'missed an expectation': unmet - unjudged,
    'not judged': unjudged,
  };
  return Object.entries(counts)
    .flatMap(([what, count]) => (count > 0 ? `${count} of ${planned} ${what}` : []))
    .join(', ');
}
