// The pieces that pages are made of. page.css styles them.
import { clockTime } from '../../base/format.ts';
import type { Moment } from '../text/moments.ts';
import { listed } from '../../base/words.ts';
import { type Content, type Html, html } from './html.ts';

export interface Tile {
  label: string;
  value: string;
  note?: string;
}

export function tiles(all: Tile[]): Html {
  const room = all.length > 4 ? 11 : 16;
  const tile = ({ label, value, note }: Tile): Html =>
    html`<div><dt>${label}</dt><dd class="${value.length > room && 'long'}">${value}</dd><dd class="note">${note}</dd></div>`;
  return html`<dl class="tiles">${all.map(tile)}</dl>`;
}

export function rootsTile(roots: string[], when = ''): Tile {
  if (roots.length > 1) return { label: `${roots.length} roots${when}`, value: `nodes ${listed(roots, 3)}` };
  return { label: `Root${when}`, value: roots.length > 0 ? `node ${listed(roots)}` : 'none' };
}

export function card(title: string, note: Content, body: Content, width: 'full' | 'half' = 'full'): Html {
  return html`<section class="card ${width}"><h2>${title}</h2><p class="note">${note}</p>${body}</section>\n`;
}

/** The first `textColumns` are set flush left, and the rest as figures. */
export function table(head: string[], rows: Content[][], textColumns = 1): Html {
  const kind = (column: number): string => (column < textColumns ? 'text' : 'figure');
  const heads = head.map((cell, column) => html`<th class="${kind(column)}">${cell}</th>`);
  const body = rows.map(
    (row) => html`<tr>${row.map((cell, column) => html`<td class="${kind(column)}">${cell}</td>`)}</tr>\n`,
  );
  return html`<div class="scroll"><table><thead><tr>${heads}</tr></thead><tbody>${body}</tbody></table></div>`;
}

export function facts(rows: [name: string, value: string][]): Html {
  return html`<dl class="facts">${rows.map(([name, value]) => html`<dt>${name}</dt><dd>${value}</dd>`)}</dl>`;
}

export function momentList(moments: Moment[]): Html {
  return facts(moments.map(({ atS, text }) => [clockTime(atS), text]));
}

/** Each sample is SVG for a box of 24 by 14. */
export function legend(entries: [sample: Html, name: string][]): Html {
  const items = entries.map(([sample, name]) => html`<li><svg width="24" height="14">${sample}</svg>${name}</li>`);
  return html`<ul class="legend">${items}</ul>`;
}

export function nothing(why: string): Html {
  return html`<p class="nothing">${why}</p>`;
}
