// Where everything goes in a plot of a given width. Drawing and pointing both start from here.
import { fittingAxis, floatingAxis, plainTitle, unitOf } from './axes.ts';
import { widthOf } from './labels.ts';
import { LANE_HEIGHT, lanesOf, type Mark, placeMarks } from './marks.ts';
import type { Margin, Plot, PlotAxis, Zoom } from './plot.ts';
import type { Point } from './downsampler.ts';
import { type TickedAxis, ticked } from './ticks.ts';

export const MARGIN: Margin = { left: 76, right: 22, top: 12, bottom: 44 };
/** The share of the width that the names of rows may take. Longer ones go above their rows. */
const MAX_NAMES_SHARE = 0.45;
const PIXELS_PER_TICK = 80;

/** The edges of the plotting area are in pixels from the top left. */
export interface Frame extends Margin {
  width: number;
  height: number;
  x: TickedAxis;
  y: TickedAxis;
  marks: Mark[];
  namesAbove: boolean;
  xOf: (value: number) => number;
  yOf: (value: number) => number;
  /** The inverse of `xOf`. */
  xAt: (pixel: number) => number;
}

export function frameOf(plot: Plot, width: number, zoom?: Zoom): Frame {
  const margin = { ...MARGIN, ...plot.margin };
  const y = ticked(zoom && plot.x.clock ? refitted(plot, zoom) : plot.y, 5);
  const labelsWidth = y.ticks.reduce((most, [, label]) => Math.max(most, widthOf(label)), 0);
  const namesAbove = plot.inRows === true && labelsWidth > MAX_NAMES_SHARE * width;
  const needed = Math.ceil(labelsWidth) + (y.title ? 26 : 12);
  const left = namesAbove ? 14 : plot.inRows ? needed : Math.max(margin.left, needed);
  const right = width - margin.right;
  const x = ticked(plot.x, Math.max(3, (right - left) / PIXELS_PER_TICK), zoom);
  const xOf = scale(x, left, right);
  const inView = (plot.moments ?? []).filter(({ atS }) => !zoom || (atS >= x.min && atS <= x.max));
  const marks = placeMarks(inView, (atS) => Math.min(xOf(atS), right), width);
  const height = plot.height + lanesOf(marks) * LANE_HEIGHT;
  const [top, bottom] = [margin.top + height - plot.height, height - margin.bottom];
  const xAt = (pixel: number): number => {
    const share = Math.min(1, Math.max(0, (pixel - left) / (right - left)));
    return x.log ? x.min * (x.max / x.min) ** share : x.min + share * (x.max - x.min);
  };
  return { width, height, left, right, top, bottom, x, y, marks, namesAbove, xOf, yOf: scale(y, bottom, top), xAt };
}

/** The points from `from` to `to`, and the one on either side that a line into view starts from. */
export function around(points: Point[], [from, to]: Zoom): Point[] {
  const xAt = (index: number): number => (points[index] ?? points[index < 0 ? 0 : index - 1]!)[0];
  return points.filter(
    ([x], index) =>
      Math.max(x, xAt(index - 1), xAt(index + 1)) >= from && Math.min(x, xAt(index - 1), xAt(index + 1)) <= to,
  );
}

/** Fits the vertical axis to the points in view, so that a peak outside the zoom does not flatten them. */
function refitted({ y, series }: Plot, zoom: Zoom): PlotAxis {
  const fit = y.floating ? floatingAxis : unitOf(y) === 'µs' && !y.ticks ? fittingAxis : undefined;
  const values = series.flatMap(({ points }) => around(points, zoom).flatMap(([, value]) => value ?? []));
  return fit && values.length > 0 ? fit(plainTitle(y.title), values) : y;
}

/** On a logarithmic axis, 0 lies at the lower end. */
function scale({ min, max, log }: PlotAxis, from: number, to: number): (value: number) => number {
  const along = log ? (value: number): number => Math.log10(value > 0 ? value : min) : Number;
  return (value) => from + ((to - from) * (along(value) - along(min))) / (along(max) - along(min) || 1);
}
