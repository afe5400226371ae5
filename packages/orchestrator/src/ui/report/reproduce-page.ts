import { counted } from '../../base/words.ts';
import { card, type Tile, tiles } from '../charts/blocks.ts';
import { html } from '../charts/html.ts';
import { point, reportPage, scenarioCard, type Verdict } from './page.ts';
import { type Model, modelsOf, paperPeriods, rowOf, typicalError } from '../text/reproduce-cells.ts';
import { reproduceCards } from './reproduce-cards.ts';
import { studyVerdict, total } from './study-parts.ts';
import { figure, withDigits } from '../../base/format.ts';
import type { ReproduceResult } from '../../results/study-schemas.ts';

/** The protocol that the paper proposes. */
const SUBJECT = 'rdc-rmts';

export function reproducePage(result: ReproduceResult): string {
  const models = modelsOf(result);
  const rows = models.flatMap(({ accuracy, convergence, periods }) => [...accuracy, ...convergence, ...periods]);
  const notes = html`<ul class="notes">${result.notes.map((note) => html`<li>${note}</li>`)}</ul>`;
  return reportPage({
    kind: 'reproduce',
    title: 'Shi et al. (2020) beside floodlab',
    subtitle: `${counted(total(rows, 'planned'), 'run')}${result.quick ? ' · a small sample (--quick)' : ''} · DOI 10.1109/TCYB.2020.2987758`,
    verdict: studyVerdict(result, rows, verdictOf(result, models)),
    body: [
      tiles(headlineFigures(models)),
      reproduceCards(result),
      card('Method', '', notes),
      scenarioCard(models.at(-1)!.scenario),
    ],
    footer: `Run by floodlab ${result.version}. The figures are in reproduce.json.`,
  });
}

/** Gives ratios instead of a pass or a fail, since the paper states no tolerance. A much smaller error is a miss too. */
function verdictOf({ accuracy, calibrated }: ReproduceResult, models: Model[]): Verdict {
  const spans = models.flatMap(({ name, accuracy: rows }) => {
    const ratios = rows.flatMap((row) => {
      const [ours, paper] = [typicalError(row), row.globalErrorUs.paper];
      return paper && ours !== null ? ours / paper.mean : [];
    });
    return ratios.length > 0
      ? `${withDigits(Math.min(...ratios), 2)} to ${withDigits(Math.max(...ratios), 2)} times the paper’s in the ${name} model`
      : [];
  });
  const points = accuracy.flatMap(({ protocol, globalErrorUs: { paper } }) => {
    const ours = models.flatMap(({ name, accuracy: rows }) => {
      const row = rowOf(rows, protocol);
      const fitted = name === 'calibrated' && calibrated?.fitted.global.includes(protocol) ? ' (fitted)' : '';
      return row && typicalError(row) !== null ? `${figure(typicalError(row), 'µs')} ${name}${fitted}` : [];
    });
    if (!paper || ours.length === 0) return [];
    return point('plain', `${protocol}: ${ours.join(', ')}, and ${figure(paper.mean, 'µs')} in the paper`);
  });
  const headline = spans.length > 0 ? `Mean global errors are ${spans.join(', and ')}` : 'No global error was measured';
  return { tone: 'plain', headline, points };
}

/** The calibrated model's figures if there is one, each with the ideal model's and the paper's under it. */
function headlineFigures(models: Model[]): Tile[] {
  const found = models.toReversed().flatMap(({ name, accuracy, convergence }) => {
    const [errors, periods] = [rowOf(accuracy, SUBJECT), rowOf(convergence, SUBJECT)];
    return errors && periods ? { name, errors, periods } : [];
  });
  const [first, ...others] = found;
  if (!first) return [];
  const tile = (
    label: string,
    unit: string,
    of: (model: (typeof found)[number]) => number | null,
    paper: string | null,
  ): Tile => ({
    label: `${SUBJECT}, ${first.name}: ${label}`,
    value: figure(of(first), unit),
    note: [
      ...others.map((other) => `${figure(of(other), unit)} ${other.name}`),
      ...(paper ? [`${paper} in the paper`] : []),
    ].join(', '),
  });
  const [global, local] = [first.errors.globalErrorUs.paper, first.errors.localErrorUs.paper];
  return [
    tile('mean global error', 'µs', ({ errors }) => typicalError(errors), global && figure(global.mean, 'µs')),
    tile('max global error', 'µs', ({ errors }) => errors.globalErrorUs.ours.max, global && figure(global.max, 'µs')),
    tile(
      'mean local error',
      'µs',
      ({ errors }) => errors.localErrorUs.ours.mean,
      local && `${local.low} to ${local.high} µs`,
    ),
    tile(
      'median convergence',
      'periods',
      ({ periods }) => periods.ours.median,
      first.periods.paper && paperPeriods(first.periods.paper),
    ),
  ];
}
