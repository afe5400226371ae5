import { type Axis, comparingAxis } from './axes.ts';
import { chart, MARGIN, type Series } from './chart.ts';
import type { Html } from './html.ts';
import { shortenedWithin } from './labels.ts';
import { limitLine } from './limits.ts';
import type { Point } from './downsampler.ts';

const ROW_HEIGHT = 30;
const MAX_LABEL = 30;
/** Between the series within a row, as a share of the row. */
const SPACING = 0.34;

/** A symbol at `middle` and a bar from `low` to `high`. Whatever is null is left out. */
export interface Range {
  low: number | null;
  middle: number | null;
  high: number | null;
}

export interface RangeChart {
  description: string;
  width: number;
  /** Of the horizontal axis, with its unit. */
  title: string;
  rows: string[];
  /** Each has a range for every row. */
  series: (Pick<Series, 'name' | 'colour' | 'shape'> & { ranges: Range[] })[];
  /** By row. */
  limits?: (number | undefined)[];
}

/** Compares things that have names rather than an order, one to a row. */
export function rangeChart({ description, width, title, rows, series, limits = [] }: RangeChart): Html {
  const labels = rows.map((row) => shortenedWithin(row, MAX_LABEL));
  const lines = series.map(({ ranges, ...style }, index): Series => {
    const up = (row: number): number => rows.length - row - SPACING * (index - (series.length - 1) / 2);
    return {
      ...style,
      thickness: 0,
      points: ranges.flatMap(({ middle }, row): Point[] => (middle === null ? [] : [[middle, up(row)]])),
      bars: ranges.flatMap((range, row) => barOf(range, (value) => [value, up(row)])),
    };
  });
  const pieces = limits.map((limit, row): Point[] =>
    limit === undefined ? [] : [0.5, -0.5].map((side) => [limit, rows.length - row + side]),
  );
  return chart({
    description,
    width,
    height: (rows.length + 1) * ROW_HEIGHT + MARGIN.top + MARGIN.bottom,
    inRows: true,
    x: rangeAxis(
      title,
      series.flatMap(({ ranges }) => ranges),
      limits.filter((limit) => limit !== undefined),
    ),
    y: { title: '', min: 0, max: rows.length + 1, step: 1, label: (up) => labels[rows.length - up] ?? '' },
    series: [...lines, ...limitLine(pieces)],
  });
}

/** The range's bar, or none if it lacks an end. `at` places a value in the chart. */
export function barOf({ low, high }: Range, at: (value: number) => Point): [Point, Point][] {
  return low === null || high === null ? [] : [[at(low), at(high)]];
}

/** An interval that reaches below 0 is cut at the axis's end. */
export function rangeAxis(title: string, ranges: Range[], limits: number[] = []): Axis {
  const ends = ranges.flatMap(({ low, high }) => [low ?? 0, high ?? 0]);
  return comparingAxis(title, [...ranges.flatMap(({ middle }) => middle ?? []), ...limits], ends);
}
