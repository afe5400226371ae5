// What a sweep's plots show of its expectations, and what the error costs.
import { printable } from '../../base/words.ts';
import { RULES } from '../../figures/expectations.ts';
import type { SweepResult, SweepRow } from '../../results/studies.ts';
import { comparingAxis } from '../charts/axes.ts';
import { card } from '../charts/blocks.ts';
import { chart, HALF_WIDTH, type Series, valuesOf } from '../charts/chart.ts';
import type { Point } from '../charts/downsampler.ts';
import type { Content } from '../charts/html.ts';
import { shortenedWithin } from '../charts/labels.ts';
import { limitLine } from '../charts/limits.ts';
import { BLUE, GREY, MAX_SERIES, styleOf, VERMILION } from '../charts/palette.ts';
import { expectationIn, expectationNames, periodSOf } from '../text/sweep-limits.ts';
import { markOf } from '../text/sweep-text.ts';
import { NOT_MEASURED, pointAt } from './study-parts.ts';
import { comparisonCards, leftOut, plotterOf } from './sweep-cards.ts';

const MAX_POINTS = 500;

/** By column: the expectation whose limit its plot shows. */
const LIMITED: Record<string, string> = {
  mean_global_us: 'meanGlobalError',
  max_global_us: 'maxGlobalError',
  synced_fraction: 'syncedFraction',
  converged_periods: 'convergedWithin',
  failover_s: 'failoverWithin',
  max_time_step_us: 'maxTimeStep',
  life_days: 'batteryLife',
};

const AXES: Record<string, string> = { µs: 'Error (µs)', share: 'Share (%)' };

export function sweepPlots(sweep: SweepResult): Content {
  const limitOf = (row: SweepRow, column: string): number | undefined => {
    const name = LIMITED[column] ?? '';
    const limit = plotted(name, expectationIn(row, name)?.limit);
    if (limit === undefined || column !== 'failover_s') return limit;
    const periodS = periodSOf(sweep, row);
    return periodS && limit * periodS;
  };
  return [tradeOffCard(sweep), otherLimitCards(sweep), comparisonCards(sweep, limitOf)];
}

/** Shares are plotted in percent. */
function plotted(name: string, value: number | null | undefined): number | undefined {
  return typeof value === 'number' ? (RULES.get(name)?.unit === 'share' ? 100 : 1) * value : undefined;
}

/** For the expectations whose figure has no plot of its own. */
function otherLimitCards(sweep: SweepResult): Content {
  return expectationNames(sweep.rows).map((name) => {
    const title = AXES[RULES.get(name)!.unit];
    if (!title || Object.values(LIMITED).includes(name)) return false;
    const body = plotterOf(sweep)({
      heading: name,
      title,
      of: (row) => pointAt(plotted(name, expectationIn(row, name)?.worst) ?? null),
      limitOf: (row) => plotted(name, expectationIn(row, name)?.limit),
    });
    return card(name, 'The worst of any seed.', body, 'half');
  });
}

function tradeOffCard({ rows }: SweepResult): Content {
  if (rows.length < 2 || !rows.some(({ figures }) => figures.max_radio_mw)) return false;
  const heading = 'Error against the worst node’s power';
  const shown = rows.slice(0, MAX_POINTS);
  const pointsOf = ({ figures }: SweepRow): Point[] => {
    const [mw = null, us = null] = [figures.max_radio_mw?.worst, figures.max_global_us?.worst];
    return mw === null || us === null ? [] : [[mw, us]];
  };
  const groups: Series[] =
    shown.length <= MAX_SERIES
      ? shown.map((row, index) => ({
          ...styleOf(index),
          name: `${markOf(row)} ${shortenedWithin(printable(row.values.join(', ')), 30)}`.trim(),
          points: pointsOf(row),
        }))
      : (
          [
            ['✓', 'met every expectation', BLUE, 'circle'],
            ['✗', 'did not', VERMILION, 'triangle'],
            ['?', 'not judged', GREY, 'diamond'],
            ['', undefined, BLUE, 'rect'],
          ] as const
        ).map(([mark, name, colour, shape]) => ({
          name: name && `${mark} ${name}`,
          colour,
          shape,
          points: shown.filter((row) => markOf(row) === mark).flatMap(pointsOf),
        }));
  const series = groups.filter(({ points }) => points.length > 0).map((each) => ({ ...each, thickness: 0 }));
  const note = 'Max global error and radio power, each of the worst seed. Lower left is better.';
  if (series.length === 0) return card(heading, note, NOT_MEASURED, 'half');
  const limits = [...new Set(shown.flatMap((row) => expectationIn(row, 'maxGlobalError')?.limit ?? []))];
  const x = comparingAxis('Power (mW)', valuesOf(series, 0), []);
  const y = comparingAxis('Error (µs)', valuesOf(series), limits);
  const lines = limitLine(
    limits.map((limit) => [
      [x.min, limit],
      [x.max, limit],
    ]),
  );
  const plot = chart({ description: heading, width: HALF_WIDTH, height: 270, x, y, series: [...series, ...lines] });
  return card(heading, note, [plot, leftOut(rows.length - shown.length)], 'half');
}
