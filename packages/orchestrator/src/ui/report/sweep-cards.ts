import { measuresIn } from '../../figures/measures.ts';
import type { OverSeeds, SweepRow } from '../../results/studies.ts';
import { printable } from '../../base/words.ts';
import { card } from '../charts/blocks.ts';
import { HALF_WIDTH } from '../charts/chart.ts';
import { type Content, type Html, html } from '../charts/html.ts';
import { BLUE, MAX_SERIES, styleOf } from '../charts/palette.ts';
import { type Range, rangeChart } from '../charts/range-chart.ts';
import type { Point } from '../charts/downsampler.ts';
import { rowName } from '../text/sweep-text.ts';
import { Distribution } from './distribution.ts';
import { curveChart, distributionChart, intervalOf, NOT_MEASURED, pointAt } from './study-parts.ts';
import { type Scale, scaleOf } from './sweep-scale.ts';
import { figure } from '../../base/format.ts';
import type { Measure } from '../../figures/kinds/figure.ts';

const MAX_CURVES = 4 * MAX_SERIES;
const MAX_ROWS = 40;

type Row = Pick<SweepRow, 'values' | 'figures'>;

interface Plot {
  heading: string;
  title: string;
  of: (row: Row) => Range;
}

/** A plot for each measure: curves against the last key that is a quantity, or else a row for each combination. */
export function comparisonCards({ keys, rows }: { keys: string[]; rows: Row[] }): Content {
  const valuesOfKey = (index: number): string[] => rows.map(({ values }) => values[index]!);
  const scales = keys.map((key, index) => scaleOf(key, valuesOfKey(index)));
  const across = scales.findLastIndex(Boolean);
  const plot = across < 0 ? byRow(rows) : byCurve(keys, rows, across, scales[across]!);
  return measuresIn(rows).map((measure) => {
    if (!measure.plot) return false;
    const { heading } = measure;
    const { title, note, distribution } = measure.plot;
    const body = plot({ heading, title, of: ({ figures }) => rangeOf(measure, figures[measure.column]) });
    return [card(heading, note, body, 'half'), distribution && distributionCard(distribution, title, measure, rows)];
  });
}

function rangeOf({ shown, unit }: Measure, over: OverSeeds | undefined): Range {
  if (!over) return pointAt(null);
  const scaled = (value: number | null): number | null => value && (unit === 'share' ? 100 * value : value);
  return shown[0] === 'mean'
    ? intervalOf({ mean: scaled(over.mean), ci95: scaled(over.ci95) })
    : pointAt(scaled(over.worst));
}

function distributionCard(heading: string, title: string, { column }: Measure, rows: Row[]): Html {
  const shown = rows.slice(0, MAX_CURVES);
  const curves = shown.map(({ values, figures }) => {
    const distribution = new Distribution();
    const all = Object.values(figures[column]?.bySeed ?? {});
    for (const value of all) distribution.add(value);
    // A run that lacks the figure keeps its share, so that its curve ends below 100%.
    const lacking = all.filter((value) => value === null).length;
    const points = distribution.points().map(([value, share]): Point => [value, share! * (1 - lacking / all.length)]);
    const name = `${printable(values.join(', '))}${lacking > 0 ? ` (${lacking} of ${all.length} lack it)` : ''}`.trim();
    return { name: name || undefined, points };
  });
  const note = 'The share of runs with at most this. A curve ends below 100% if some runs lack the figure.';
  return card(
    heading,
    note,
    [distributionChart(heading, title, 'Runs (%)', curves), leftOut(rows.length - shown.length)],
    'half',
  );
}

function byRow(rows: Row[]): (plot: Plot) => Content {
  const shown = rows.slice(0, MAX_ROWS);
  const names = shown.map(({ values }) => values.join(', ') || 'the scenario');
  return ({ heading, title, of }) => {
    const ranges = shown.map(of);
    const series = [{ colour: BLUE, shape: 'circle' as const, ranges }];
    return [
      ranges.some(({ middle }) => middle !== null)
        ? rangeChart({ description: heading, width: HALF_WIDTH, title, rows: names, series })
        : NOT_MEASURED,
      leftOut(rows.length - shown.length),
    ];
  };
}

function byCurve(keys: string[], rows: Row[], across: number, { axis, positions }: Scale): (plot: Plot) => Content {
  const positionOf = ({ values }: Row): number => positions.get(values[across]!)!;
  const groups = new Map<string, Row[]>();
  for (const row of rows) {
    const values = row.values.toSpliced(across, 1);
    // With one other key, the page's title says which it is.
    const name = values.length > 1 ? rowName(keys.toSpliced(across, 1), values) : printable(values.join(''));
    if (!groups.get(name)?.push(row)) groups.set(name, [row]);
  }
  const shown = [...groups].slice(0, MAX_CURVES);
  return ({ heading, title, of }) => {
    const curves = shown.map(([name, own], index) => ({
      name: name || undefined,
      ...styleOf(index % MAX_SERIES),
      ranges: own
        .toSorted((a, b) => positionOf(a) - positionOf(b))
        .map((row): [number, Range] => [positionOf(row), of(row)]),
    }));
    return [curveChart(heading, axis, title, curves), leftOut(rows.length - shown.flatMap(([, own]) => own).length)];
  };
}

export function leftOut(rows: number): Html | false {
  return rows > 0 && html`<p class="note">Combinations left out here: ${figure(rows)}. All are in sweep.csv.</p>`;
}
