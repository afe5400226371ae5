// A comparison in words, for the terminal and the report alike.
import { counted, listed, printable } from '../../base/words.ts';
import type { Change, ComparedRow, Comparison, Difference } from '../../results/comparison.ts';
import { measuresIn } from '../../figures/measures.ts';
import { headingOf, MISSING, measureCell, troubleCell } from './cells.ts';
import { type Column, fittedTables, wrapped } from './fit.ts';
import { rowName } from './sweep-answer-text.ts';
import { markOf } from './sweep-text.ts';
import { figure, percent, percentChange, withDigits } from '../../base/format.ts';
import type { Measure } from '../../figures/kinds/figure.ts';

const MAX_DIFFERENCES = 30;

const VERDICTS: Record<Change['verdict'], string> = {
  same: 'same',
  'within-scatter': 'n.s.',
  better: 'BETTER',
  worse: 'WORSE',
  lost: 'LOST',
  gained: 'gained',
  'less-measured': 'on less data',
  unknown: '',
};

const METHODS = {
  runs:
    'Single runs cannot tell whether a difference is significant. ' +
    'For that, give each scenario to floodlab sweep, and compare the sweeps.',
  sweeps:
    'Figures are means over seeds, with their 95% interval. Better and worse are significant: ' +
    'p < 0.05 by a t-test, paired where the seeds are the same, with Holm’s adjustment for the number of tests. ' +
    'n.s. means not significant, which is not the same as equal. A change of the size that could have been missed ' +
    'is found in 80% of tries with this many seeds, and a smaller one less often.',
};

export function compareText(comparison: Comparison): string {
  const { folders, differences, keys, rows, notes } = comparison;
  const more = differences.length - MAX_DIFFERENCES;
  const differs = differences.slice(0, MAX_DIFFERENCES).map((each) => {
    const values = each.values.map((value, index) => `${letterOf(index)} ${settingCell(value)}`);
    return wrapped(`${differenceName(comparison, each)}: ${values.join(', ')}`, '  ', '    ');
  });
  const blocks = [
    folders.map((folder, index) => wrapped(printable(folder), `${letterOf(index)}  `, '   ')).join(''),
    differs.length > 0
      ? `What differs\n${differs.join('')}${more > 0 ? `  and ${more} more: see compare.json\n` : ''}`
      : wrapped(noDifference(comparison)),
    ...rows.map((row) => {
      const { label, groups } = figureColumns(row);
      const troubles = [...troubleLines(row), ...detectableLines(row)].map((line) => wrapped(line, '  ', '    '));
      const title = keys.length > 0 ? wrapped(rowName(keys, row.values)) : '';
      return `${title}${fittedTables([label], groups)}${troubles.join('')}`;
    }),
    wrapped(methodOf(comparison)),
    [...notes.map(printable), `${conclusionOf(comparison)}.`].map((line) => wrapped(line)).join(''),
  ];
  return blocks.join('\n');
}

export function letterOf(index: number): string {
  return String.fromCharCode(65 + index);
}

export function settingCell(value: string | null): string {
  return value === null ? 'not set' : printable(value);
}

export function differenceName({ keys, rows }: Comparison, difference: Difference): string {
  const names = difference.rows?.map((index) => rowName(keys, rows[index]!.values));
  return `${printable(difference.key)}${names ? ` (at ${listed(names, 2)})` : ''}`;
}

export function noDifference({ notes }: Comparison): string {
  return notes.length > 0
    ? 'The settings that are known for both are the same.'
    : 'The scenarios and input files are the same.';
}

export function methodOf(comparison: Comparison): string {
  const verdicts = new Set(changesOf(comparison).map(({ verdict }) => verdict));
  return [
    METHODS[comparison.kind],
    (verdicts.has('lost') || verdicts.has('gained')) &&
      'Lost or gained: on one side, more runs lack the figure, for example because they never converged.',
    verdicts.has('less-measured') && 'On less data: less was measured than in A, so a smaller error is no gain.',
  ]
    .filter(Boolean)
    .join(' ');
}

function changesOf({ rows }: Comparison): Change[] {
  return rows.flatMap(({ figures }) =>
    Object.values(figures).flatMap(({ changes }) => changes.filter((each) => !!each)),
  );
}

