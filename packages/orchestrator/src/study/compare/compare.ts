import { mean } from 'simple-statistics';
import { InputError } from '../../base/errors.ts';
import { significant } from '../../base/numbers.ts';
import { VERSION } from '../../base/package-files.ts';
import { listed, printable } from '../../base/words.ts';
import type { Change, ComparedRow, Comparison, Difference } from '../../results/comparison.ts';
import { measuresIn } from '../../figures/measures.ts';
import type { OverSeeds } from '../../results/studies.ts';
import { measuredLess } from './coverage.ts';
import { isForTheWorse } from './doubt.ts';
import { detectableChange } from './power.ts';
import type { Side, SideRow } from './read-side.ts';
import { holm, pairedTest, type TTest, welchTest } from './significance.ts';
import type { Measure } from '../../figures/kinds/figure.ts';
import { NOT_RECORDED } from '../flat-scenario.ts';

/** The chance that a whole comparison calls anything better or worse by luck alone. */
const ALPHA = 0.05;

/** One combination of values, with each side's row for it. */
interface Match {
  values: string[];
  rows: (SideRow | undefined)[];
}

/** A figure of one side against the first. */
interface Contrast {
  change: Change;
  measure: Measure;
  tTest?: TTest;
  /** The figure is an error, and this side measured fewer readings than the first. */
  lessMeasured: boolean;
}

/** Sets each side against the first. */
export function compare(sides: Side[]): Comparison {
  const first = sides[0]!;
  const other = sides.find(({ kind }) => kind !== first.kind);
  if (other)
    throw new InputError(`${first.folder} is a ${first.kind} and ${other.folder} is a ${other.kind}. Compare one kind`);
  const { keys, matches } = matchRows(sides);
  const compared = matches.map(compareRows);
  const [rows, contrasts] = [compared.map(({ row }) => row), compared.flatMap((each) => each.contrasts)];
  judge(contrasts);
  return {
    format: 1,
    version: VERSION,
    kind: `${first.kind}s`,
    folders: sides.map(({ folder }) => folder),
    differences: differencesOf(sides, matches).filter((each) => isKnownOfLogs(each, sides)),
    keys,
    rows,
    worse:
      contrasts.some(({ change }) => change.verdict === 'worse' || change.verdict === 'lost') ||
      rows.some(({ setbacks }) => setbacks.flat().length > 0),
    notes: sides.flatMap((side, index) => notesOn(side, index, matches)),
  };
}

/** Rows match by their values. A sweep that varies nothing is compared with every row. */
function matchRows(sides: Side[]): { keys: string[]; matches: Match[] } {
  if (sides.every(({ rows }) => rows.length === 1))
    return { keys: [], matches: [{ values: [], rows: sides.map(({ rows }) => rows[0]) }] };
  const varied = sides.filter(({ keys }) => keys.length > 0);
  const { keys, folder } = varied[0] ?? sides[0]!;
  const matches = new Map<string, Match>();
  for (const side of varied) {
    if (side.keys.toSorted().join() !== keys.toSorted().join())
      throw new InputError(
        `${folder} varies ${listed(keys)} and ${side.folder} varies ${listed(side.keys)}: no rows match`,
      );
    for (const row of side.rows) {
      const values = keys.map((key) => row.values[side.keys.indexOf(key)]!);
      const name = JSON.stringify(values);
      const match = matches.get(name) ?? {
        values,
        rows: sides.map((each) => (each.keys[0] ? undefined : each.rows[0])),
      };
      match.rows[sides.indexOf(side)] = row;
      matches.set(name, match);
    }
  }
  const all = [...matches.values()];
  const apart = sides.find((_, index) => !all.some(({ rows }) => rows[0] && rows[index]));
  if (apart) throw new InputError(`${sides[0]!.folder} and ${apart.folder} have no value of ${listed(keys)} in common`);
  return { keys, matches: all };
}

/** Nodes that are dead, deaf or alone lower the errors, and also save power. */
const FLATTERED_BY_LESS = new Set(['µs', 'mW', 'days']);

function compareRows({ values, rows }: Match): { row: ComparedRow; contrasts: Contrast[] } {
  const [first, ...others] = rows;
  const less = others.map((row) => Boolean(first && row && measuredLess(first, row)));
  const contrasts: Contrast[] = [];
  const figures = measuresIn(rows.filter((row) => row !== undefined)).map((measure) => {
    const all = rows.map((row) => row?.figures[measure.column] ?? null);
    const own = all.slice(1).map((each, index) => ({
      ...changeOf(all[0]!, each),
      measure,
      lessMeasured: FLATTERED_BY_LESS.has(measure.unit) && less[index]!,
    }));
    contrasts.push(...own);
    return [measure.column, { values: all, changes: [null, ...own.map(({ change }) => change)] }];
  });
  const outcomes = rows.map((row) =>
    row ? { runs: row.runs, met: row.met, measuredFraction: row.measuredFraction } : null,
  );
  const setbacks = rows.map((row) => setbacksOf(first, row));
  return { row: { values, outcomes, setbacks, figures: Object.fromEntries(figures) }, contrasts };
}

/** What is worse in `row` although no mean shows it, in words that can follow "in B". */
function setbacksOf(first: SideRow | undefined, row: SideRow | undefined): string[] {
  if (!first) return [];
  if (!row) return ['a combination is missing'];
  const grew = (count: (each: SideRow) => number): boolean =>
    count(row) / row.runs.planned > count(first) / first.runs.planned;
  const missed = Object.keys(row.misses).filter((name) => grew(({ misses }) => misses[name] ?? 0));
  return [
    grew(({ runs }) => runs.failed + runs.unmet - runs.unjudged) && 'more runs broke or missed an expectation',
    grew(({ runs }) => runs.unjudged) && 'more runs were not judged',
    grew(({ runs }) => runs.planned - runs.finished) && 'fewer runs came to their end',
    ...missed.map((name) => `${printable(name)} is met in fewer runs`),
  ].filter((text) => text !== false);
}

