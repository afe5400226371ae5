import { counted } from '../../base/words.ts';
import type { Moment } from '../text/moments.ts';
import { type Html, html } from './html.ts';
import { shortened, widthOf } from './labels.ts';
import { PURPLE, VERMILION } from './palette.ts';

export const LANE_HEIGHT = 16;
const MAX_LANES = 3;
const GAP = 4;
const MAX_LABEL = 36;
const BUNCH_WIDTH = 8;
/** More lines than this would hide the data, so each becomes a tick above it. */
const MAX_LINES = 40;

export const MARK_STYLES = {
  fault: { name: 'fault', colour: VERMILION, dashed: false },
  root: { name: 'root change', colour: PURPLE, dashed: true },
};

/** With a `count`, it stands for that many moments of its kind. */
export type Marked = Moment & { count?: number };

export interface Mark {
  kind: Moment['kind'];
  x: number;
  /** Lane 0 is nearest to the plot. */
  label?: { text: string; lane: number; left: number; right: number };
}

/** Labels go in lanes above the plot, where they cross neither each other nor a line. One that has no room is left out. */
export function placeMarks(all: Marked[], xOf: (atS: number) => number, width: number): Mark[] {
  const moments = bunched(all, xOf);
  if (moments.length > MAX_LINES) return moments.map(({ kind, atS }) => ({ kind, x: xOf(atS) }));
  // Faults matter more, so a root change loses its label if that blocks a fault's.
  const unlabelled = new Set<number>();
  for (;;) {
    const marks = inLanes(moments, xOf, width, unlabelled);
    const unlabelledFaults = marks.filter(({ kind, label }) => kind === 'fault' && !label);
    const inTheWay = marks.findLastIndex(
      ({ kind, label }) =>
        kind === 'root' && label && unlabelledFaults.some(({ x }) => label.left <= x && x < label.right + GAP),
    );
    if (inTheWay < 0) return marks;
    unlabelled.add(inTheWay);
  }
}

function inLanes(moments: Moment[], xOf: (atS: number) => number, width: number, unlabelled: Set<number>): Mark[] {
  const takenUntil = Array.from({ length: MAX_LANES }, () => 0);
  const marks = moments.map(({ kind, atS, text: whole }, index): Mark => {
    const [x, text] = [xOf(atS), shortened(whole, MAX_LABEL)];
    const length = widthOf(text) + GAP;
    const left = x + length <= width ? x : x - length;
    // The highest lane leaves the most room for those that follow closely.
    const lane = takenUntil.findLastIndex(
      (until, candidate) => until <= left && takenUntil.slice(0, candidate).every((each) => each <= x),
    );
    if (lane < 0 || unlabelled.has(index)) return { kind, x };
    takenUntil.fill(x, 0, lane);
    takenUntil[lane] = Math.max(x, left + length) + GAP;
    return { kind, x, label: { text, lane, left, right: left + length } };
  });
  const lowest = Math.min(...marks.map(({ label }) => label?.lane ?? Infinity));
  for (const { label } of marks) if (label) label.lane -= lowest;
  return marks;
}

/** One election can change the root dozens of times within a few pixels. */
function bunched(moments: Marked[], xOf: (atS: number) => number): Moment[] {
  const bunches: Marked[][] = [];
  const open: Partial<Record<Moment['kind'], Marked[]>> = {};
  for (const moment of moments) {
    const bunch = open[moment.kind];
    if (bunch && xOf(moment.atS) - xOf(bunch[0]!.atS) < BUNCH_WIDTH) bunch.push(moment);
    else bunches.push((open[moment.kind] = [moment]));
  }
  return bunches.map((bunch) => {
    const { atS, kind } = bunch[0]!;
    const count = bunch.reduce((sum, each) => sum + (each.count ?? 1), 0);
    const texts = bunch.map(({ text }) => text).join(', ');
    const tellsAll = count === 1 || (count === bunch.length && texts.length <= MAX_LABEL);
    return { atS, kind, text: tellsAll ? texts : counted(count, MARK_STYLES[kind].name) };
  });
}

export function lanesOf(marks: Mark[]): number {
  return marks.reduce((most, { label }) => Math.max(most, (label?.lane ?? -1) + 1), 0);
}

export function drawMarks(marks: Mark[], top: number, bottom: number): Html[] {
  return marks.map(({ kind, x, label }) => {
    const { colour, dashed } = MARK_STYLES[kind];
    const tickTop = top - (kind === 'fault' ? 11 : 5);
    const from = label ? top - (label.lane + 1) * LANE_HEIGHT - 2 : top;
    const path = marks.length > MAX_LINES ? `${tickTop}v5` : `${from}V${bottom}`;
    const line = html`<path d="M${x.toFixed(1)} ${path}" stroke="${colour}" stroke-dasharray="${dashed ? '5 3' : 'none'}"/>`;
    if (!label) return line;
    const [anchor, shift] = label.left < x ? ['end', -GAP] : ['start', GAP];
    return html`${line}<text x="${(x + shift).toFixed(1)}" y="${from + 11}" text-anchor="${anchor}" fill="${colour}">${label.text}</text>`;
  });
}
