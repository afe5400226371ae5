import { printable } from '../../base/words.ts';
import { linearAxis } from '../charts/axes.ts';
import { card, table } from '../charts/blocks.ts';
import { chart, HALF_WIDTH, type Series, valuesOf } from '../charts/chart.ts';
import { type Content, html } from '../charts/html.ts';
import { BLUE } from '../charts/palette.ts';
import { Downsampler } from '../charts/downsampler.ts';
import { figure, percent } from '../../base/format.ts';
import type { NodeEnergyRow } from '../../results/saved-results.ts';

const MAX_ROWS = 100;

export function energyCard(nodes: NodeEnergyRow[] | undefined): Content {
  if (!nodes?.length) return false;
  const ranked = nodes.toSorted((a, b) => b.mw - a.mw);
  const downsampler = new Downsampler();
  for (const [index, { mw }] of ranked.entries()) downsampler.add(index + 1, mw);
  const series: Series[] = [
    { colour: BLUE, points: downsampler.points(), shape: nodes.length <= 50 ? 'circle' : undefined },
  ];
  const plot = chart({
    width: HALF_WIDTH,
    height: 250,
    description: 'Power of each radio',
    x: linearAxis('Nodes, from the one that draws most', [nodes.length], { ticks: 6, whole: true }),
    y: linearAxis('Power (mW)', valuesOf(series)),
    series,
  });
  const rows = ranked
    .slice(0, MAX_ROWS)
    .map(({ name, mw, dutyCycle }) => [printable(name), figure(mw, 'mW'), percent(dutyCycle)]);
  const list = table(['Node', 'Power', 'On'], rows, 1);
  const note = ['Of the radio alone, after warm-up.', rows.length < nodes.length && ' All nodes are in energy.csv.'];
  return card(
    'Energy by node',
    note,
    html`<div class="pair"><div>${plot}</div><div class="long-list">${list}</div></div>`,
  );
}
