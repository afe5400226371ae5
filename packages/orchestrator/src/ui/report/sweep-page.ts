import { headingOf, measureCell, troubleCell } from '../text/cells.ts';
import { MEASURES } from '../../figures/measures.ts';
import type { SweepResult, SweepRow } from '../../results/studies.ts';
import { answerLines, narrowPasses, rowName } from '../text/sweep-answer-text.ts';
import {
  markOf,
  marksLegend,
  missLines,
  partialFailovers,
  sectionsOf,
  WELL_SYNCED,
  worstName,
} from '../text/sweep-text.ts';
import { counted, printable } from '../../base/words.ts';
import { card, type Tile, table, tiles } from '../charts/blocks.ts';
import { type Content, type Html, html } from '../charts/html.ts';
import { point, reportPage, type Verdict } from './page.ts';
import { studyVerdict, total, troubleOf } from './study-parts.ts';
import { leftOut } from './sweep-cards.ts';
import { sweepPlots } from './sweep-limit-cards.ts';
import { figure, percent } from '../../base/format.ts';

const MAX_TABLE_ROWS = 500;

export function sweepPage(sweep: SweepResult): string {
  const { source, set, keys, seeds, rows } = sweep;
  return reportPage({
    kind: 'sweep',
    title: printable(keys.length > 0 ? `${source} by ${keys.join(', ')}` : source),
    subtitle: [
      counted(rows.length, 'combination'),
      `${counted(seeds.length, 'seed')} from ${seeds[0]}`,
      ...set.map(printable),
    ].join(' · '),
    verdict: answered(sweep, studyVerdict(sweep, rows, verdictOf(sweep))),
    body: [narrowCard(sweep), tiles(headlineFigures(sweep)), sweepPlots(sweep), tableCard(sweep), worstCard(sweep)],
    footer: `Run by floodlab ${sweep.version}. The figures are in sweep.json and sweep.csv, and each run is in runs.csv.`,
  });
}

/** Some values are meant to miss, so the answer leads. Only a sweep that was cut short, or broke and has no pass, says that first. */
function answered(sweep: SweepResult, ofRuns: Verdict): Verdict {
  const [headline, cheapest] = answerLines(sweep);
  if (!headline) return ofRuns;
  const [hasPass, hasBroken] = [sweep.answer!.passed.length > 0, sweep.failures.length > 0];
  const points = [...(cheapest ? [point('good', cheapest)] : []), ...ofRuns.points];
  if (!sweep.complete || (hasBroken && !hasPass))
    return { ...ofRuns, points: [point(hasPass ? 'good' : 'bad', headline), ...points] };
  return { tone: !hasPass ? 'bad' : hasBroken ? 'plain' : 'good', headline, points };
}

function narrowCard(sweep: SweepResult): Content {
  const passes = narrowPasses(sweep).map(
    ({ text, command }) => html`<p class="note">${text}</p>${command && html`<pre>${printable(command)}</pre>`}`,
  );
  return passes.length > 0 && card('Narrow passes', '', passes);
}

function verdictOf(sweep: SweepResult): Verdict {
  const { keys, rows, warnings } = sweep;
  const points = [
    ...warnings.map((text) => point('plain', `Warning: ${text}`)),
    ...rows.flatMap((row) => {
      const { values, runs, syncedFraction } = row;
      const name = keys.length > 0 ? `${rowName(keys, values)}: ` : '';
      const troubles = [
        runs.unmet + runs.unconverged + runs.rootless > 0 && troubleCell(runs),
        partialFailovers(row),
        (syncedFraction ?? 1) < WELL_SYNCED &&
          `only ${percent(syncedFraction)} synced, and its errors leave out the rest`,
      ].filter(Boolean);
      const text = `${name}${[troubles.join('; '), ...missLines(sweep, row).map(({ text }) => text)].join('. ')}`;
      return troubles.length > 0 ? point(runs.unmet > 0 ? 'bad' : 'plain', text) : [];
    }),
  ];
  const all = counted(total(rows, 'planned'), 'run');
  const [unjudged, unconverged] = [total(rows, 'unjudged'), total(rows, 'unconverged')];
  const missed = total(rows, 'unmet') - unjudged;
  if (missed > 0) return { tone: 'bad', headline: `Failed: ${figure(missed)} of ${all} missed an expectation`, points };
  if (unjudged > 0)
    return { tone: 'bad', headline: `Not judged: ${figure(unjudged)} of ${all} gave too little evidence`, points };
  if (rows.every(({ met }) => met)) return { tone: 'good', headline: `Passed: ${all} met every expectation`, points };
  const rootless = total(rows, 'rootless');
  const troubles = [
    unconverged > 0 && `${figure(unconverged)} never converged`,
    rootless > 0 && `${figure(rootless)} left a part without a new root`,
  ].filter(Boolean);
  const but = troubles.length > 0 ? `, of which ${troubles.join(' and ')}` : '';
  return { tone: 'plain', headline: `Finished ${all}${but}`, points };
}

