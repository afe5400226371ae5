import { around, type Frame } from './frame.ts';
import { drawHeat } from './heat.ts';
import { type Content, type Html, html } from './html.ts';
import { shortened, widthOf } from './labels.ts';
import { drawMarks } from './marks.ts';
import { FAINT, GREY, type Shape, WARMUP } from './palette.ts';
import type { Plot, Series, Tick } from './plot.ts';
import type { Point } from './downsampler.ts';

const LINE_HEIGHT = 14;

/** Each starts from its centre. */
const SHAPE_PATHS: Record<Shape, string> = {
  circle: 'm-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0',
  rect: 'm-3.5-3.5h7v7h-7z',
  triangle: 'm0-4.5l4.5 9h-9z',
  diamond: 'm0-5l5 5-5 5-5-5z',
};

export function drawPlot({ description, series, heat, warmupS = 0, inRows }: Plot, frame: Frame): Html {
  const { width, height, left, right, top, bottom, xOf } = frame;
  const shaded = warmupS > 0 ? Math.min(xOf(warmupS), right) - left : 0;
  // The first series is on top, under the guides.
  const layers = [...series.filter(({ guide }) => !guide).reverse(), ...series.filter(({ guide }) => guide)];
  // An inner svg clips what lies outside it.
  const box = [left, top - 3, right - left, bottom - top + 6];
  return html`<svg class="chart" role="img" aria-label="${description}" viewBox="0 0 ${width} ${height}" font-size="12">
${shaded > 0 && html`<rect x="${left}" y="${top}" width="${px(shaded)}" height="${bottom - top}" fill="${WARMUP}"/>`}
${drawAxes(frame, !heat, inRows === true)}
<svg x="${box[0]}" y="${box[1]}" width="${box[2]}" height="${box[3]}" viewBox="${box.join(' ')}" fill="none" stroke-linejoin="round">${heat && drawHeat(heat, frame)}${layers.map((each) => drawLines(each, frame))}</svg>
${drawMarks(frame.marks, top, bottom)}${layers.map((each) => drawSymbols(each, frame))}</svg>`;
}

export function symbolAt(shape: Shape, x: number, y: number, colour: string): Html {
  return html`<path d="M${px(x)} ${px(y)}${SHAPE_PATHS[shape]}" fill="${colour}"/>`;
}

function drawAxes(frame: Frame, withGrid: boolean, inRows: boolean): Html {
  const { x, y, xOf, yOf, left, right, top, bottom, width, height, namesAbove } = frame;
  const across = spaced(x.ticks, xOf, (label) => widthOf(label) + 6);
  const named = y.ticks.filter(([, label]) => label !== '');
  const up = spaced(named, yOf, () => LINE_HEIGHT);
  const grid = [
    ...across.map(([value]) => `M${px(xOf(value))} ${top}V${bottom}`),
    ...(inRows ? named : up).map(([value]) => `M${left} ${px(yOf(value))}H${right}`),
  ];
  const text = (at: number, down: number, anchor: string, label: string): Html =>
    html`<text x="${px(at)}" y="${px(down)}" text-anchor="${anchor}">${label}</text>\n`;
  // A label at either end moves in rather than be cut.
  const centred = (at: number, down: number, label: string): Html => {
    const half = Math.min(0.45 * widthOf(label), width / 2);
    return text(Math.max(half, Math.min(at, width - half)), down, 'middle', label);
  };
  return html`${withGrid && html`<path d="${grid.join('')}" stroke="${FAINT}"/>`}<g fill="${GREY}">
${across.map(([value, label]) => centred(xOf(value), bottom + 18, label))}
${up.map(([value, label]) => (namesAbove ? text(left + 2, yOf(value) - 11, 'start', label) : text(left - 8, yOf(value) + 4, 'end', label)))}
${centred((left + right) / 2, height - 7, shortened(x.title, Math.floor(width / 6.5)))}
${y.title && html`<text transform="translate(12 ${px((top + bottom) / 2)}) rotate(-90)" text-anchor="middle">${y.title}</text>`}</g>`;
}

/** Every tick, or every second, third and so on, until the labels clear each other. */
function spaced(ticks: Tick[], pixelOf: (value: number) => number, sizeOf: (label: string) => number): Tick[] {
  const clear = (a: Tick, b: Tick): boolean =>
    Math.abs(pixelOf(a[0]) - pixelOf(b[0])) >= (sizeOf(a[1]) + sizeOf(b[1])) / 2;
  for (let stride = 1; ; stride++) {
    const kept = ticks.filter((_, index) => index % stride === 0);
    if (kept.every((tick, index) => index === 0 || clear(kept[index - 1]!, tick))) return kept;
  }
}

function drawLines({ colour, points, bars = [], dashed, stepped, thickness = 1.6 }: Series, frame: Frame): Content {
  const path = (some: Point[], steps = false): string =>
    some
      .map(([across, up], index) => {
        if (up === null) return '';
        const [x, y] = [px(frame.xOf(across)), px(frame.yOf(up))];
        return isGap(some[index - 1]) ? `M${x} ${y}` : steps ? `H${x}V${y}` : `L${x} ${y}`;
      })
      .join('');
  const line = thickness > 0 && path(around(points, [frame.x.min, frame.x.max]), stepped);
  return [
    bars.length > 0 && html`<path d="${bars.map((bar) => path(bar)).join('')}" stroke="${colour}" stroke-width="1.6"/>`,
    line &&
      html`<path d="${line}" stroke="${colour}" stroke-width="${thickness}"${dashed && html` stroke-dasharray="5 3"`}/>`,
  ];
}

function drawSymbols({ colour, points, shape }: Series, { xOf, yOf, left, right }: Frame): Content {
  const shown = points.flatMap(([across, up], index) => {
    // A value between two gaps has no line to show it.
    const wanted = up !== null && (shape || (isGap(points[index - 1]) && isGap(points[index + 1])));
    return wanted && xOf(across) > left - 1 && xOf(across) < right + 1 ? [[xOf(across), yOf(up)] as const] : [];
  });
  if (shape) return shown.map(([x, y]) => symbolAt(shape, x, y, colour));
  const dots = shown.map(([x, y]) => `M${px(x)} ${px(y)}h0`).join('');
  return dots && html`<path d="${dots}" stroke="${colour}" stroke-width="4" stroke-linecap="round"/>`;
}

function isGap(point: Point | undefined): boolean {
  return (point?.[1] ?? null) === null;
}

function px(value: number): number {
  return Math.round(10 * value) / 10;
}
