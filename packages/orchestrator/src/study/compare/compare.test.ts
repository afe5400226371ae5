import { RandomStream } from '@floodlab/node-agent';
import { expect, test } from 'vitest';
import { compareText, conclusionOf } from '../../ui/text/compare-text.ts';
import { compare } from './compare.ts';
import { doubtAbout } from './doubt.ts';
import { detectableChange } from './power.ts';

/** A sweep of one figure. `rows` gives each value of `key` its figures by seed. */
function sweep(
  rows,
  {
    column = 'mean_global_us',
    key = 'k',
    firstSeed = 1,
    unmet = 0,
    shares = {} as Record<string, number>,
    row = {},
  } = {},
) {
  const overSeeds = (figures) => ({
    mean: figures.reduce((sum, each) => sum + each, 0) / figures.length,
    ci95: null,
    bySeed: Object.fromEntries(figures.map((each, index) => [firstSeed + index, each])),
  });
  const rowOf = ([value, figures]) => ({
    values: key ? [value] : [],
    runs: { planned: figures.length, finished: figures.length, failed: 0, unmet, unjudged: 0 },
    settings: {},
    misses: {},
    measuredFraction: shares.measured ?? null,
    splitFraction: shares.split ?? null,
    figures: Object.fromEntries([
      [column, overSeeds(figures)],
      ...(shares.synced ? [['synced_fraction', overSeeds(figures.map(() => shares.synced))]] : []),
    ]),
    ...row,
  });
  const about = { kind: 'sweep', folder: 'f', complete: true, facts: {}, hasSettings: true };
  return { ...about, keys: key ? [key] : [], rows: Object.entries(rows).map(rowOf) };
}

const changes = (...sides) => compare(sides).rows.map(({ figures }) => Object.values(figures)[0].changes[1]);

// The differences have a mean of 2 and a standard error of 1/√6: t is 4.9, where 3 degrees of freedom need 3.18.
const [before, after] = [
  [10, 20, 30, 40],
  [11, 22, 32, 43],
];

test('the same seeds are paired, which shows what the scatter between seeds would hide', () => {
  expect(changes(sweep({ x: before }), sweep({ x: after }))).toMatchObject([
    { test: 'paired', verdict: 'worse', difference: 2 },
  ]);
  expect(changes(sweep({ x: before }), sweep({ x: after }, { firstSeed: 2 }))).toMatchObject([
    { test: 'welch', verdict: 'within-scatter' },
  ]);
});

test('less error is better, and so is more in sync', () => {
  expect(changes(sweep({ x: after }), sweep({ x: before }))[0].verdict).toBe('better');
  const share = { column: 'synced_fraction' };
  expect(changes(sweep({ x: after }, share), sweep({ x: before }, share))[0].verdict).toBe('worse');
});

test('a p of 0.016 is not enough in one of four tests', () => {
  const others = { b: before, c: before, d: before };
  const found = changes(sweep({ a: before, ...others }), sweep({ a: after, ...others }));
  expect(found.map(({ verdict }) => verdict)).toEqual(['within-scatter', 'same', 'same', 'same']);
});

test('a side is not judged by its runs that went well', () => {
  const sides = [sweep({ x: before }), sweep({ x: [1, 1, 1, null] })];
  expect(changes(...sides)).toEqual([{ verdict: 'lost', difference: null, test: null, p: null }]);
  expect(conclusionOf(compare(sides))).toContain('1 figure lost');
  expect(changes(...sides.toReversed())[0].verdict).toBe('gained');
});

test('missed expectations are told even where no mean differs', () => {
  const comparison = compare([sweep({ x: before }), sweep({ x: before }, { unmet: 1 })]);
  expect(conclusionOf(comparison)).toContain('in B more runs broke or missed an expectation');
});

test('rows meet by their values, and a sweep that varies nothing meets them all', () => {
  const verdicts = (...sides) => changes(...sides).map(({ verdict }) => verdict);
  const varied = sweep({ x: before, y: after });
  expect(verdicts(varied, sweep({ z: before, y: after }))).toEqual(['unknown', 'same', 'unknown']);
  expect(verdicts(sweep({ all: before }, { key: '' }), varied)).toEqual(['same', 'worse']);
  expect(() => compare([varied, sweep({ z: before })])).toThrow('no value of k in common');
  expect(() => compare([varied, sweep({ x: before }, { key: 'other' })])).toThrow('no rows match');
});

const SMALLER = [1, 11, 21, 31.1];
const WHOLE = { measured: 1, synced: 1, split: 0 };
const lasting = (duration) => ({ settings: { duration, 'measure.warmup': '5m' } });
const KILL = { settings: { 'events.0.kill': '3' } };

