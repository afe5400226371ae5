// The cards that answer "when, and which node?".
import { larger } from '../../base/numbers.ts';
import { formatDuration } from '../../base/units.ts';
import { counted, listed, printable } from '../../base/words.ts';
import type { SavedSummary, Summary } from '../../results/summary.ts';
import { floatingAxis, logAxis } from '../charts/axes.ts';
import { card, nothing, table } from '../charts/blocks.ts';
import { chart, FULL_WIDTH, HALF_WIDTH, MARGIN, type Series, valuesOf } from '../charts/chart.ts';
import { heatKeys, thresholdsOf } from '../charts/heat.ts';
import { type Content, type Html, html } from '../charts/html.ts';
import { shortened, shortenedWithin } from '../charts/labels.ts';
import { limitGuides, referenceText } from '../charts/limits.ts';
import { INK, styleOf, VERMILION } from '../charts/palette.ts';
import type { Heat } from '../charts/plot.ts';
import { errorChart, timeChart } from '../charts/time-chart.ts';
import { commandLine } from '../../base/command.ts';
import { referenceIn } from './node-card.ts';
import { MAX_RECORD_NAMES } from './read-records.ts';
import type { RunData } from './read-run.ts';
import { clockTime, figure } from '../../base/format.ts';
import type { NodeErrorsFile } from '../../figures/by-node/node-errors.ts';

export const NO_PAIR = 'Not measured: no trigger found two synced nodes in reach of each other';
const MAX_HEAT_ROWS = 100;

export function errorCard(run: RunData): Html {
  const { curves, endS, warmupS, timeline, summary, worst } = run;
  const frame = { width: FULL_WIDTH, height: 290, endS, warmupS, moments: timeline.marks };
  const note = [
    'The largest difference between the clocks of synced nodes at each trigger. A gap means that there was no pair to compare.',
    html`<span class="hint"> Drag across a plot to zoom, and point at it for values.</span>`,
  ];
  const guides = limitGuides(summary?.expectations ?? [], warmupS, endS);
  if (worst) guides.push(worstMarker(worst.atNs, worst.errorUs, VERMILION));
  const body =
    valuesOf([{ points: curves.globalUs }]).length > 0
      ? [errorChart(frame, curves.globalUs, curves.localUs, guides), worstMoment(run)]
      : nothing(`${NO_PAIR}.`);
  return card('Error over time', note, body);
}

function worstMarker(atNs: number, up: number, colour: string): Series {
  return { name: 'worst moment', colour, shape: 'diamond', thickness: 0, guide: true, points: [[atNs / 1e9, up]] };
}

function worstMoment({ worst, folder, summary }: RunData): Content {
  if (!worst) return false;
  const { atNs, errorUs, node } = worst;
  const where = folder.startsWith('-') ? `./${folder}` : folder;
  const words = ['floodlab', 'explain', where, ...(node ? ['--node', node] : []), '--at', formatDuration(atNs)];
  const who = node && `, with node ${printable(node)} furthest from its root`;
  // A killed run or a log has no scenario to replay.
  const command = summary?.host && html` To see why:<code>${commandLine(words)}</code>`;
  return html`<p class="worst">The worst moment${summary && ' after warm-up'} is at ${clockTime(atNs / 1e9)}: ${figure(errorUs, 'µs')}${who}.${command}</p>`;
}

export function heatCard({ nodeErrors, endS, worst }: RunData, summary: SavedSummary): Html {
  const title = 'Error of each node';
  if (!nodeErrors) return card(title, '', nothing('Not drawn: node-errors.json is missing.'));
  const { nodes, everyS, triggersPerValue } = nodeErrors;
  const perRow = Math.ceil(nodes.length / MAX_HEAT_ROWS);
  const reference = referenceIn(summary);
  const rows = rowsOf(nodes, perRow, reference.us);
  const values = rows.flatMap(({ cells }) => cells.filter((cell) => cell !== null));
  if (values.length === 0) return card(title, '', nothing('Not measured: no synced node had a root in reach.'));
  const heat = {
    rows,
    everyS,
    startS: everyS,
    stepS: everyS * triggersPerValue,
    thresholds: thresholdsOf(reference.us),
  };
  // Row 0 is on top, and the middle of each is a whole number.
  const label = (up: number): string => shortenedWithin(nodes[(rows.length - 1 - up) * perRow]?.name ?? '', 9);
  const y = { title: '', min: -0.5, max: rows.length - 0.5, step: 1, label };
  const index = nodes.findIndex(({ name }) => name === worst?.node);
  const series =
    worst && index >= 0 ? [worstMarker(worst.atNs, rows.length - 1 - Math.floor(index / perRow), INK)] : [];
  const height = rows.length * Math.max(4, Math.min(15, Math.floor(400 / rows.length))) + MARGIN.top + MARGIN.bottom;
  const note = [
    'Against the root that it follows. A blank means that the node was down, not synced, or without a root in reach. ',
    referenceText(reference),
    perRow > 1 && ` Each row is the worst of ${perRow} nodes.`,
  ];
  const frame = { width: FULL_WIDTH, height, endS, warmupS: 0, moments: [] };
  return card(title, note, timeChart(frame, { description: title, y, series, heat, keys: heatKeys(heat.thresholds) }));
}