function headlineFigures({ keys, rows }: SweepResult): Tile[] {
  const ranked = rows
    .filter((row) => row.meanGlobalErrorUs.mean !== null)
    .sort((a, b) => a.meanGlobalErrorUs.mean! - b.meanGlobalErrorUs.mean!);
  // An error is low also where few nodes were synced, so the share goes with it.
  const tile = (label: string, row: SweepRow | undefined): Tile => ({
    label,
    value: row ? measureCell(MEASURES[0]!, row.figures.mean_global_us, 'mean') : figure(null),
    note: row && `${rowName(keys, row.values)}; ${percent(row.syncedFraction)} synced`,
  });
  return [
    ...(rows.length > 1
      ? [tile('Least mean global error', ranked[0]), tile('Greatest mean global error', ranked.at(-1))]
      : [tile('Mean global error', ranked[0])]),
    {
      label: 'Converged',
      value: `${figure(total(rows, 'finished') - total(rows, 'unconverged'))} of ${figure(total(rows, 'finished'))}`,
      note: 'finished runs',
    },
    ...failoverTile(rows),
  ];
}

function failoverTile(rows: SweepRow[]): Tile[] {
  const waitsS = rows.flatMap(({ figures }) => Object.values(figures.failover_s?.bySeed ?? {}));
  if (waitsS.length === 0) return [];
  const [label, rootless] = ['Slowest failover', total(rows, 'rootless')];
  if (rootless > 0) return [{ label, value: 'no new root', note: `in ${counted(rootless, 'run')}` }];
  const slowestS = waitsS.reduce((most, each) => Math.max(most!, each!));
  return [{ label, value: figure(slowestS, 's'), note: `of ${counted(waitsS.length, 'run')} that lost a root` }];
}

function worstCard(sweep: SweepResult): Content {
  if (!sweep.worst) return false;
  const command = html`<pre>${printable(sweep.worst.command)}</pre>`;
  return card('The worst run', `This repeats it: ${worstName(sweep)}.`, command);
}

function tableCard({ keys, rows }: SweepResult): Html {
  const shown = rows.slice(0, MAX_TABLE_ROWS);
  const marked = rows.some(markOf);
  const labels = [...(marked ? ['Met'] : []), ...keys.map(printable)];
  const tables = sectionsOf(rows).map((measures, section, { length }) => {
    const isLast = section === length - 1;
    const heads = measures.flatMap((measure) =>
      measure.shown.map((part, index) => (index > 0 ? `Its ${part}` : headingOf(measure))),
    );
    const cells = shown.map((row) => [
      ...(marked ? [markOf(row)] : []),
      ...row.values.map(printable),
      ...measures.flatMap((measure) =>
        measure.shown.map((part) => measureCell(measure, row.figures[measure.column], part)),
      ),
      isLast && troubleOf(row.runs),
    ]);
    return table([...labels, ...heads, ''], cells, labels.length);
  });
  const note = [
    '± is the 95% interval over seeds. Max and synced are the worst of any seed. A dash: not measured in some run. ',
    marksLegend(rows),
  ];
  return card('The figures', note, [tables, leftOut(rows.length - shown.length)]);
}