/** A tested change is `within-scatter` until `judge` has seen all tests. */
function changeOf(before: OverSeeds | null, after: OverSeeds | null): Pick<Contrast, 'change' | 'tTest'> {
  const untested = (verdict: Change['verdict'], difference: number | null = null): { change: Change } => ({
    change: { difference, test: null, p: null, verdict },
  });
  const [ofA, ofB] = [before?.bySeed ?? {}, after?.bySeed ?? {}];
  const [a, b] = [valuesOf(ofA), valuesOf(ofB)];
  const [runsA, runsB] = [Object.keys(ofA).length, Object.keys(ofB).length];
  if (runsA === 0 || runsB === 0) return untested('unknown');
  // A run that lacks the figure went badly, so leaving out more of them on one side would bias the test.
  const gain = b.length / runsB - a.length / runsA;
  if (gain !== 0) return untested(gain < 0 ? 'lost' : 'gained');
  if (a.length === 0) return untested('unknown');
  const partners = Object.entries(ofA).flatMap(([seed, value]) => (value === null ? [] : (ofB[Number(seed)] ?? [])));
  const pairs = partners.length === a.length && a.length === b.length ? partners : undefined;
  const difference = Number((mean(b) - mean(a)).toFixed(9));
  const same = pairs?.every((value, index) => value === a[index]);
  if (Math.min(a.length, b.length) < 2) return untested(same ? 'same' : 'unknown', difference);
  const tTest = pairs ? pairedTest(a, pairs) : welchTest(a, b);
  const verdict = same ? 'same' : 'within-scatter';
  return { change: { difference, test: pairs ? 'paired' : 'welch', p: tTest.p, verdict }, tTest };
}

function valuesOf(bySeed: OverSeeds['bySeed']): number[] {
  return Object.values(bySeed).filter((value) => value !== null);
}

function judge(contrasts: Contrast[]): void {
  const tested = contrasts.filter(({ tTest }) => tTest);
  for (const [index, p] of holm(tested.map(({ change }) => change.p!)).entries()) {
    const { change, measure, tTest } = tested[index]!;
    change.p = p;
    if (p < ALPHA) change.verdict = isForTheWorse(measure, change) ? 'worse' : 'better';
    // A change in one figure alone must pass the first of Holm's levels.
    else if (change.verdict !== 'same')
      change.detectable = significant(detectableChange(tTest!, ALPHA / tested.length));
  }
  for (const { change, measure, lessMeasured } of contrasts) {
    const gain = (change.difference ?? 0) * (measure.moreIsBetter ? 1 : -1);
    const looksBetter = change.verdict === 'better' || (change.verdict === 'unknown' && gain > 0);
    if (lessMeasured && looksBetter) change.verdict = 'less-measured';
  }
}

function differencesOf(sides: Side[], matches: Match[]): Difference[] {
  const known = sides.every(({ hasSettings }) => hasSettings);
  const general = differing(sides.map(({ facts, commandLine }) => (known ? facts : { ...commandLine, ...facts })));
  if (!known) return general;
  const found = new Map<string, Required<Difference>>();
  for (const [index, { rows }] of matches.entries()) {
    for (const difference of differing(rows.map((row) => row?.settings))) {
      const name = JSON.stringify(difference);
      if (!found.get(name)?.rows.push(index)) found.set(name, { ...difference, rows: [index] });
    }
  }
  const own = [...found.values()].map(({ rows, ...rest }) => (rows.length < matches.length ? { ...rest, rows } : rest));
  return [...own, ...general];
}

/** A setting that a log lacks is unknown, which is no difference. Expectations are the user's, and are always known. */
function isKnownOfLogs({ key, values }: Difference, sides: Side[]): boolean {
  const known = values.filter((value, index) => value !== null || !sides[index]!.isLog);
  return key.startsWith('expect.') || new Set(known).size > 1;
}

function differing(all: (Record<string, string | null> | undefined)[]): Difference[] {
  const present = all.filter((each) => each !== undefined);
  return [...new Set(present.flatMap((each) => Object.keys(each)))]
    .filter((key) => new Set(present.map((each) => each[key] ?? null)).size > 1)
    .map((key) => ({ key, values: all.map((each) => each?.[key] ?? null) }));
}

function notesOn({ folder, complete, hasSettings, isLog, rows }: Side, index: number, matches: Match[]): string[] {
  const lacking = matches.filter((match) => !match.rows[index]).length;
  return [
    !complete && `${folder} was cut short, and its figures cover only what was done.`,
    isLog === true && `${folder} is a testbed's log. Figures and settings that a log cannot tell are not compared.`,
    !hasSettings && `${folder} did not record its scenario or input files, so only the command lines are compared.`,
    rows.some(({ settings }) => Object.values(settings).includes(NOT_RECORDED)) &&
      `${folder} has no copy of an input file, which may therefore differ.`,
    rows.some(({ runs, measuredFraction }) => runs.finished > 0 && measuredFraction === null) &&
      `${folder} is from a release that did not record how much was measured, and counted a node that was alone as synced.`,
    lacking > 0 && `${folder} lacks ${lacking} of the ${matches.length} combinations.`,
  ].filter((note) => note !== false);
}
