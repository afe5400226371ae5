import { troubleCell } from '../text/cells.ts';
import {
  type PaperTable,
  extremeGlobalErrors,
  longPeriodClaim,
  type Model,
  meanGlobalErrors,
  meanLocalErrors,
  modelsOf,
  periodsToConverge,
  rowOf,
  typicalError,
} from '../text/reproduce-cells.ts';
import { counted } from '../../base/words.ts';
import { extent, linearAxis } from '../charts/axes.ts';
import { card, table } from '../charts/blocks.ts';
import { chart, HALF_WIDTH, type Series, valuesOf } from '../charts/chart.ts';
import { type Content, type Html, html } from '../charts/html.ts';
import { BLUE, ORANGE, styleOf, TEAL } from '../charts/palette.ts';
import { type Range, rangeChart } from '../charts/range-chart.ts';
import type { Point } from '../charts/downsampler.ts';
import { curveChart, hopAxis, intervalOf, NOT_MEASURED, pointAt } from './study-parts.ts';
import { percent } from '../../base/format.ts';
import type { ModelResult, PathTable, ReproduceResult } from '../../results/study-schemas.ts';

const NONE = pointAt(null);

const STYLES = {
  ideal: { colour: BLUE, shape: 'circle' },
  calibrated: { colour: TEAL, shape: 'diamond' },
} as const;

export function reproduceCards(result: ReproduceResult): Content {
  const { accuracy, paths } = result;
  const models = modelsOf(result);
  // A protocol looks the same in every plot.
  const protocols = accuracy.map(({ protocol }) => protocol);
  return [
    globalCard(result),
    localCard(result),
    convergenceCard(result),
    models.map(hopCard),
    models.map((model) => periodCard('global', model, protocols, longPeriodClaim([model]))),
    models.map((model) => periodCard('local', model, protocols)),
    paths && [pathCard('slow', paths), pathCard('rapid', paths)],
  ];
}

function besidePaper<Key extends 'accuracy' | 'convergence'>(
  result: ReproduceResult,
  key: Key,
  labels: { description: string; title: string },
  rangesOf: (row: ModelResult[Key][number]) => { paper: Range; ours: Range },
): Html {
  const rows = result[key].map(({ protocol }) => protocol);
  const ours = modelsOf(result).map((model) => ({
    name: model.name,
    ...STYLES[model.name],
    ranges: rows.map((protocol) => {
      const row = rowOf<ModelResult[Key][number]>(model[key], protocol);
      return row ? rangesOf(row).ours : NONE;
    }),
  }));
  if (ours.every(({ ranges }) => ranges.every(({ middle, low }) => (middle ?? low) === null))) return NOT_MEASURED;
  const paper = result[key].map((row) => rangesOf(row).paper);
  return rangeChart({
    ...labels,
    width: HALF_WIDTH,
    rows,
    series: [{ name: 'paper', colour: ORANGE, shape: 'rect', ranges: paper }, ...ours],
  });
}

function tableOf({ head, rows }: PaperTable): Html {
  return table(
    head.map((name) => name[0]!.toUpperCase() + name.slice(1)),
    rows.map(({ protocol, cells, trouble }) => [[protocol, html`<span class="flag">${trouble}</span>`], ...cells]),
  );
}

function sideBySide(plot: Html, figures: PaperTable): Html {
  return html`<div class="pair"><div>${plot}</div>${tableOf(figures)}</div>`;
}

function globalCard(result: ReproduceResult): Html {
  const labels = { description: 'Global error by protocol', title: 'Error (µs)' };
  const plot = besidePaper(result, 'accuracy', labels, (row) => {
    const { paper, ours } = row.globalErrorUs;
    return {
      paper: paper ? { low: paper.min, middle: paper.mean, high: paper.max } : NONE,
      ours: { low: ours.min, middle: typicalError(row), high: ours.max },
    };
  });
  return card(
    'Global error (Table III)',
    'The largest difference between two nodes at a trigger, in µs. The first table and the symbols give its mean. The second table and the bars give its least and greatest.',
    [tableOf(meanGlobalErrors(result)), sideBySide(plot, extremeGlobalErrors(result))],
  );
}

function convergenceCard(result: ReproduceResult): Html {
  const labels = { description: 'Periods to converge by protocol', title: 'Time to converge (periods)' };
  const plot = besidePaper(result, 'convergence', labels, ({ paper, ours, runs, watchedPeriods }) => ({
    paper: paper ? { low: paper.min, middle: paper.max === null ? paper.min : null, high: paper.max } : NONE,
    ours: { low: ours.min, middle: ours.median, high: runs.unconverged > 0 ? watchedPeriods : ours.max },
  }));
  return card(
    'Periods to converge (Table III)',
    'The least, median and most. Bars run from the fastest power-up to the slowest, or to the end of a run that never converged. Our symbols are medians. The paper’s marks a lower bound, where it gives no more.',
    sideBySide(plot, periodsToConverge(result)),
  );
}

