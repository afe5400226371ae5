import { roundStep, timeAxis, unitOf } from './axes.ts';
import type { PlotAxis, Tick, Zoom } from './plot.ts';
import { clockTime, compact, exactMicroseconds, withDigits } from '../../base/format.ts';

export type TickedAxis = PlotAxis & { ticks: Tick[] };

const CLOCK_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200];
const DAY_S = 86_400;
/** From here on an axis in µs gives each tick a unit of its own. */
const MANY_MICROSECONDS = 1e4;

/** The axis as it is shown, with about `count` ticks where it chooses them anew. */
export function ticked(axis: PlotAxis, count: number, zoom?: Zoom): TickedAxis {
  const [min, max] = zoom ?? [axis.min, axis.max];
  if (axis.ticks) return { ...axis, min, max, ticks: axis.ticks.filter(([value]) => value >= min && value <= max) };
  if (axis.clock) return zoom ? clockAxis(axis.clock, zoom, count) : wholeTimeAxis(axis.clock, max, count);
  // Less than two decades hold too few powers of ten.
  const evenly = zoom && !(axis.log && max / min >= 100);
  const values = tickValues(evenly ? { min, max, step: roundStep(max - min, count) } : { ...axis, min, max });
  const withUnits = unitOf(axis) === 'µs' && max >= MANY_MICROSECONDS;
  const title = withUnits ? axis.title.replace(/ \(µs\)$/, '').replace('(µs, log', '(log') : axis.title;
  const label = withUnits ? exactMicroseconds : numberLabel(values);
  return { ...axis, title, min, max, ticks: values.map((value) => [value, label(value)]) };
}

export function tickValues({ min, max, log, step }: Pick<PlotAxis, 'min' | 'max' | 'log' | 'step'>): number[] {
  const [from, to] = log ? [Math.log10(min), Math.log10(max)] : [min, max];
  const by = step ?? (log ? 1 : roundStep(to - from || 1, 5));
  const first = log ? Math.ceil(from - 1e-9) : by * Math.ceil(from / by - 1e-6);
  return Array.from({ length: Math.floor((to - first) / by + 1e-6) + 1 }, (_, index) => {
    const value = first + index * by;
    return Math.abs(value) < by * 1e-6 ? Number(log === true) : Number((log ? 10 ** value : value).toPrecision(12));
  });
}

/** In full where the short labels would be wrong. */
function numberLabel(values: number[]): (value: number) => string {
  if (values.some((value) => value !== 0 && (Math.abs(value) < 1e-6 || Math.abs(value) >= 1e15)))
    return (value) => value.toExponential();
  if (values.every((value) => Number(value.toPrecision(6)) === value)) return compact;
  return (value) => withDigits(value, 12);
}

function wholeTimeAxis(clock: string, endS: number, count: number): TickedAxis {
  const { label, ...axis } = timeAxis(clock, endS, count);
  return { ...axis, ticks: tickValues(axis).map((value) => [value, label!(value)]) };
}

function clockAxis(clock: string, [min, max]: Zoom, count: number): TickedAxis {
  const step =
    CLOCK_STEPS.find((each) => (max - min) / each <= count) ?? DAY_S * Math.ceil((max - min) / count / DAY_S);
  const ticks = tickValues({ min, max, step }).map((value): Tick => [value, clockTime(value)]);
  return { title: `${clock} (h:mm:ss)`, clock, min, max, ticks };
}
