import type { LogSummary, SavedSummary, Summary } from '../../results/summary.ts';
import { counted, listed, printable } from '../../base/words.ts';
import { rootsTile, type Tile, tiles } from '../charts/blocks.ts';
import { expectationText } from '../text/expectation-text.ts';
import { point, reportPage, type Tone, scenarioCard, type Verdict } from './page.ts';
import type { RunData } from './read-run.ts';
import { runCards } from './run-cards.ts';
import { clockTime, figure, percent } from '../../base/format.ts';
import type { Spread } from '../../figures/kinds/spread.ts';
import { describeFailovers } from '../../figures/kinds/failovers.ts';
import { protocolLabel } from '../../settings/protocols.ts';

export function runPage(run: RunData): string {
  const { summary } = run;
  if (!summary) {
    const text =
      'The run was killed, never got past start-up, or is still going. These are the rows that it wrote, warm-up included.';
    return reportPage({
      kind: 'run',
      title: 'An unfinished run',
      subtitle: `Up to ${clockTime(run.endS)} of true time`,
      verdict: { tone: 'bad', headline: 'No verdict: there is no summary.json', points: [{ tone: 'plain', text }] },
      body: runCards(run),
      footer: 'Drawn from errors.csv, events.jsonl and host.csv.',
    });
  }
  if (summary.host === null) return logPage(run, summary);
  const { scenario, host } = summary;
  return reportPage({
    kind: 'run',
    title: `${protocolLabel(scenario)} on ${counted(summary.nodes, 'node')}`,
    subtitle: [
      scenario.duration,
      `period ${scenario.protocol.period}`,
      `seed ${scenario.seed}`,
      `${host.time} time`,
      `${host.fleet} fleet`,
    ].join(' · '),
    verdict: verdictOf(summary),
    body: [tiles(headlineFigures(summary)), runCards(run), scenarioCard(scenario)],
    footer: `Run by floodlab ${summary.version}. The figures are in summary.json, and every reading is in probes.csv.`,
  });
}

function logPage(run: RunData, summary: LogSummary): string {
  const { scenario, log, localErrorUs, syncedFraction, roots } = summary;
  const figures: Tile[] = [
    spreadTile('Mean global error', summary.globalErrorUs),
    ...(localErrorUs ? [spreadTile('Mean local error', localErrorUs)] : []),
    { label: 'Compared', value: percent(summary.measuredFraction), note: 'of nodes and triggers after warm-up' },
    ...(syncedFraction === null
      ? []
      : [{ label: 'Synced', value: percent(syncedFraction), note: 'of readings after warm-up' }]),
    ...(roots ? [rootsTile(roots, ' at the end')] : []),
  ];
  return reportPage({
    kind: 'run',
    title: `${printable(summary.name)}: a log of ${counted(summary.nodes, 'node')}`,
    subtitle: `${counted(log.triggers, 'trigger')} · ${scenario.measure.every} apart · warm-up ${scenario.measure.warmup}`,
    verdict: verdictOf(summary),
    body: [tiles(figures), runCards(run)],
    footer: `Analysed by floodlab ${summary.version}. The figures are in summary.json, and the log is in inputs/.`,
  });
}

function verdictOf({ complete, expectations, warnings, measuredS, scenario, violations, host }: SavedSummary): Verdict {
  const failed = expectations.filter(({ met }) => !met).length;
  const unjudged = expectations.filter(({ verdict }) => verdict === 'not-judged').length;
  const verdicts = expectations.map((each) => {
    if (!complete) return point('plain', `${each.name}: not judged`);
    const text = `${each.verdict === 'not-judged' ? 'Not judged: ' : ''}${expectationText(each, scenario)}`;
    return point(each.met ? 'good' : 'bad', text);
  });
  const points = [...verdicts, ...warnings.map((text) => point('plain', `Warning: ${text}`))];
  const verdict = (tone: Tone, headline: string): Verdict => ({ tone, headline, points });
  const all = counted(expectations.length, 'expectation');
  if (!complete) {
    return verdict(
      'bad',
      `Cut short at ${clockTime(measuredS)} of ${scenario.duration}: the figures cover only that part`,
    );
  }
  if (failed > 0 && failed === unjudged)
    return verdict('bad', `Not judged: too little evidence for ${failed} of ${all}`);
  if (failed > 0) return verdict('bad', `Failed: ${failed} of ${all} not met`);
  const met = expectations.length > 0 ? `${expectations.length} of ${all} met` : host ? 'Ran to its end' : 'Analysed';
  if (violations?.length)
    return verdict('bad', `${met}, but with ${counted(violations.length, 'violation')} of invariants`);
  if (expectations.length === 0) return verdict('plain', `${met}, with no expectations to check`);
  return verdict('good', `Passed: ${met}`);
}

function headlineFigures(summary: Summary): Tile[] {
  const { failovers, roots, convergedAfterPeriods: converged, trueTimeErrorUs, syncedFraction } = summary;
  return [
    spreadTile('Mean global error', summary.globalErrorUs),
    ...(summary.exactGlobalErrorUs ? [spreadTile('With an exact trigger', summary.exactGlobalErrorUs)] : []),
    ...splitTiles(summary),
    spreadTile('Mean local error', summary.localErrorUs),
    ...(trueTimeErrorUs ? [spreadTile('Mean to true time', trueTimeErrorUs)] : []),
    { label: 'Synced', value: percent(syncedFraction), note: 'of readings after warm-up' },
    {
      label: 'Converged',
      value: converged === null ? 'not seen' : figure(converged),
      note: converged === null ? '' : 'periods after the last boot',
    },
    {
      ...rootsTile(roots, ' at the end'),
      note: failovers.length > 0 ? `failovers: ${describeFailovers(failovers)}` : 'no failover',
    },
    ...batteryTiles(summary),
  ];
}

function batteryTiles({ scenario, energy }: Summary): Tile[] {
  if (!scenario.battery) return [];
  const { lifeDays = null, firstEmpty = null } = energy ?? {};
  const note = firstEmpty === null ? '' : `until that of node ${listed([firstEmpty])} is empty`;
  return [{ label: 'Battery life', value: figure(lifeDays, 'days'), note }];
}

/** The global error is taken within parts, so a network that has split needs this beside it. */
function splitTiles({ splitFraction, networkErrorUs }: Summary): Tile[] {
  if (!splitFraction || !networkErrorUs) return [];
  const note = `the network was split at ${percent(splitFraction)} of triggers`;
  return [{ label: 'Max across all parts', value: figure(networkErrorUs.max, 'µs'), note }];
}

function spreadTile(label: string, { mean, p99, max }: Spread): Tile {
  return {
    label,
    value: figure(mean, 'µs'),
    note: mean === null ? '' : `p99 ${figure(p99, 'µs')}, max ${figure(max, 'µs')}`,
  };
}
