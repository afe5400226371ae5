import { figure, percent } from '../../base/format.ts';
import { POWER_USES, type PowerUse, USES } from '../../base/power-uses.ts';
import { printable } from '../../base/words.ts';
import type { NodeEnergyRow } from '../../results/saved-results.ts';
import { linearAxis } from '../charts/axes.ts';
import { card, legend, table } from '../charts/blocks.ts';
import { chart, FULL_WIDTH, type Series, valuesOf } from '../charts/chart.ts';
import { Downsampler } from '../charts/downsampler.ts';
import { type Content, type Html, html } from '../charts/html.ts';
import { BLUE, GREY, INK, ORANGE, PURPLE, TEAL } from '../charts/palette.ts';

const MAX_ROWS = 100;
const COLOURS: Record<PowerUse, string> = {
  send: INK,
  round: BLUE,
  miss: ORANGE,
  search: PURPLE,
  idle: GREY,
  sleep: TEAL,
};

/** A folder of an earlier release does not say where the power went, and gets a plot in place of the bars. */
export function energyCard(nodes: NodeEnergyRow[] | undefined, hasBattery: boolean): Content {
  if (!nodes?.length) return false;
  const ranked = nodes.toSorted((a, b) => b.mw - a.mw);
  const shown = ranked.slice(0, MAX_ROWS);
  const hasUses = shown.every(({ useMw }) => useMw);
  const columns: [head: string, cell: (node: NodeEnergyRow) => Content, isShown: boolean][] = [
    ['Node', ({ name }) => printable(name), true],
    ['Where it went', ({ useMw }) => stackedBar(useMw!, ranked[0]!.mw), hasUses],
    ['Power', ({ mw }) => figure(mw, 'mW'), true],
    ['On', ({ dutyCycle }) => percent(dutyCycle), true],
    ['Battery', ({ lifeDays = null }) => (lifeDays === null ? '-' : figure(lifeDays, 'days')), hasUses && hasBattery],
  ];
  const used = columns.filter(([, , isShown]) => isShown);
  const rows = shown.map((node) => used.map(([, cell]) => cell(node)));
  const list = table(
    used.map(([head]) => head),
    rows,
    hasUses ? 2 : 1,
  );
  const isCut = shown.length < nodes.length;
  const note = [
    'After warm-up, from the node that draws most. Sensors and computing are not counted.',
    isCut && ` These are the first ${MAX_ROWS}. All nodes are in energy.csv${hasUses ? ' and power.csv' : ''}.`,
  ];
  const keys = USES.map((use): [Html, string] => [
    html`<rect y="1" width="24" height="12" fill="${COLOURS[use]}"/>`,
    POWER_USES[use],
  ]);
  return card('Energy by node', note, [
    (isCut || !hasUses) && rankPlot(ranked),
    hasUses && legend(keys),
    html`<div class="long-list${hasUses && ' stacks'}">${list}</div>`,
  ]);
}

function stackedBar(useMw: Record<PowerUse, number>, fullMw: number): Html {
  const width = (mw: number): string => `${((100 * mw) / (fullMw || 1)).toFixed(2)}%`;
  const uses = USES.filter((use) => useMw[use] > 0);
  const words = uses.map((use) => `${POWER_USES[use]} ${figure(useMw[use], 'mW')}`);
  const parts = uses.map((use, index) => {
    const beforeMw = uses.slice(0, index).reduce((sum, each) => sum + useMw[each], 0);
    return html`<rect x="${width(beforeMw)}" width="${width(useMw[use])}" height="14" fill="${COLOURS[use]}"/>`;
  });
  return html`<svg width="100%" height="14" role="img"><title>${words.join(', ')}</title>${parts}</svg>`;
}

function rankPlot(ranked: NodeEnergyRow[]): Html {
  const downsampler = new Downsampler();
  for (const [index, { mw }] of ranked.entries()) downsampler.add(index + 1, mw);
  const series: Series[] = [
    { colour: BLUE, points: downsampler.points(), shape: ranked.length <= 50 ? 'circle' : undefined },
  ];
  return chart({
    width: FULL_WIDTH,
    height: 200,
    description: 'Power of each radio',
    x: linearAxis('Nodes, from the one that draws most', [ranked.length], { ticks: 6, whole: true }),
    y: linearAxis('Power (mW)', valuesOf(series)),
    series,
  });
}
