import { larger } from '../../base/numbers.ts';
import type { Frame } from './frame.ts';
import { type Html, html } from './html.ts';
import { HEAT } from './palette.ts';
import type { Heat } from './plot.ts';
import { exactMicroseconds } from '../../base/format.ts';

/** Narrower columns are drawn as one, with the greatest of their values, so that no peak is too thin to see. */
const LEAST_COLUMN_WIDTH = 3;

/** The errors above which the colour changes. The fourth is the limit itself. */
export function thresholdsOf(limitUs: number): number[] {
  return [0.01, 0.1, 0.5, 1, 2, 10].map((share) => Number((share * limitUs).toPrecision(12)));
}

/** An index into HEAT. */
export function levelOf(us: number, thresholds: number[]): number {
  return thresholds.filter((each) => each < us).length;
}

export function heatKeys(thresholds: number[]): [Html, string][] {
  const names = thresholds.map((us) => `over ${exactMicroseconds(us)}`);
  return [`up to ${exactMicroseconds(thresholds[0]!)}`, ...names].map((name, level) => [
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
      const level = value === null ? -1 : levelOf(value, heat.thresholds);
      if (level === run.level) continue;
      const x = edge(Math.min(column, cells.length));
      if (run.level >= 0 && x > run.from) paths[run.level] += `M${run.from} ${y}H${x}`;
      run = { level, from: x };
    }
  }
  const drawn = paths.map((path, level) => path && html`<path d="${path}" stroke="${HEAT[level]}"/>`);
  return html`<g stroke-width="${(rowHeight + 0.1).toFixed(1)}" shape-rendering="crispEdges">${drawn}</g>`;
}
