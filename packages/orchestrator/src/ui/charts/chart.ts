// Charts as SVG text, with no need of a browser. Every kind is made of lines, symbols and cells.
import type { Axis } from './axes.ts';
import { legend } from './blocks.ts';
import { drawPlot, symbolAt } from './draw-plot.ts';
import { frameOf } from './frame.ts';
import { type Content, type Html, html } from './html.ts';
import type { Plot, PlotAxis, Series } from './plot.ts';
import { tickValues } from './ticks.ts';

export { MARGIN } from './frame.ts';
export type { Series };

export const FULL_WIDTH = 1080;
export const HALF_WIDTH = 510;

export interface Chart extends Plot {
  /** The width of the first drawing. The page's script redraws it to fit its container. */
  width: number;
  x: Axis;
  y: Axis;
  /** Entries for the legend, after those of the series. */
  keys?: [Html, string][];
}

export function chart({ width, keys = [], x, y, ...rest }: Chart): Html {
  const data = JSON.stringify({ ...rest, x: plain(x), y: plain(y) }, (_, value: unknown) =>
    typeof value === 'number' ? Number(value.toPrecision(12)) : value,
  );
  const plot = JSON.parse(data) as Plot;
  const entries = plot.series.flatMap((each): [Html, string][] =>
    each.name === undefined ? [] : [[sample(each), each.name]],
  );
  return savable([legend([...entries, ...keys]), drawPlot(plot, frameOf(plot, width))], data);
}

/** A legend and a drawing, with the buttons that report/browser serves. */
export function savable(content: Content, data?: string): Html {
  const reset = data && html`<button type="button" data-tool="reset" hidden>Reset zoom</button>`;
  return html`<figure class="plot"${data && html` data-plot="${data}"`}><div class="tools">${reset}<button type="button" data-tool="save">Save SVG</button></div>${content}</figure>`;
}

export function sample({ colour, shape, dashed, thickness = 2 }: Omit<Series, 'points'>): Html {
  const line = html`<path d="M0 7h24" stroke="${colour}" stroke-width="${thickness}" stroke-dasharray="${dashed ? '5 3' : 'none'}"/>`;
  return html`${line}${shape && symbolAt(shape, 12, 7, colour)}`;
}

export function valuesOf(series: Pick<Series, 'points'>[], coordinate: 0 | 1 = 1): number[] {
  return series.flatMap(({ points }) => points.flatMap((point) => (point[1] === null ? [] : point[coordinate]!)));
}

function plain({ label, ...axis }: Axis): PlotAxis {
  return label && !axis.clock ? { ...axis, ticks: tickValues(axis).map((value) => [value, label(value)]) } : axis;
}
