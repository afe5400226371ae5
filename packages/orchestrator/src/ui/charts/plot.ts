// A plot as plain data. A page carries it beside the first drawing, so that the browser can draw it again.
import type { Axis } from './axes.ts';
import type { Marked } from './marks.ts';
import type { Shape } from './palette.ts';
import type { Point } from './downsampler.ts';

export interface Series {
  /** Without a name, it is left out of the legend. */
  name?: string;
  colour: string;
  points: Point[];
  shape?: Shape;
  dashed?: boolean;
  /** Holds each value until the next. */
  stepped?: boolean;
  /** 0 for symbols alone. */
  thickness?: number;
  /** Error bars, each from one point to another. */
  bars?: [Point, Point][];
  /** A limit or a marker, which lies on top and has no values to read. */
  guide?: boolean;
}

/** Errors in µs, with a row for each name from the top down, and columns of equal length from `startS` on. */
export interface Heat {
  rows: { name: string; cells: (number | null)[] }[];
  startS: number;
  stepS: number;
  /** The time between two triggers. A column is centred on the triggers that it covers. */
  everyS: number;
  /** Each colour but the first is for values above one of these. */
  thresholds: number[];
}

export type Tick = [value: number, label: string];

/** JSON cannot hold the `label` function, so an axis that has one carries its ticks instead. */
export type PlotAxis = Omit<Axis, 'label'> & { ticks?: Tick[] };

export interface Margin {
  left: number;
  right: number;
  top: number;
  bottom: number;
}

export interface Plot {
  /** The label for screen readers, and the title of a saved file. */
  description: string;
  height: number;
  x: PlotAxis;
  y: PlotAxis;
  series: Series[];
  margin?: Partial<Margin>;
  /** The vertical axis names things, and the values lie across. */
  inRows?: boolean;
  heat?: Heat;
  warmupS?: number;
  moments?: Marked[];
}

/** The part of the horizontal axis that is in view. */
export type Zoom = [from: number, to: number];