function rowsOf(nodes: NodeErrorsFile['nodes'], perRow: number, limitUs: number): Heat['rows'] {
  return Array.from({ length: Math.ceil(nodes.length / perRow) }, (_, row) => {
    const own = nodes.slice(row * perRow, (row + 1) * perRow);
    const [first, last] = [own[0]!, own.at(-1)!].map(({ name }) => shortened(name, 60));
    const cells = own[0]!.errorsUs.map((_us, column) => {
      const worst = own.reduce<number | null>((most, { errorsUs }) => larger(most, errorsUs[column]!), null);
      const rounded = worst && Number(worst.toPrecision(3));
      // Rounding must not take an error across the limit.
      return (rounded ?? 0) > limitUs === (worst ?? 0) > limitUs ? rounded : worst;
    });
    return { name: own.length > 1 ? `nodes ${first} to ${last}` : `node ${first}`, cells };
  });
}

export function stabilityCard({ stability }: RunData): Html {
  const title = 'MTIE and TDEV';
  const note = 'For each observation interval, the worst node against its root, after warm-up.';
  if (!stability) return card(title, '', nothing('Not drawn: stability.csv is missing.'));
  if (stability.length === 0)
    return card(title, note, nothing('Not measured: no node followed a root for two triggers.'));
  const series: Series[] = [
    { name: 'MTIE', ...styleOf(0), points: stability.map(({ tauS, mtieUs }) => [tauS, mtieUs]) },
    { name: 'TDEV', ...styleOf(1), points: stability.map(({ tauS, tdevUs }) => [tauS, tdevUs]) },
  ];
  const x = logAxis('Observation interval τ (s)', valuesOf(series, 0));
  const y = logAxis('Error (µs)', valuesOf(series));
  return card(title, note, chart({ description: title, width: FULL_WIDTH, height: 250, x, y, series }));
}

export function recordCards({ records: { shown, leftOut }, endS, warmupS }: RunData): Content {
  const cards = shown.map(({ name, nodes, byNode, lines }, index) => {
    // An odd one out takes the whole row.
    const size = index === shown.length - 1 && index % 2 === 0 ? 'full' : 'half';
    const series = lines.map(
      (line, lineIndex): Series => ({
        ...styleOf(lineIndex),
        shape: undefined,
        ...line,
        name: shortened(line.name, 40),
      }),
    );
    const title = `Recorded: ${printable(name)}`;
    const frame = { width: size === 'full' ? FULL_WIDTH : HALF_WIDTH, height: 230, endS, warmupS, moments: [] };
    const values = valuesOf(series);
    const body =
      values.length > 0
        ? timeChart(frame, { description: title, y: floatingAxis('Value', values), series })
        : nothing('No value was a finite number.');
    return card(title, `By ${counted(nodes, 'node')}${byNode ? '' : ', taken together'}.`, body, size);
  });
  const more = `These are the first ${MAX_RECORD_NAMES} recorded names. The others are in records.csv.`;
  return [cards, leftOut && html`<p class="note">${more}</p>`];
}

export function violationCard({ violations }: Summary): Content {
  const rows = violations.map(({ atS, invariant, nodes, text }) => [
    clockTime(atS),
    invariant,
    listed(nodes),
    printable(text),
  ]);
  const body = html`<div class="long-list">${table(['At', 'Invariant', 'Nodes', 'What happened'], rows, 4)}</div>`;
  return rows.length > 0 && card('Violations', 'Where the election broke one of its invariants.', body);
}
