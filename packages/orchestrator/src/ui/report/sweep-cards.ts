import { measuresIn } from '../../figures/measures.ts';
import type { OverSeeds, SweepRow } from '../../results/studies.ts';
import { printable } from '../../base/words.ts';
import { card } from '../charts/blocks.ts';
import { HALF_WIDTH } from '../charts/chart.ts';
import { type Content, type Html, html } from '../charts/html.ts';
import { limitLine } from '../charts/limits.ts';
import { BLUE, MAX_SERIES, styleOf } from '../charts/palette.ts';
import { type Range, rangeChart } from '../charts/range-chart.ts';
import type { Point } from '../charts/downsampler.ts';
import { rowName } from '../text/sweep-answer-text.ts';
import { Distribution } from './distribution.ts';
import { curveChart, distributionChart, intervalOf, NOT_MEASURED, pointAt } from './study-parts.ts';
import { type Scale, scaleOf } from './sweep-scale.ts';
import { figure } from '../../base/format.ts';
import type { Measure } from '../../figures/kinds/figure.ts';

const MAX_CURVES = 4 * MAX_SERIES;
const MAX_ROWS = 40;

type Row = Pick<SweepRow, 'values' | 'figures'>;

interface Plot<Own extends Row> {
  heading: string;
  title: string;
  of: (row: Own) => Range;
  limitOf: (row: Own) => number | undefined;
}

/** A plot for each measure. `limitOf` gives a row's limit on a column, in the unit of its plot. */
export function comparisonCards<Own extends Row>(
  { keys, rows }: { keys: string[]; rows: Own[] },
  limitOf?: (row: Own, column: string) => number | undefined,
): Content {
  const plot = plotterOf({ keys, rows });
  return measuresIn(rows).map((measure) => {
    if (!measure.plot) return false;
    const { heading, column } = measure;
    const { title, note, distribution } = measure.plot;
    const of = ({ figures }: Own): Range => rangeOf(measure, figures[column]);
    const body = plot({ heading, title, of, limitOf: (row) => limitOf?.(row, column) });
    return [card(heading, note, body, 'half'), distribution && distributionCard(distribution, title, measure, rows)];
  });
}

/** It draws curves against the last key that is a quantity, or else a row for each combination. */
export function plotterOf<Own extends Row>({
  keys,
  rows,
}: {
  keys: string[];
  rows: Own[];
}): (plot: Plot<Own>) => Content {
  const valuesOfKey = (index: number): string[] => rows.map(({ values }) => values[index]!);
  const scales = keys.map((key, index) => scaleOf(key, valuesOfKey(index)));
  const across = scales.findLastIndex(Boolean);
  return across < 0 ? byRow(rows) : byCurve(keys, rows, across, scales[across]!);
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

function byRow<Own extends Row>(rows: Own[]): (plot: Plot<Own>) => Content {
  const shown = rows.slice(0, MAX_ROWS);
  const names = shown.map(({ values }) => values.join(', ') || 'the scenario');
  return ({ heading, title, of, limitOf }) => {
    const ranges = shown.map(of);
    const series = [{ colour: BLUE, shape: 'circle' as const, ranges }];
    return [
      ranges.some(({ middle }) => middle !== null)
        ? rangeChart({
            description: heading,
            width: HALF_WIDTH,
            title,
            rows: names,
            series,
            limits: shown.map(limitOf),
          })
        : NOT_MEASURED,
      leftOut(rows.length - shown.length),
    ];
  };
}

function byCurve<Own extends Row>(
  keys: string[],
  rows: Own[],
  across: number,
  { axis, positions }: Scale,
): (plot: Plot<Own>) => Content {
  const positionOf = ({ values }: Row): number => positions.get(values[across]!)!;
  const groups = new Map<string, Own[]>();
  for (const row of rows) {
    const values = row.values.toSpliced(across, 1);
    // With one other key, the page's title says which it is.
    const name = values.length > 1 ? rowName(keys.toSpliced(across, 1), values) : printable(values.join(''));
    if (!groups.get(name)?.push(row)) groups.set(name, [row]);
  }
  const shown = [...groups].slice(0, MAX_CURVES);
  return ({ heading, title, of, limitOf }) => {
    const curves = shown.map(([name, own], index) => ({
      name: name || undefined,
      ...styleOf(index % MAX_SERIES),
      ranges: own
        .toSorted((a, b) => positionOf(a) - positionOf(b))
        .map((row): [number, Range] => [positionOf(row), of(row)]),
    }));
    const limits = new Set(rows.map(limitOf));
    const [only] = limits;
    const pieces: Point[][] =
      limits.size > 1
        ? shown.map(([, own]) =>
            own.map((row): Point => [positionOf(row), limitOf(row) ?? null]).sort(([a], [b]) => a - b),
          )
        : [
            only === undefined
              ? []
              : [
                  [axis.min, only],
                  [axis.max, only],
                ],
          ];
    return [
      curveChart(heading, axis, title, curves, limitLine(pieces)),
      leftOut(rows.length - shown.flatMap(([, own]) => own).length),
    ];
  };
}

export function leftOut(rows: number): Html | false {
  return rows > 0 && html`<p class="note">Combinations left out here: ${figure(rows)}. All are in sweep.csv.</p>`;
}
