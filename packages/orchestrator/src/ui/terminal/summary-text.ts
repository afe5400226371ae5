import type { Spread, Summary } from '../../events/summary.ts';
import { counted, listed, printable } from '../../base/words.ts';
import { describeEnergy, describeFailovers, protocolLabel } from '../text/format.ts';
import { expectationText, violationLines } from '../text/expectation-text.ts';
import { clockTime, figure, percent } from '../../base/format.ts';

const LABEL_WIDTH = 15;
const MAX_HOP_ROWS = 6;
const BAR_WIDTH = 30;
const VERDICT_LABELS = { met: 'met', failed: 'FAILED', 'not-judged': 'NOT JUDGED' };

/** What `floodlab run` prints at the end. */
export function summaryText(summary: Summary, label: string, timeline: string[]): string {
  const { scenario, expectations } = summary;
  const length = summary.complete
    ? scenario.duration
    : `cut short at ${clockTime(summary.measuredS)} of ${scenario.duration}`;
  const title = `${label}: ${counted(summary.nodes, 'node')}, ${protocolLabel(scenario)}, ${length}, seed ${scenario.seed}`;
  const width = Math.max(6, ...expectations.map(({ verdict }) => VERDICT_LABELS[verdict].length));
  const verdicts = expectations.map((each) =>
    summary.complete
      ? `${VERDICT_LABELS[each.verdict].padEnd(width)}  ${expectationText(each, scenario)}`
      : `not judged  ${each.name}`,
  );
  const blocks = [
    [printable(title)],
    labelled(figureRows(summary)),
    titled('Mean error to the root, by hop', hopBars(summary.errorByHopUs)),
    titled('Timeline', timeline),
    titled('Broken invariants', violationLines(summary.violations)),
    titled('Expectations', verdicts),
  ];
  return blocks.flatMap((lines) => (lines.length > 0 ? `${lines.join('\n')}\n` : [])).join('\n');
}

export function labelled(rows: [string, string][]): string[] {
  return rows.map(([name, value]) => `  ${name.padEnd(LABEL_WIDTH)}${value}`);
}

function titled(title: string, lines: string[]): string[] {
  return lines.length > 0 ? [title, ...lines.map((line) => `  ${line}`)] : [];
}

function figureRows(summary: Summary): [string, string][] {
  const { frames, failovers, convergedAfterPeriods: converged, trueTimeErrorUs, delayEstimateUs } = summary;
  const count = (value: number): string => value.toLocaleString('en-US');
  const fates = `${count(frames.received)} received, ${count(frames.lost)} lost, ${count(frames.collided)} collided`;
  const { rivalRootsFraction: rivals, orphanedFraction: orphaned, splitFraction: split, networkErrorUs } = summary;
  const rows: [string, string | false][] = [
    ['global error', spreadText(summary.globalErrorUs)],
    ['  exact', summary.exactGlobalErrorUs !== null && spreadText(summary.exactGlobalErrorUs)],
    ['  all parts', !!split && networkErrorUs !== null && spreadText(networkErrorUs)],
    ['local error', spreadText(summary.localErrorUs)],
    ['to true time', trueTimeErrorUs !== null && spreadText(trueTimeErrorUs)],
    ['synced', summary.syncedFraction === null ? 'not measured' : `${percent(summary.syncedFraction)} of readings`],
    ['converged', converged === null ? 'not seen' : `after ${figure(converged, 'periods')}`],
    ['delay estimate', delayEstimateUs !== null && figure(delayEstimateUs, 'µs')],
    [summary.roots.length === 1 ? 'root' : 'roots', listed(summary.roots) || 'none'],
    ['failovers', failovers.length > 0 && describeFailovers(failovers)],
    ['split', !!split && `into several parts at ${smallPercent(split)} of triggers`],
    ['rival roots', !!rivals && `at ${smallPercent(rivals)} of triggers`],
    ['orphaned', !!orphaned && `${smallPercent(orphaned)} of synced readings had no root in reach`],
    ['frames', `${count(frames.sent)} sent, ${count(frames.channelBusy)} given up; ${fates}`],
    ['radio', summary.energy !== null && describeEnergy(summary.energy)],
    ...hostRows(summary.host),
  ];
  return rows.filter((row): row is [string, string] => row[1] !== false);
}

/** Never 0% for a share above 0. */
function smallPercent(share: number): string {
  return `${figure(100 * share)}%`;
}

function hostRows(host: Summary['host']): [string, string | false][] {
  const fleet = host.fleet === 'inline' ? 'inline' : `${host.processes} processes by ${host.transport}`;
  const pace = `${host.time} time, ${figure(host.runS, 's')}: ${figure(host.speedup)} times real time`;
  const troubles = [
    host.time === 'real' && `${counted(host.lateFrames, 'late frame')}, lag at most ${figure(host.maxLagMs, 'ms')}`,
    (host.time === 'real' || host.droppedDatagrams > 0) &&
      `${counted(host.droppedDatagrams, 'datagram')} dropped${host.time === 'virtual' ? ' and sent again' : ''}`,
    host.foreignDatagrams > 0 && `${counted(host.foreignDatagrams, 'foreign datagram')} ignored`,
  ].filter(Boolean);
  return [
    ['host', `${fleet}, ${pace}`],
    ['', troubles.length > 0 && troubles.join(', ')],
  ];
}

function spreadText({ mean, p99, max }: Spread): string {
  return mean === null
    ? 'not measured'
    : `mean ${figure(mean, 'µs')}, p99 ${figure(p99, 'µs')}, max ${figure(max, 'µs')}`;
}

/** A deep network is shown in bands of hops, each with its worst. */
function hopBars(errorsUs: (number | null)[]): string[] {
  const size = Math.ceil((errorsUs.length - 1) / MAX_HOP_ROWS);
  const bands: { hops: string; us: number }[] = [];
  for (let first = 1; first < errorsUs.length; first += size) {
    const band = errorsUs.slice(first, first + size);
    const measured = band.filter((us) => us !== null);
    const hops = band.length > 1 ? `${first}-${first + band.length - 1}` : String(first);
    if (measured.length > 0) bands.push({ hops, us: Math.max(...measured) });
  }
  const worst = Math.max(...bands.map(({ us }) => us), Number.MIN_VALUE);
  const label = (us: number): string => `${size > 1 ? '≤ ' : ''}${figure(us, 'µs')}  `;
  const width = Math.max(12, ...bands.map(({ us }) => label(us).length));
  return bands.map(({ hops, us }) => {
    const bar = '█'.repeat(Math.round((BAR_WIDTH * us) / worst));
    return `${hops.padEnd(LABEL_WIDTH)}${label(us).padEnd(width)}${bar}`;
  });
}
