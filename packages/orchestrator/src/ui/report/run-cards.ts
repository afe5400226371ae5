import type { LogSummary, Summary } from '../../results/summary.ts';
import { counted, printable } from '../../base/words.ts';
import { fittingAxis, linearAxis, timeAxis } from '../charts/axes.ts';
import { card, facts, momentList, nothing, table } from '../charts/blocks.ts';
import { chart, FULL_WIDTH, HALF_WIDTH, savable, type Series, valuesOf } from '../charts/chart.ts';
import { type Content, type Html, html } from '../charts/html.ts';
import { layOut } from '../charts/layout.ts';
import { BLUE, GREY, INK, ORANGE, PALE, PURPLE } from '../charts/palette.ts';
import type { Point } from '../charts/downsampler.ts';
import { errorSeries, timeChart } from '../charts/time-chart.ts';
import { MAX_DRAWN_LINKS, topology } from '../charts/topology.ts';
import type { RunData } from './read-run.ts';
import { errorCard, heatCard, NO_PAIR, recordCards, stabilityCard, violationCard } from './run-error-cards.ts';
import { clockTime, figure, percent } from '../../base/format.ts';
import { distributionChart, hopAxis } from './study-parts.ts';
import { referenceText } from '../charts/limits.ts';
import { nodeCard, referenceIn, worstByNode } from './node-card.ts';
import { energyCard } from './energy-card.ts';

const HALF = { width: HALF_WIDTH, height: 250 };
const MAX_FAILOVER_ROWS = 50;
const PHONE_WIDTH = 330;
/** More would not be legible on a phone either way. */
const MAX_PHONE_NODES = 150;

export function runCards(run: RunData): Content {
  const { summary } = run;
  if (summary?.host === null) return logCards(run, summary);
  return [
    summary && violationCard(summary),
    errorCard(run),
    summary && heatCard(run, summary),
    summary && nodeCard(run, summary),
    recordCards(run),
    summary && hopCard(summary),
    distributionCard(run),
    summary && stabilityCard(run),
    summary && topologyCard(run, summary),
    energyCard(run.energy, summary?.scenario.battery !== undefined),
    nodesCard(run),
    delayCard(run),
    summary && failoverCard(summary),
    timelineCard(run),
    summary && framesCard(summary),
    hostCards(run),
  ];
}

/** Only those that the log can fill. */
function logCards(run: RunData, summary: LogSummary): Content {
  const { errorByHopUs, roots } = summary;
  return [
    errorCard(run),
    run.nodeErrors && heatCard(run, summary),
    nodeCard(run, summary),
    errorByHopUs && hopCard({ errorByHopUs }),
    distributionCard(run),
    run.stability && stabilityCard(run),
    nodesCard(run),
    roots && card('Root changes', 'As the triggers show them.', timelineList(run), 'half'),
  ];
}

function hopCard({ errorByHopUs }: Pick<Summary, 'errorByHopUs'>): Html {
  const points = errorByHopUs.map((us, hop): Point => [hop, us]);
  const series: Series[] = [
    { name: 'mean absolute error', colour: BLUE, points, shape: points.length <= 50 ? 'circle' : undefined },
  ];
  const x = { ...hopAxis(points.length - 1), max: points.length - 1 };
  const y = linearAxis('Error to the root (µs)', valuesOf(series));
  const body = hasValues(points.slice(1))
    ? chart({ ...HALF, description: 'Error by hop', x, y, series })
    : nothing('Not measured: no node followed a root after warm-up.');
  return card('Error by hop', 'Against the root that each node follows, after warm-up.', body, 'half');
}

function distributionCard({ distributions, summary }: RunData): Html {
  const series = errorSeries(distributions.global, distributions.local);
  const when = summary ? ' after warm-up' : '';
  const body = hasValues(distributions.global)
    ? distributionChart('Distribution of the error', 'Error (µs)', 'Triggers (%)', series, HALF.height)
    : nothing(`${NO_PAIR}${when}.`);
  return card('Distribution of the error', `The share of triggers${when} with at most this error.`, body, 'half');
}

