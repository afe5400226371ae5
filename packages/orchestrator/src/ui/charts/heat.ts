import { larger } from '../../base/numbers.ts';
import type { Frame } from './frame.ts';
import { type Html, html } from './html.ts';
import { HEAT } from './palette.ts';
import type { Heat } from './plot.ts';
import { figure } from '../../base/format.ts';

/** Narrower columns are drawn as one, with the greatest of their values, so that no peak is too thin to see. */
const LEAST_COLUMN_WIDTH = 3;

/** The values at which the colour changes. Four span the usual values and two the peaks, so that one huge error does not wash out the rest. */
export function thresholdsOf(values: number[]): number[] {
  const sorted = Float64Array.from(values.filter((value) => value > 0)).sort();
  if (sorted.length === 0) return [];
  const quantile = (share: number): number => sorted[Math.floor(share * (sorted.length - 1))]!;
  const thirds = (from: number, to: number): number[] => [0, 1, 2].map((step) => from * (to / from) ** (step / 3));
  const all = [...thirds(quantile(0.25), quantile(0.95)), ...thirds(quantile(0.95), quantile(1))];
  return [...new Set(all.map((value) => Number(value.toPrecision(1))))];
}

export function heatKeys(thresholds: number[]): [Html, string][] {
  const names = thresholds.map((us) => `from ${figure(us, 'µs')}`);
  return [thresholds.length > 0 ? `under ${figure(thresholds[0]!, 'µs')}` : '0 µs', ...names].map((name, level) => [
    html`<rect width="24" height="14" fill="${HEAT[level]}"/>`,
    name,
  ]);
}

/** The time at which a column begins. */
export function edgeOf({ startS, stepS, everyS }: Heat, column: number): number {
  return startS - everyS / 2 + column * stepS;
}

/** How many columns are drawn as one. */
export function columnsPerCell({ stepS }: Heat, { xOf }: Frame): number {
  return Math.ceil(LEAST_COLUMN_WIDTH / (xOf(stepS) - xOf(0)));
}

/** A path for each colour, of one thick stroke for each run of cells. */
export function drawHeat(heat: Heat, frame: Frame): Html {
  const { left, right, top, bottom, xOf } = frame;
  const rowHeight = (bottom - top) / heat.rows.length;
  const merged = columnsPerCell(heat, frame);
  const edge = (column: number): number => Math.round(Math.min(right, Math.max(left, xOf(edgeOf(heat, column)))));
  const paths = HEAT.map(() => '');
  for (const [row, { cells }] of heat.rows.entries()) {
    const y = Number((top + (row + 0.5) * rowHeight).toFixed(1));
    let run = { level: -1, from: left };
    for (let column = 0; column < cells.length + merged; column += merged) {
      const value = cells.slice(column, column + merged).reduce(larger, null);
      const level = value === null ? -1 : heat.thresholds.filter((each) => each <= value).length;
      if (level === run.level) continue;
      const x = edge(Math.min(column, cells.length));
      if (run.level >= 0 && x > run.from) paths[run.level] += `M${run.from} ${y}H${x}`;
      run = { level, from: x };
    }
  }
  const drawn = paths.map((path, level) => path && html`<path d="${path}" stroke="${HEAT[level]}"/>`);
  return html`<g stroke-width="${(rowHeight + 0.1).toFixed(1)}" shape-rendering="crispEdges">${drawn}</g>`;
}
