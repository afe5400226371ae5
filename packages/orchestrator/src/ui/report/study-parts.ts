// The charts and verdicts that the pages share.
import { troubleCell } from '../text/cells.ts';
import type { Estimate, BrokenRun, Tally } from '../../results/studies.ts';
import { counted, printable } from '../../base/words.ts';
import { type Axis, fittingAxis, linearAxis } from '../charts/axes.ts';
import { nothing } from '../charts/blocks.ts';
import { chart, HALF_WIDTH, type Series, valuesOf } from '../charts/chart.ts';
import { type Html, html } from '../charts/html.ts';
import { MAX_SERIES, styleOf } from '../charts/palette.ts';
import { barOf, type Range, rangeAxis } from '../charts/range-chart.ts';
import { point, type Verdict } from './page.ts';
import { figure } from '../../base/format.ts';

export const NOT_MEASURED = nothing('Not measured.');

export type Curve = Omit<Series, 'points' | 'bars'> & { ranges: [across: number, range: Range][] };

export function intervalOf({ mean, ci95 }: Estimate): Range {
  return mean === null || ci95 === null ? pointAt(mean) : { low: mean - ci95, middle: mean, high: mean + ci95 };
}

export function pointAt(middle: number | null): Range {
  return { low: null, middle, high: null };
}

/** Lines with error bars, over as many charts with the same axes as they need. A figure that was not measured leaves a gap. */
export function curveChart(description: string, x: Axis, title: string, curves: Curve[], guides: Series[] = []): Html {
  const series = curves.map(
    ({ ranges, ...style }): Series => ({
      ...style,
      points: ranges.map(([across, { middle }]) => [across, middle]),
      bars: ranges.flatMap(([across, range]) => barOf(range, (value) => [across, value])),
    }),
  );
  if (valuesOf(series).length === 0) return NOT_MEASURED;
  const ranges = curves.flatMap((curve) => curve.ranges.map(([, range]) => range));
  return chartsOf(description, x, rangeAxis(title, ranges, valuesOf(guides)), series, guides);
}

export function hopAxis(deepest: number): Axis {
  return linearAxis('Hops from the root', [deepest], { ticks: 8, whole: true });
}

/** Cumulative shares in percent, each drawn as steps up from 0. */
export function distributionChart(
  description: string,
  title: string,
  counting: string,
  curves: Pick<Series, 'name' | 'points'>[],
  height?: number,
): Html {
  const series = curves.map(({ name, points }, index): Series => {
    const { colour, dashed } = styleOf(index % MAX_SERIES);
    return { name, colour, dashed, stepped: true, points: points[0] ? [[points[0][0], 0], ...points] : [] };
  });
  if (valuesOf(series).length === 0) return NOT_MEASURED;
  const y = { title: counting, min: 0, max: 100, step: 25 };
  return chartsOf(description, fittingAxis(title, valuesOf(series, 0)), y, series, [], height);
}

function chartsOf(description: string, x: Axis, y: Axis, all: Series[], guides: Series[], height = 270): Html {
  const charts = Array.from({ length: Math.ceil(all.length / MAX_SERIES) }, (_, index) => {
    const series = [...all.slice(index * MAX_SERIES, (index + 1) * MAX_SERIES), ...guides];
    return chart({ description, width: HALF_WIDTH, height, x, y, series });
  });
  return html`${charts}`;
}

export function troubleOf(runs: Tally): Html {
  return html`<span class="flag">${troubleCell(runs)}</span>`;
}

export function total<Key extends string>(rows: { runs: Record<Key, number> }[], key: Key): number {
  return rows.reduce((sum, { runs }) => sum + runs[key], 0);
}

/** An interruption or a broken run overrules what the figures would say. */
export function studyVerdict(
  { complete, failures }: { complete: boolean; failures: BrokenRun[] },
  rows: { runs: Tally }[],
  ofFigures: Verdict,
): Verdict {
  const all = counted(total(rows, 'planned'), 'run');
  const broken = failures.map(({ run, error }) => point('bad', printable(`${run}: ${error}`)));
  const points = [...broken, ...ofFigures.points];
  if (!complete) {
    const headline = `Cut short after ${figure(total(rows, 'finished'))} of ${all}: the figures cover only those`;
    return { tone: 'bad', headline, points };
  }
  return broken.length > 0
    ? { tone: 'bad', headline: `Failed: ${figure(broken.length)} of ${all} broke`, points }
    : ofFigures;
}