function topologyCard({ network, nodeErrors, warmupS }: RunData, summary: Summary): Html {
  const title = 'Topology and flood tree';
  if (!network) return card(title, '', nothing('Not drawn: network.json is missing.'));
  const layout = layOut(network.nodes, network.links, FULL_WIDTH, 680);
  const leaders = new Set(summary.roots);
  const [reference, worst] = [referenceIn(summary), nodeErrors && worstByNode(nodeErrors, warmupS)];
  const nodes = network.nodes.map((node, index) => ({
    ...node,
    isRoot: leaders.has(node.name),
    errorUs: worst?.worstUs[index] ?? null,
  }));
  const note = [
    'Each node is joined to the one that it took its time from, as of the last trigger. ',
    worst &&
      `Its colour is its greatest error to its root from ${clockTime(worst.fromS)} on. ${referenceText(reference)} `,
    layout.toScale && 'Positions are to scale. ',
    layout.edges.length > MAX_DRAWN_LINKS && `The ${counted(layout.edges.length, 'linked pair')} are too many to draw.`,
  ];
  const wide = savable(topology(layout, nodes, reference.us));
  if (nodes.length > MAX_PHONE_NODES) return card(title, note, wide);
  const narrow = savable(topology(layOut(network.nodes, network.links, PHONE_WIDTH, 520), nodes, reference.us));
  return card(title, note, html`<div class="wide-only">${wide}</div><div class="narrow-only">${narrow}</div>`);
}

function nodesCard({ curves, endS, warmupS, summary }: RunData): Html {
  const all: Series[] = [
    { name: 'synced', colour: BLUE, points: curves.synced, stepped: true },
    { name: 'live', colour: PALE, points: curves.live, stepped: true, thickness: 5 },
    { name: 'roots', colour: PURPLE, points: curves.roots, stepped: true, dashed: true },
  ];
  const untold = summary?.host === null ? [summary.roots ?? 'roots', summary.syncedFraction ?? 'synced'] : [];
  const series = all.filter(({ name }) => !untold.includes(name!));
  const y = linearAxis('Nodes', valuesOf(series), { ticks: 6, whole: true });
  const body = hasValues(curves.live)
    ? timeChart({ ...HALF, endS, warmupS, moments: [] }, { description: 'Live and synced nodes over time', y, series })
    : nothing('The run ended before its first trigger.');
  return card('Nodes in sync', 'A live node that is not synced counts in no error.', body, 'half');
}

function delayCard({ curves, endS, warmupS }: RunData): Html {
  const series: Series[] = [
    { name: 'estimated', colour: BLUE, points: curves.estimateUs },
    { name: 'true', colour: INK, points: curves.trueDelayUs, dashed: true },
  ];
  const y = fittingAxis('Delay (µs)', valuesOf(series));
  const body = hasValues(curves.estimateUs)
    ? timeChart(
        { ...HALF, endS, warmupS, moments: [] },
        { description: 'Estimated and true delay over time', y, series },
      )
    : nothing('No node had an estimate. Not every protocol makes one.');
  return card('Estimated and true delay', 'Of the link from a node’s parent: the mean over all nodes.', body, 'half');
}

function failoverCard({ failovers }: Summary): Content {
  const rows = failovers
    .slice(0, MAX_FAILOVER_ROWS)
    .map(({ atS, oldRoot, newRoot, periods, maxErrorUs, timeStepUs }) => [
      clockTime(atS),
      printable(oldRoot),
      newRoot === null ? 'none' : printable(newRoot),
      periods === null ? 'unfinished' : figure(periods),
      figure(maxErrorUs, 'µs'),
      figure(timeStepUs, 'µs'),
    ]);
  const head = ['At', 'Old root', 'New root', 'Periods', 'Max error', 'Time step'];
  const note = [
    'From the fault until all in reach follow the new root.',
    firstOf(rows.length, failovers.length, 'summary.json'),
  ];
  return rows.length > 0 && card('Failovers', note, table(head, rows, 3));
}

