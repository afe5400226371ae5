import { printable } from '../../base/words.ts';
import type { ComparedRow, Comparison } from '../../results/comparison.ts';
import { measuresIn } from '../../figures/measures.ts';
import { card, table } from '../charts/blocks.ts';
import { type Content, type Html, html } from '../charts/html.ts';
import {
  changeCell,
  conclusionOf,
  differenceName,
  figureColumns,
  letterOf,
  methodOf,
  detectableLines,
  noDifference,
  settingCell,
  troubleLines,
} from '../text/compare-text.ts';
import { rowName } from '../text/sweep-answer-text.ts';
import { overlaidRunCards } from './compare-run-cards.ts';
import { point, reportPage, type Verdict } from './page.ts';
import { readRun } from './read-run.ts';
import { comparisonCards } from './sweep-cards.ts';

const MAX_TABLES = 40;
const MAX_DIFFERENCES = 200;

/** For runs, it reads the errors over time from their folders. */
export async function comparePage(comparison: Comparison): Promise<string> {
  const { kind, folders, version } = comparison;
  const names = folders.map((folder, index) => `${letterOf(index)}: ${printable(folder)}`);
  const plots =
    kind === 'runs' ? overlaidRunCards(await Promise.all(folders.map(readRun)), names) : overlaidSweepCards(comparison);
  return reportPage({
    kind: 'compare',
    title: `${folders.length} ${kind} compared`,
    subtitle: names.join(' · '),
    verdict: verdictOf(comparison),
    body: [differencesCard(comparison), figuresCard(comparison), plots],
    footer: `Compared by floodlab ${version}. The figures and the p of each test are in compare.json.`,
  });
}

/** Never a pass: a test that finds no difference does not show that there is none. */
function verdictOf(comparison: Comparison): Verdict {
  const { keys, rows, notes } = comparison;
  const points = rows.flatMap((row) => {
    const at = keys.length > 0 ? `${rowName(keys, row.values)}, ` : '';
    const troubles = troubleLines(row).map((text) => point('plain', text));
    return [...findings(row), ...troubles].map(({ tone, text }) => point(tone, `${at}${text}`));
  });
  return {
    tone: comparison.worse ? 'bad' : 'plain',
    headline: conclusionOf(comparison),
    points: [
      ...notes.map((note) => point('plain', printable(note))),
      ...points.filter(({ tone }) => tone === 'bad'),
      ...points.filter(({ tone }) => tone !== 'bad'),
    ],
  };
}

function findings(row: ComparedRow): Verdict['points'] {
  return measuresIn([row]).flatMap((measure) => {
    const { changes, values } = row.figures[measure.column]!;
    return changes.flatMap((change, index) => {
      if (!change || !['better', 'worse', 'lost'].includes(change.verdict)) return [];
      const text = `${letterOf(index)}: ${measure.heading} ${changeCell(measure, change, values[0]?.mean ?? 0)}`;
      return point(change.verdict === 'better' ? 'good' : 'bad', text);
    });
  });
}

function differencesCard(comparison: Comparison): Html {
  const { folders, differences } = comparison;
  if (differences.length === 0) return card('What differs', noDifference(comparison), false);
  const head = ['', ...folders.map((_, index) => letterOf(index))];
  const rows = differences
    .slice(0, MAX_DIFFERENCES)
    .map((each) => [differenceName(comparison, each), ...each.values.map(settingCell)]);
  const note = 'In the scenarios, with their defaults filled in. An input file is shown as a hash of its contents.';
  return card('What differs', note, [table(head, rows, head.length), leftOut(differences.length - rows.length)]);
}

function figuresCard(comparison: Comparison): Html {
  const { keys, rows } = comparison;
  const tables = rows.slice(0, MAX_TABLES).map((row) => {
    const { label, groups } = figureColumns(row);
    const head = [keys.length > 0 ? rowName(keys, row.values) : '', ...groups.map(([own]) => own!.head)];
    const lines = label.cells.map((name, line) => [
      name.replace(/^ +/, '\u2003'),
      ...groups.map((columns) => columns.map(({ cells }, index) => figureCell(cells[line]!, index > 0))),
    ]);
    return [table(head, lines), detectableLines(row).map((line) => html`<p class="note">${line}.</p>`)];
  });
  return card('The figures', `Changes are against A. ${methodOf(comparison)}`, [
    tables,
    leftOut(rows.length - tables.length),
  ]);
}

/** A change stands under its figure, and either may break in two, so that two folders fit side by side on a phone. */
function figureCell(cell: string, isChange: boolean): Html {
  const text = cell.replace(/ (?![±A-Z]|n\.s|on |gained)/g, '\u00a0');
  const kind = /WORSE|LOST|✗/.test(cell) ? 'flag' : isChange && 'note';
  return html`<div class="${kind}" style="white-space:normal">${text}</div>`;
}

function leftOut(count: number): Content {
  return count > 0 && html`<p class="note">${count} more are in compare.json.</p>`;
}

/** Plots the sweeps as if they were one, with the folder as one more varied key. */
function overlaidSweepCards({ keys, rows }: Comparison): Content {
  const merged = rows.flatMap(({ values, outcomes, figures }) =>
    outcomes.flatMap((outcome, index) => {
      const own = Object.entries(figures).flatMap(([column, each]) =>
        each.values[index] ? [[column, each.values[index]]] : [],
      );
      return outcome ? { values: [...values, letterOf(index)], figures: Object.fromEntries(own) } : [];
    }),
  );
  return comparisonCards({ keys: [...keys, 'sweep'], rows: merged });
}
