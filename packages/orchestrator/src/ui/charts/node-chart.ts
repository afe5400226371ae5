// One node's error over time. The report draws it for the worst node, and its script for any other.
import { fittingAxis } from './axes.ts';
import { nothing } from './blocks.ts';
import { FULL_WIDTH, type Series, valuesOf } from './chart.ts';
import type { Point } from './downsampler.ts';
import type { Html } from './html.ts';
import { BLUE } from './palette.ts';
import { timeChart } from './time-chart.ts';

export interface NodeCurves {
  /** By the node's place in the topology. Each value is the greatest of a stretch of triggers, in µs. */
  errorsUs: Record<number, (number | null)[]>;
  /** The middle of each stretch. */
  timesS: number[];
  endS: number;
  warmupS: number;
  guides: Series[];
}

export function nodeChart({ errorsUs, timesS, endS, warmupS, guides }: NodeCurves, node: number): Html {
  const points = (errorsUs[node] ?? []).map((us, index): Point => [timesS[index]!, us]);
  if (valuesOf([{ points }]).length === 0) return nothing('Not measured: it was never synced with a root in reach.');
  const series = [{ name: 'error to its root', colour: BLUE, points }, ...guides];
  const y = fittingAxis('Error (µs)', valuesOf(series));
  const frame = { width: FULL_WIDTH, height: 220, endS, warmupS, moments: [] };
  return timeChart(frame, { description: 'Error of one node', y, series });
}
