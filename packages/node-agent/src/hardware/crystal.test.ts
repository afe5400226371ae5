import { expect, test } from 'vitest';
import { mainCrystal } from './crystal.ts';
import { celsiusAt, atCutPpm } from './temperature.ts';

const crystals = (count, setup) =>
  Array.from({ length: count }, (_, address) =>
    mainCrystal(1, address, { maxSkewPpm: 0, wanderPpm: 0, ramps: [], ...setup }),
  );
/** A lead of 1,000 ns in a second is 1 ppm. */
const ppmAt = (crystal, second) => (crystal.leadNs((second + 1) * 1e9) - crystal.leadNs(second * 1e9)) / 1000;
const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);

test('skews are spread evenly up to the limit', () => {
  const skews = crystals(2000, { maxSkewPpm: 50 }).map((crystal) => ppmAt(crystal, 0));
  expect(Math.max(...skews.map(Math.abs))).toBeLessThanOrEqual(50);
  expect(rms(skews) / (50 / Math.sqrt(3))).toBeCloseTo(1, 1);
});

test('wander grows with the root of time', () => {
  const walks = crystals(1000, { wanderPpm: 0.01 }).map((crystal) => ppmAt(crystal, 400));
  expect(rms(walks) / (0.01 * Math.sqrt(400))).toBeCloseTo(1, 1);
});

test('the phase is the same however often it is read, and after the past is freed', () => {
  const [often, once] = [0, 1].map(() => crystals(1, { maxSkewPpm: 50, wanderPpm: 0.01 })[0]);
  for (let ns = 0; ns < 1000e9; ns += 0.37e9) {
    often.leadNs(ns);
    often.forgetBefore(ns);
  }
  expect(often.leadNs(1000.5e9)).toBe(once.leadNs(1000.5e9));
  expect(often.leadNs(3.5e9)).toBe(once.leadNs(3.5e9));
});

test('at 60 °C an AT-cut crystal with a slope of -0.3 is 6.395 ppm slow', () => {
  // -0.3 × 35 - 4.5e-4 × 1225 + 1.086e-4 × 42875
  expect(atCutPpm(60, -0.3)).toBeCloseTo(-6.395, 3);
});

test('a ramp that starts during another goes on from where that one stands', () => {
  const ramps = [
    { atNs: 0, overNs: 100, celsius: 65 },
    { atNs: 50, overNs: 10, celsius: 25 },
  ];
  expect([0, 25, 50, 55, 99].map((ns) => celsiusAt(ramps, ns))).toEqual([25, 35, 45, 35, 25]);
});

test('a ramp added on the way gives the phase of one known from the start', () => {
  const ramp = { atNs: 200.5e9, overNs: 60e9, celsius: 60 };
  const [told] = crystals(1, { wanderPpm: 0.01 });
  told.leadNs(400e9);
  told.addRamp(ramp);
  expect(told.leadNs(400e9)).toBe(crystals(1, { wanderPpm: 0.01, ramps: [ramp] })[0].leadNs(400e9));
  expect(ppmAt(told, 300)).not.toBeCloseTo(ppmAt(told, 100), 0);
});

test('temperature slopes lie between -0.5 and -0.1 ppm a degree', () => {
  // At 35 °C the square and the cube add -0.045 + 0.1086 ppm.
  const ramps = [{ atNs: 0, overNs: 0, celsius: 35 }];
  const slopes = crystals(1000, { ramps }).map((crystal) => (ppmAt(crystal, 1) - 0.0636) / 10);
  expect(Math.min(...slopes)).toBeCloseTo(-0.5, 2);
  expect(Math.max(...slopes)).toBeCloseTo(-0.1, 2);
});

test('the phase grows evenly within a second', () => {
  const [crystal] = crystals(1, { maxSkewPpm: 50 });
  expect(crystal.leadNs(10.25e9) / crystal.leadNs(10e9)).toBeCloseTo(1.025, 9);
});