export function conclusionOf(comparison: Comparison): string {
  const changes = changesOf(comparison);
  const count = (verdict: Change['verdict']): number => changes.filter((each) => each.verdict === verdict).length;
  const [worse, better, lost, gained] = [count('worse'), count('better'), count('lost'), count('gained')];
  const lessMeasured = count('less-measured');
  const known = changes.filter(({ verdict, difference }) => verdict !== 'unknown' || difference !== null);
  const found = [
    worse + better > 0 && `Significant: ${counted(worse, 'figure')} worse than in A, ${better} better`,
    known.length === 0 && 'No figure could be compared',
    known.length > 0 && count('same') === known.length && 'Every figure that could be compared is the same',
    !changes.some(({ test }) => test) && 'With one seed, a difference cannot be told from chance',
  ].find(Boolean);
  return [
    found || (lessMeasured > 0 ? 'No figure is better or worse' : 'No tested difference is significant'),
    lessMeasured > 0 && `${counted(lessMeasured, 'error')} smaller where less was measured`,
    lost > 0 && `${counted(lost, 'figure')} lost`,
    gained > 0 && `${counted(gained, 'figure')} gained`,
    ...new Set(comparison.rows.flatMap(setbackLines)),
  ]
    .filter(Boolean)
    .join('; ');
}

function setbackLines({ setbacks }: ComparedRow): string[] {
  return setbacks.flatMap((texts, index) => texts.map((text) => `in ${letterOf(index)} ${text}`));
}

/** For each folder, the size of change that the test could have missed, in each figure with no significant difference. */
export function detectableLines(row: ComparedRow): string[] {
  return row.outcomes.flatMap((_, index) => {
    const sizes = measuresIn([row]).flatMap((measure) => {
      const { changes, values } = row.figures[measure.column]!;
      const size = changes[index]?.detectable;
      return size ? `${sizeText(measure, size, values[0]?.mean ?? 0)} in ${measure.heading.toLowerCase()}` : [];
    });
    return sizes.length > 0 ? `${letterOf(index)}: could have missed a change of ${sizes.join(', ')}` : [];
  });
}

export function troubleLines({ outcomes }: ComparedRow): string[] {
  return outcomes.flatMap((outcome, index) => {
    const [share, base] = [outcome?.measuredFraction ?? 1, outcomes[0]?.measuredFraction ?? null];
    const less =
      base !== null && share < base && `${percent(share)} of readings measured, against ${percent(base)} in A`;
    const trouble = [outcome && troubleCell(outcome.runs), less].filter(Boolean).join('; ');
    return trouble ? `${letterOf(index)}: ${trouble}` : [];
  });
}

/** A line for each figure, and a group of columns for each folder. */
export function figureColumns(row: ComparedRow): { label: Column; groups: Column[][] } {
  const several = row.outcomes.some((outcome) => outcome && outcome.runs.planned > 1);
  const lines = measuresIn([row]).flatMap((measure) => {
    const parts = several && measure.shown.includes('worst') ? (['mean', 'worst'] as const) : (['mean'] as const);
    return parts.map((part) => ({ measure, part, ...row.figures[measure.column]! }));
  });
  const judged = row.outcomes.some((outcome) => outcome && markOf(outcome));
  const column = (head: string, cells: string[], last: string): Column => ({
    head,
    cells: judged ? [...cells, last] : cells,
  });
  const names = lines.map(({ measure, part }) => (part === 'worst' ? '  worst seed' : headingOf(measure)));
  const groups = row.outcomes.map((outcome, index) => {
    const values = lines.map(({ measure, part, values }) => measureCell(measure, values[index], part));
    const own = column(letterOf(index), values, (outcome && markOf(outcome)) || MISSING);
    if (index === 0) return [own];
    const changes = lines.map(({ measure, part, changes, values }) =>
      part === 'mean' ? changeCell(measure, changes[index]!, values[0]?.mean ?? 0) : '',
    );
    return [own, column('against A', changes, '')];
  });
  return { label: column('', names, 'Expectations'), groups };
}

export function changeCell(measure: Measure, { difference, verdict }: Change, base: number): string {
  if (difference === null || verdict === 'same') return VERDICTS[verdict];
  return `${difference < 0 ? '-' : '+'}${sizeText(measure, Math.abs(difference), base)} ${VERDICTS[verdict]}`.trimEnd();
}

/** In percent of A's figure. A share's change is in percentage points. If A's figure is 0, it is in the figure's unit. */
function sizeText({ unit }: Measure, size: number, base: number): string {
  if (unit === 'share') return `${withDigits(100 * size, 2)} pt`;
  return base > 0 ? percentChange(size / base) : figure(Number(size.toPrecision(2)), unit);
}
