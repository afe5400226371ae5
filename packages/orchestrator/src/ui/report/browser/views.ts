// Each plot of the page as it is now drawn: at the width of its container, and zoomed as the reader left it.
import { drawPlot } from '../../charts/draw-plot.ts';
import { type Frame, frameOf } from '../../charts/frame.ts';
import type { Plot, Zoom } from '../../charts/plot.ts';

export interface View {
  plot: Plot;
  frame: Frame;
  zoom: Zoom | undefined;
  /** Plots of one group zoom together. It is the name of a clock, or else the plot's own element. */
  group: string | Element;
}

const views = new WeakMap<Element, View>();
const zooms = new Map<View['group'], Zoom | undefined>();

export function viewOf(figure: Element | null): View | undefined {
  return figure ? views.get(figure) : undefined;
}

export function setZoom({ group }: View, zoom: Zoom | undefined): void {
  zooms.set(group, zoom);
  refreshPlots();
}

/** Draws those that are new, or whose width or zoom has changed. */
export function refreshPlots(): void {
  const figures = [...document.querySelectorAll<HTMLElement>('[data-plot]')];
  // Measured first, since each drawing would otherwise cost a layout.
  const widths = figures.map(({ clientWidth }) => clientWidth);
  for (const [index, figure] of figures.entries()) {
    const [last, width] = [views.get(figure), widths[index]!];
    const plot = last?.plot ?? (JSON.parse(figure.dataset.plot!) as Plot);
    const group = plot.x.clock ?? figure;
    const zoom = zooms.get(group);
    if (width === 0 || (last?.frame.width === width && last.zoom === zoom)) continue;
    const frame = frameOf(plot, width, zoom);
    views.set(figure, { plot, frame, zoom, group });
    figure.querySelector('.chart')!.outerHTML = drawPlot(plot, frame).text;
    figure.querySelector<HTMLElement>('[data-tool=reset]')!.hidden = !zoom;
  }
}
