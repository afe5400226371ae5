// Zoom, hover and the buttons, for every plot of a page. The listeners are on the document, since plots get replaced.
import { readoutAt } from '../../charts/readout.ts';
import { saveAsSvg } from './save.ts';
import { refreshPlots, setZoom, type View, viewOf } from './views.ts';

/** A shorter drag is a click. */
const LEAST_DRAG = 6;
const LEAST_SPAN_S = 2;
const TIP_GAP = 14;

interface Target {
  view: View;
  box: DOMRect;
}

const tip = floating('tip');
const dot = floating('dot');
const band = floating('band');
let drag: (Target & { fromX: number }) | undefined;

export function servePlots(): void {
  document.body.classList.add('scripted');
  refreshPlots();
  // In the next frame, since drawing changes the size that is observed.
  new ResizeObserver(() => requestAnimationFrame(refreshPlots)).observe(document.body);
  document.addEventListener('pointerdown', press);
  document.addEventListener('pointermove', (event) => (drag ? stretch(event) : hover(event)));
  document.addEventListener('pointerup', release);
  document.addEventListener('pointercancel', clear);
  document.addEventListener('scroll', () => (tip.hidden = dot.hidden = true));
  document.addEventListener('dblclick', (event) => {
    const target = targetOf(event);
    if (target) setZoom(target.view, undefined);
  });
  document.addEventListener('click', ({ target }) => {
    const { tool } = (target as HTMLElement).dataset;
    const figure = (target as Element).closest('.plot');
    if (figure && tool === 'save') saveAsSvg(figure);
    else if (tool === 'reset') setZoom(viewOf(figure)!, undefined);
  });
}

function targetOf({ target }: Event): Target | undefined {
  const svg = target instanceof Element ? target.closest('.chart') : null;
  const view = viewOf(svg?.closest('.plot') ?? null);
  return svg && view ? { view, box: svg.getBoundingClientRect() } : undefined;
}

function press(event: PointerEvent): void {
  const target = event.button === 0 && targetOf(event);
  if (target) drag = { ...target, fromX: event.clientX - target.box.left };
  // A finger does not hover.
  hover(event);
}

/** The drag's two ends within the plot, in order. */
function endsOf({ clientX }: PointerEvent): [number, number] {
  const { view, box, fromX } = drag!;
  const [a, b] = [fromX, clientX - box.left].map((x) => Math.min(view.frame.right, Math.max(view.frame.left, x)));
  return [Math.min(a!, b!), Math.max(a!, b!)];
}

function stretch(event: PointerEvent): void {
  const [{ view, box }, [from, to]] = [drag!, endsOf(event)];
  if (to - from < LEAST_DRAG) return;
  tip.hidden = dot.hidden = true;
  moveTo(band, box.left + from, box.top + view.frame.top);
  Object.assign(band.style, { width: `${to - from}px`, height: `${view.frame.bottom - view.frame.top}px` });
}

function release(event: PointerEvent): void {
  if (!drag) return;
  const [{ view }, [fromX, toX]] = [drag, endsOf(event)];
  drag = undefined;
  band.hidden = true;
  if (toX - fromX < LEAST_DRAG) return;
  const [from, to] = [view.frame.xAt(fromX), view.frame.xAt(toX)];
  setZoom(view, [from, Math.max(to, from + (view.plot.x.clock ? LEAST_SPAN_S : 1e-6 * Math.abs(from)))]);
}

function clear(): void {
  drag = undefined;
  tip.hidden = dot.hidden = band.hidden = true;
}

function hover(event: PointerEvent): void {
  const { view, box } = targetOf(event) ?? {};
  const readout = view && box && readoutAt(view.plot, view.frame, event.clientX - box.left, event.clientY - box.top);
  tip.hidden = dot.hidden = !readout;
  if (!readout) return;
  tip.textContent = readout.lines.join('\n');
  moveTo(dot, box.left + readout.x, box.top + readout.y);
  const left = Math.min(event.clientX + TIP_GAP, document.documentElement.clientWidth - tip.offsetWidth - 4);
  const above = event.clientY - TIP_GAP - tip.offsetHeight;
  moveTo(tip, Math.max(0, left), above < 0 ? event.clientY + TIP_GAP : above);
}

function floating(id: string): HTMLElement {
  return document.body.appendChild(Object.assign(document.createElement('div'), { id, hidden: true }));
}

function moveTo(element: HTMLElement, x: number, y: number): void {
  element.hidden = false;
  Object.assign(element.style, { left: `${x}px`, top: `${y}px` });
}
