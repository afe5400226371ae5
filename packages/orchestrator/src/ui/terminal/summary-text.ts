import type { LogSummary, SavedSummary, Summary } from '../../results/summary.ts';
import { counted, listed, printable } from '../../base/words.ts';
import { expectationText, violationLines } from '../text/expectation-text.ts';
import { clockTime, figure, percent } from '../../base/format.ts';
import { protocolLabel } from '../../settings/protocols.ts';
import { spreadText } from '../../figures/kinds/spread.ts';
import { ALL_FIGURES } from '../../figures/figures.ts';

const LABEL_WIDTH = 15;
const MAX_HOP_ROWS = 6;
const BAR_WIDTH = 30;
const VERDICT_LABELS = { met: 'met', failed: 'FAILED', 'not-judged': 'NOT JUDGED' };

/** What `floodlab run` prints at the end. */
export function summaryText(summary: Summary, label: string, timeline: string[]): string {
  const { scenario } = summary;
  const length = summary.complete
    ? scenario.duration
    : `cut short at ${clockTime(summary.measuredS)} of ${scenario.duration}`;
  const title = `${label}: ${counted(summary.nodes, 'node')}, ${protocolLabel(scenario)}, ${length}, seed ${scenario.seed}`;
  return joined([
    [printable(title)],
    labelled(figureRows(summary)),
    titled('Mean error to the root, by hop', hopBars(summary.errorByHopUs)),
    titled('Timeline', timeline),
    titled('Broken invariants', violationLines(summary.violations)),
    titled('Expectations', verdictLines(summary)),
  ]);
}

/** What `floodlab analyse` prints. */
export function logSummaryText(summary: LogSummary): string {
  const { log, localErrorUs, syncedFraction, roots } = summary;
  const { every, warmup } = summary.scenario.measure;
  const rows: [string, string | null][] = [
    ['global error', spreadText(summary.globalErrorUs)],
    ['local error', localErrorUs && spreadText(localErrorUs)],
    ['compared', `${percent(summary.measuredFraction)} of nodes and triggers`],
    ['synced', syncedFraction === null ? null : `${percent(syncedFraction)} of readings`],
    [roots?.length === 1 ? 'root' : 'roots', roots && (listed(roots) || 'none')],
  ];
  const size = `${counted(summary.nodes, 'node')}, ${counted(log.triggers, 'trigger')} ${every} apart`;
  return joined([
    [printable(`${summary.name}: ${size}, warm-up ${warmup}`)],
    labelled(rows.filter((row): row is [string, string] => row[1] !== null)),
    titled('Mean error to the root, by hop', hopBars(summary.errorByHopUs ?? [])),
    titled('Expectations', verdictLines(summary)),
  ]);
}

function verdictLines({ complete, expectations, scenario }: SavedSummary): string[] {
  const width = Math.max(6, ...expectations.map(({ verdict }) => VERDICT_LABELS[verdict].length));
  return expectations.map((each) =>
    complete
      ? `${VERDICT_LABELS[each.verdict].padEnd(width)}  ${expectationText(each, scenario)}`
      : `not judged  ${each.name}`,
  );
}

function joined(blocks: string[][]): string {
  return blocks.flatMap((lines) => (lines.length > 0 ? `${lines.join('\n')}\n` : [])).join('\n');
}

export function labelled(rows: [string, string][]): string[] {
  return rows.map(([name, value]) => `  ${name.padEnd(LABEL_WIDTH)}${value}`);
}

function titled(title: string, lines: string[]): string[] {
  return lines.length > 0 ? [title, ...lines.map((line) => `  ${line}`)] : [];
}

function figureRows(summary: Summary): [string, string][] {
  const rows = [...ALL_FIGURES.flatMap((each) => each.rows?.(summary) ?? []), ...hostRows(summary.host)];
  return rows.filter((row): row is [string, string] => row[1] !== false);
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