test.for([
  ['all was measured', 'better', { shares: WHOLE }, { shares: WHOLE }],
  ['nodes are dead', 'less-measured', { shares: WHOLE }, { shares: { ...WHOLE, measured: 0.9 } }],
  ['fewer are dead', 'better', { shares: { measured: 0.8 } }, { shares: { measured: 0.9 } }],
  ['fewer are synced', 'less-measured', { shares: WHOLE }, { shares: { synced: 0.9 } }],
  ['it split', 'less-measured', { shares: WHOLE }, { shares: { ...WHOLE, split: 0.5 } }],
  ['runs broke', 'less-measured', {}, { row: { runs: { planned: 5, finished: 4, failed: 1, unmet: 0 } } }],
  ['it is shorter', 'less-measured', { row: lasting('1h') }, { row: lasting('10m') }],
  ['an older folder has other faults', 'less-measured', { shares: WHOLE }, { row: KILL }],
  ['an older folder has the same faults', 'better', { row: KILL }, { row: KILL }],
] as const)('where %s, a smaller error is %s', ([, verdict, first, second]) => {
  expect(changes(sweep({ x: before }, first), sweep({ x: SMALLER }, second))[0].verdict).toBe(verdict);
});

test('a greater error is worse, however little was measured', () => {
  const sides = [sweep({ x: SMALLER }, { shares: WHOLE }), sweep({ x: before }, { shares: { measured: 0.5 } })];
  expect(changes(...sides)[0].verdict).toBe('worse');
});

test('a comparison is worse for a figure, a lost figure, an expectation or a missing row, and not for a gain', () => {
  const missing = (misses) => sweep({ x: before }, { unmet: 4, row: { misses } });
  for (const sides of [
    [sweep({ x: before }), sweep({ x: after })],
    [sweep({ x: before }), sweep({ x: [10, 20, 30, null] })],
    [missing({ roots: 4, invariants: 0 }), missing({ roots: 4, invariants: 1 })],
    [sweep({ x: before, y: before }), sweep({ x: before })],
    [
      sweep({ x: before }),
      sweep({ x: before }, { row: { runs: { planned: 4, finished: 4, failed: 0, unmet: 1, unjudged: 1 } } }),
    ],
  ])
    expect([compare(sides).worse, compare(sides.toReversed()).worse]).toEqual([true, false]);
});

test('a figure that more runs lack is lost, also where the first side lacks some', () => {
  const sides = [sweep({ x: [10, 20, 30, null] }), sweep({ x: [10, null, null, null] })];
  expect([changes(...sides)[0].verdict, changes(...sides.toReversed())[0].verdict]).toEqual(['lost', 'gained']);
});

test('where as many runs lack a figure on both sides, the others are tested', () => {
  expect(changes(sweep({ x: [...before, null] }), sweep({ x: [...after, null] }))).toMatchObject([
    { test: 'paired', verdict: 'worse', difference: 2 },
  ]);
  expect(changes(sweep({ x: [...before, null] }), sweep({ x: [null, 110, 120, 130, 140] }))).toMatchObject([
    { test: 'welch', verdict: 'worse', difference: 100 },
  ]);
});

test.for([
  ['one seed got better', [10], [9], {}, undefined],
  ['one seed stayed', [10], [10], {}, undefined],
  ['one seed got worse', [10], [11], {}, 'one seed'],
  ['neither side has an error', [null, null], [null, null], {}, 'no error'],
  ['an older folder may have measured less', before, SMALLER, { row: KILL }, 'less was measured'],
  ['it is shorter', before, SMALLER, { shares: WHOLE, row: lasting('10m') }, 'less was measured'],
  ['a little less was synced', before, SMALLER, { shares: { measured: 0.999, synced: 0.999 } }, undefined],
  ['nodes are dead as well', before, SMALLER, { shares: { measured: 0.8, synced: 0.999 } }, 'less was measured'],
] as const)('whether it is worse is judged or not where %s', ([, first, second, options, doubt]) => {
  const sides = [sweep({ x: first }, { shares: WHOLE, row: lasting('1h') }), sweep({ x: second }, options)];
  expect(doubtAbout(compare(sides))).toEqual(doubt && expect.stringContaining(doubt));
});

test('it says what it could have missed', () => {
  // Differences of −1, 0 and 1 have a standard error of 1/√3, with two degrees of freedom.
  const size = detectableChange({ standardError: 1 / Math.sqrt(3), degrees: 2 }, 0.05);
  const comparison = compare([sweep({ x: [90, 100, 110] }), sweep({ x: [89, 100, 111] })]);
  expect(comparison.rows[0].figures.mean_global_us.changes[1].detectable).toBeCloseTo(size, 2);
  expect(compareText(comparison)).toContain(`could have missed a change of ${size.toFixed(1)}% in mean global error`);
});

test('a change of the size that it names is found in 80% of new tries, among other tests', () => {
  const random = new RandomStream(1, 0);
  const flat = [50, 50, 50, 50, 50];
  let draws = 0;
  const changeFor = (shift) => {
    const x = flat.map((us) => us + shift + random.normal(draws++));
    return changes(sweep({ x: flat }, { shares: WHOLE }), sweep({ x }, { shares: WHOLE }))[0];
  };
  const sizes = Array.from({ length: 1000 }, () => changeFor(0).detectable).filter(Boolean);
  const found = sizes.filter((size) => changeFor(size).verdict === 'worse').length / sizes.length;
  // Three standard errors.
  expect(Math.abs(found - 0.8)).toBeLessThan(0.038);
});
