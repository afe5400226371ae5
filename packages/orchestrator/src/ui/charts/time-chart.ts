import { fittingAxis, timeAxis } from './axes.ts';
import { type Chart, chart, type Series, valuesOf } from './chart.ts';
import { type Html, html } from './html.ts';
import { MARK_STYLES, type Marked } from './marks.ts';
import { BLUE, ORANGE, PALE, WARMUP } from './palette.ts';
import type { Point } from './downsampler.ts';

export interface TimeFrame {
  width: number;
  height: number;
  endS: number;
  warmupS: number;
  moments: Marked[];
}

/** Series against true time in seconds, with the warm-up shaded and the moments marked. */
export function timeChart(
  { width, height, endS, warmupS, moments }: TimeFrame,
  content: Pick<Chart, 'description' | 'y' | 'series' | 'heat' | 'keys'>,
): Html {
  const keys = Object.entries(MARK_STYLES)
    .filter(([kind]) => moments.some((moment) => moment.kind === kind))
    .map(([, { name, colour, dashed }]): [Html, string] => [
      html`<path d="M17.5 0v14" stroke="${colour}" stroke-dasharray="${dashed ? '5 3' : 'none'}"/>`,
      name,
    ]);
  if (warmupS > 0) keys.push([html`<rect width="24" height="14" fill="${WARMUP}" stroke="${PALE}"/>`, 'warm-up']);
  const x = timeAxis('True time', endS);
  return chart({ ...content, width, height, x, warmupS, moments, keys: [...(content.keys ?? []), ...keys] });
}

export function errorSeries(global: Point[], local: Point[]): Series[] {
  return [
    { name: 'global: any two nodes', colour: BLUE, points: global },
    // A log without a topology has no local error.
    ...(local.some(([, y]) => y !== null) ? [{ name: 'local: neighbours', colour: ORANGE, points: local }] : []),
  ];
}

export function errorChart(frame: TimeFrame, globalUs: Point[], localUs: Point[], guides: Series[] = []): Html {
  const series = [...errorSeries(globalUs, localUs), ...guides];
  const y = fittingAxis('Error (µs)', valuesOf(series));
  return timeChart(frame, { description: 'Global and local error over time', y, series });
}