function timelineList({ timeline: { first, count } }: RunData): Html {
  return count > 0 ? html`<div class="long-list">${momentList(first)}</div>` : nothing('There were none.');
}

function timelineCard(run: RunData): Html {
  const [{ first, count }, body] = [run.timeline, timelineList(run)];
  return card('Faults and root changes', ['In true time.', firstOf(first.length, count, 'events.jsonl')], body, 'half');
}

function framesCard({ frames: { sent, channelBusy, received, lost, collided } }: Summary): Html {
  const group = (head: string, fates: [string, number, string][]): Html => {
    const total = fates.reduce((sum, [, count]) => sum + count, 0);
    const rows = fates.map(([fate, count, colour]) => {
      const share = count / (total || 1);
      const bar = html`<span class="bar"><span style="width:${percent(share)};background:${colour}"></span></span>`;
      return [fate, bar, figure(count), total > 0 && percent(share)];
    });
    return table([head, '', 'Frames', 'Share'], rows, 2);
  };
  const body = [
    group('At senders', [
      ['sent', sent, BLUE],
      ['channel busy', channelBusy, ORANGE],
    ]),
    group('At receivers', [
      ['received', received, BLUE],
      ['lost', lost, GREY],
      ['collided', collided, ORANGE],
    ]),
  ];
  return card(
    'Frames by fate',
    'A frame counts once as sent, and once as received, lost or collided for each node in range.',
    html`<div class="fates">${body}</div>`,
    'half',
  );
}

function hostCards({ load, summary }: RunData): Content {
  const host = summary?.host;
  const x = timeAxis('Host time', load.rssMb.at(-1)?.[0] ?? 0, 6);
  const plot = (title: string, points: Point[]): Content => {
    const series: Series[] = [{ colour: BLUE, points, shape: points.length <= 30 ? 'circle' : undefined }];
    const y = linearAxis(title, valuesOf(series), { ticks: 4 });
    return load.cores.length > 0 && chart({ ...HALF, height: 170, description: title, x, y, series });
  };
  const plots = html`<div class="pair"><div>${plot('CPU (cores)', load.cores)}</div><div>${plot('Memory (MB)', load.rssMb)}</div></div>`;
  const scope =
    host?.fleet === 'attach'
      ? 'The orchestrator alone: attached agents are not measured.'
      : 'All processes together. Memory is the sum of their resident sets.';
  const note = [scope, load.cores.length === 0 && ' The run was too brief to plot.'];
  return card('The host’s load', note, [plots, host && html`<div class="pair">${hostFacts(host).map(facts)}</div>`]);
}

function hostFacts(host: Summary['host']): [string, string][][] {
  return [
    [
      [
        'Fleet',
        host.fleet === 'inline' ? 'inline' : `${host.processes} processes by ${host.transport}, ${host.stamps} stamps`,
      ],
      ['Start-up', figure(host.startupS, 's')],
      ['Run', `${figure(host.runS, 's')}${host.speedup === null ? '' : `, ${figure(host.speedup)} times real time`}`],
      ['CPU time', figure(host.cpuS, 's')],
    ],
    [
      ['Peak memory', figure(host.peakRssMb, 'MB')],
      ['Late frames', figure(host.lateFrames)],
      ['Datagrams', `${figure(host.droppedDatagrams)} dropped, ${figure(host.foreignDatagrams)} foreign`],
      ['Greatest lag', host.time === 'virtual' ? 'none in virtual time' : figure(host.maxLagMs, 'ms')],
    ],
  ];
}

function firstOf(shown: number, all: number, file: string): Content {
  return shown < all && ` These are the first ${shown} of ${figure(all)}: see ${file}.`;
}

function hasValues(points: Point[]): boolean {
  return points.some(([, y]) => y !== null);
}