function localCard(result: ReproduceResult): Html {
  const labels = { description: 'Local error by protocol', title: 'Error (µs)' };
  const plot = besidePaper(result, 'accuracy', labels, ({ localErrorUs: { paper, ours } }) => ({
    paper: paper ? { ...paper, middle: (paper.low + paper.high) / 2 } : NONE,
    ours: intervalOf(ours),
  }));
  return card(
    'Mean local error',
    'The largest difference between neighbours, in µs, with the 95% interval of its mean.',
    sideBySide(plot, meanLocalErrors(result)),
  );
}

function hopCard({ name, accuracy: rows }: Model): Html {
  // The root's own error is 0, which a log scale cannot show.
  const curves = rows.map(({ protocol, errorByHopUs }, index) => ({
    name: protocol,
    ...styleOf(index),
    ranges: errorByHopUs.map((us, hop): [number, Range] => [hop, pointAt(us)]).slice(1),
  }));
  const x = hopAxis(Math.max(0, ...curves.map(({ ranges }) => ranges.length)));
  const title = `Error by hop: ${name}`;
  const plot = curveChart(title, x, 'Error to the root (µs)', curves);
  return card(title, 'Our figures alone: the paper only plots this.', plot, 'half');
}

function periodCard(
  kind: 'global' | 'local',
  { name: model, periods: rows }: Model,
  protocols: string[],
  claim = '',
): Html {
  const key = kind === 'global' ? 'meanGlobalErrorUs' : 'meanLocalErrorUs';
  const curves = protocols
    .map((name, index) => ({
      name,
      ...styleOf(index),
      ranges: rows
        .filter(({ protocol }) => protocol === name)
        .map((row): [number, Range] => [row.periodS, intervalOf(row[key])]),
    }))
    .filter(({ ranges }) => ranges.length > 0);
  const title = `Mean ${kind} error by period: ${model}`;
  const x = linearAxis(
    'Period (s)',
    rows.map(({ periodS }) => periodS),
    { ticks: 8 },
  );
  const troubles = rows
    .filter(({ runs }) => kind === 'global' && runs.finished > 0 && troubleCell(runs))
    .map(({ protocol, periodS, runs }) => `${protocol} at ${periodS} s: ${troubleCell(runs)}. `);
  const body = [curveChart(title, x, 'Error (µs)', curves), html`<p class="note flag">${troubles}</p>`];
  return card(title, `Bars are the 95% interval over seeds. ${claim}`, body, 'half');
}

function pathCard(flooding: 'slow' | 'rapid', { columns, floods, nodes, depth }: PathTable): Html {
  const own = columns.filter((column) => column.flooding === flooding);
  const series = own.flatMap(({ loss, shares }, index): Series[] => {
    const [lost, dashed] = [`${percent(loss)} loss`, index > 0];
    const ours = shares.map(({ hops, ours: share }): Point => [hops, 100 * share]);
    const paper = shares.flatMap(({ hops, paper: share }): Point[] => (share === null ? [] : [[hops, 100 * share]]));
    return [
      { name: `paper, ${lost}`, colour: ORANGE, shape: dashed ? 'triangle' : 'rect', thickness: 0, points: paper },
      { name: `floodlab, ${lost}`, colour: BLUE, shape: dashed ? 'diamond' : 'circle', dashed, points: ours },
    ];
  });
  const title = `Longest path in ${flooding} flooding (Table IV)`;
  // Both kinds of flooding get the same axes.
  const all = columns.flatMap(({ shares }) => shares);
  const [, most] = extent([depth, ...all.map(({ hops }) => hops)]);
  const x = { title: 'Longest path (hops)', min: Math.min(depth, ...valuesOf(series, 0)) - 1, max: most + 1, step: 2 };
  const y = linearAxis(
    'Floods (%)',
    all.flatMap(({ ours, paper }) => [100 * ours, 100 * (paper ?? 0)]),
  );
  const note = `${counted(floods, 'flood')} over ${counted(nodes, 'node')}, ${depth} hops deep. The paper lists odd lengths only.`;
  return card(title, note, chart({ description: title, width: HALF_WIDTH, height: 270, x, y, series }), 'half');
}
