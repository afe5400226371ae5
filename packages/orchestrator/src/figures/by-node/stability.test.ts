import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ErrorHistory } from './error-history.ts';
import { Interval, Stability } from './stability.ts';

/** The test series of NIST SP 1065, as phase. */
function nist(meanRemoved) {
  let n = 1234567890;
  const y = Array.from({ length: 1000 }, () => {
    const value = n / 2147483647;
    n = (16807 * n) % 2147483647;
    return value;
  });
  const mean = meanRemoved ? y.reduce((a, b) => a + b) / y.length : 0;
  let x = 0;
  return [0, ...y.map((value) => (x += value - mean))];
}

function measure(m, clocks, resolution = 128) {
  const interval = new Interval(m, clocks.length, resolution);
  for (const place of clocks[0].keys()) interval.add(clocks.map((x) => x[place]));
  return interval.result();
}

/** Straight from the definition. */
function mtieOf(x, m) {
  const windows = x.slice(0, Math.max(1, x.length - m)).map((_, first) => x.slice(first, first + m + 1));
  return Math.max(...windows.map((window) => Math.max(...window) - Math.min(...window)));
}

test.for([
  [1, 0.1687202],
  [10, 0.3563623],
  [100, 1.253382],
])("TDEV at m = %i is NIST's %f", ([m, tdev]) => {
  expect(Number(measure(m, [nist(false)]).tdev.toPrecision(7))).toBe(tdev);
});

test.for([
  [1, 0.50597],
  [7, 2.2922],
  [63, 6.5989],
])("MTIE at m = %i is Stable32's %f", ([m, mtie]) => {
  expect(Number(measure(m, [nist(true)]).mtie.toPrecision(5))).toBe(mtie);
});

test('MTIE in blocks is never too low, and no higher than that of a window one block longer', () => {
  const series = fc.array(fc.integer({ min: -999, max: 999 }), { minLength: 33, maxLength: 150 });
  const property = fc.property(series, fc.constantFrom(8, 16, 32), (x, m) => {
    const { mtie } = measure(m, [x], 4);
    expect(mtie).toBeGreaterThanOrEqual(mtieOf(x, m));
    expect(mtie).toBeLessThanOrEqual(mtieOf(x, m + m / 4 - 1));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('with gaps anywhere, both are what the definitions give for the samples that there are', () => {
  const sample = fc.option(fc.integer({ min: -999, max: 999 }), { nil: NaN, freq: 12 });
  const property = fc.property(
    fc.array(sample, { minLength: 6, maxLength: 80, size: 'max' }),
    fc.integer({ min: 1, max: 5 }),
    (x, m) => {
      const windows = x.slice(m).map((_, first) => x.slice(first, first + m + 1).filter(Number.isFinite));
      const ranges = windows.filter(({ length }) => length > 1).map((each) => Math.max(...each) - Math.min(...each));
      const d = x.slice(2 * m).map((last, i) => last - 2 * x[i + m] + x[i]);
      const terms = d
        .slice(m - 1)
        .map((_, j) => d.slice(j, j + m).reduce((a, b) => a + b))
        .filter(Number.isFinite);
      const tdev = Math.sqrt(terms.reduce((sum, term) => sum + term ** 2, 0) / (6 * m * m * terms.length));
      expect(measure(m, [x])).toEqual({
        m,
        mtie: ranges.length > 0 ? Math.max(...ranges) : null,
        tdev: terms.length > 0 ? expect.closeTo(tdev, 6) : null,
      });
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('TDEV in blocks is exact for a steady drift, and within 1% for noise', () => {
  // For x = i², every d is 2m², so TDEV is 2m² / √6.
  const drifting = Array.from({ length: 500 }, (_, i) => i * i);
  expect(measure(64, [drifting], 4).tdev).toBeCloseTo((2 * 64 ** 2) / Math.sqrt(6), 6);
  expect(Math.abs(measure(64, [nist(false)], 16).tdev / measure(64, [nist(false)]).tdev - 1)).toBeLessThan(0.01);
});

test('each figure is that of the worst clock, which need not be the same', () => {
  const [ramp, zigzag] = [
    [0, 10, 20, 30],
    [0, 3, 0, 3],
  ];
  expect(measure(1, [ramp, zigzag])).toEqual({ m: 1, mtie: 10, tdev: Math.sqrt(36 / 6) });
});

test('a jump across a gap counts in MTIE, and TDEV leaves out the terms that the gap touches', () => {
  const x = [0, 0, 0, NaN, 50, 50, 50];
  expect([measure(1, [x]), measure(2, [x])]).toEqual([
    { m: 1, mtie: 0, tdev: 0 },
    { m: 2, mtie: 50, tdev: null },
  ]);
  expect(measure(1, [[1, NaN, 2, NaN]])).toEqual({ m: 1, mtie: null, tdev: null });
});

test('a run that is cut short has only the intervals that it filled', () => {
  const stability = new Stability(1, 1e6);
  for (let i = 0; i < 8; i++) stability.add([i]);
  expect(stability.results().map(({ m, mtie }) => [m, mtie])).toEqual([
    [1, 1],
    [2, 2],
    [4, 4],
  ]);
});

test('a long history keeps each peak in its stretch, and nothing for a node that had no error', () => {
  const history = new ErrorHistory(2);
  for (let trigger = 0; trigger < 2000; trigger++) history.add([trigger === 1001 ? -70 : 1, NaN]);
  expect(history.triggersPerStretch).toBe(4);
  expect(history.of(0)).toEqual(Array.from({ length: 500 }, (_, stretch) => (stretch === 250 ? 70 : 1)));
  expect(new Set(history.of(1))).toEqual(new Set([null]));
});
