// The values under the pointer, in words.
import { plainTitle, unitOf } from './axes.ts';
import type { Frame } from './frame.ts';
import { columnsPerCell, edgeOf } from './heat.ts';
import type { Heat, Plot, PlotAxis, Series } from './plot.ts';
import { figure, preciseClockTime, withDigits } from '../../base/format.ts';

export interface Readout {
  /** The point that it describes, in pixels. */
  x: number;
  y: number;
  lines: string[];
}

/** Distance along the value axis has a small weight, so that the pointer need not be on the line. */
const VALUE_WEIGHT = 0.05;

export function readoutAt(plot: Plot, frame: Frame, x: number, y: number): Readout | undefined {
  if (x < frame.left - 4 || x > frame.right + 4 || y < frame.top - 4 || y > frame.bottom + 4) return undefined;
  return plot.heat ? ofCell(plot.heat, frame, x, y) : ofPoint(plot, frame, x, y);
}

function ofPoint(plot: Plot, { xOf, yOf, left, right }: Frame, x: number, y: number): Readout | undefined {
  const { inRows } = plot;
  const all = plot.series.flatMap((series) =>
    series.points.flatMap(([across, up]) =>
      series.guide || up === null || xOf(across) < left - 1 || xOf(across) > right + 1 ? [] : { series, across, up },
    ),
  );
  if (all.length === 0) return undefined;
  type Found = (typeof all)[number];
  const distance = ({ across, up }: Found): number =>
    Math.abs(xOf(across) - x) * (inRows ? VALUE_WEIGHT : 1) + Math.abs(yOf(up) - y) * (inRows ? 1 : VALUE_WEIGHT);
  const nearest = all.reduce((best, each) => (distance(each) < distance(best) ? each : best));
  const positionOf = ({ across, up }: Found): number => (inRows ? Math.round(up) : across);
  const [positionAxis, valueAxis] = inRows ? [plot.y, plot.x] : [plot.x, plot.y];
  // A series with several points at one position gives its last.
  const beside = new Map(
    all.filter((each) => positionOf(each) === positionOf(nearest)).map((each) => [each.series, each]),
  );
  const lines = [...beside.set(nearest.series, nearest).values()].map(({ series, across, up }) => {
    const ends = barEnds(series, inRows ? up : across, inRows ? 1 : 0).map((end) => valueText(valueAxis, end));
    const interval = ends.length > 0 ? ` (${ends.join(' to ')})` : '';
    return `${series.name ?? nameOf(valueAxis)}: ${valueText(valueAxis, inRows ? across : up)}${interval}`;
  });
  return {
    x: xOf(nearest.across),
    y: yOf(nearest.up),
    lines: [positionText(positionAxis, positionOf(nearest)), ...lines],
  };
}

function barEnds({ bars }: Series, position: number, coordinate: 0 | 1): number[] {
  return bars?.find(([from]) => from[coordinate] === position)?.map((end) => end[1 - coordinate]!) ?? [];
}

/** Of the columns that are drawn as one cell, the one that gave it its colour. */
function ofCell(heat: Heat, frame: Frame, x: number, y: number): Readout | undefined {
  const { rows, startS, stepS, everyS } = heat;
  const rowHeight = (frame.bottom - frame.top) / rows.length;
  const position = Math.floor((y - frame.top) / rowHeight);
  const merged = columnsPerCell(heat, frame);
  const first = merged * Math.floor((frame.xAt(x) - edgeOf(heat, 0)) / stepS / merged);
  const row = rows[position];
  if (!row || !(first in row.cells)) return undefined;
  const cells = row.cells.slice(first, first + merged).map((value) => value ?? -1);
  const column = first + cells.indexOf(Math.max(...cells));
  const fromS = startS + column * stepS;
  const isSpan = stepS > everyS;
  const value = row.cells[column] ?? null;
  return {
    x,
    y: frame.top + (position + 0.5) * rowHeight,
    lines: [
      isSpan ? `${preciseClockTime(fromS)} to ${preciseClockTime(fromS + stepS - everyS)}` : preciseClockTime(fromS),
      `${row.name}: ${isSpan && value !== null ? 'up to ' : ''}${figure(value, 'µs')}`,
    ],
  };
}

function positionText(axis: PlotAxis, value: number): string {
  if (axis.clock) return preciseClockTime(value);
  const label = axis.ticks?.find(([at]) => at === value)?.[1];
  return label ?? `${nameOf(axis)}: ${valueText(axis, value)}`;
}

function valueText(axis: PlotAxis, value: number): string {
  // On such an axis the differences may lie far behind the first three digits.
  if (axis.floating) return withDigits(value, 10);
  return figure(value, unitOf(axis));
}

function nameOf({ title }: PlotAxis): string {
  return plainTitle(title).replace(/ \([^()]*\)$/, '');
}
