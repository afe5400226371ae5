import fc from 'fast-check';
import { expect, test } from 'vitest';
import { forkCrystal, mainCrystal } from './crystal.ts';
import { extendCapture, Timer2 } from './timer2.ts';

const WRAP = 2 ** 24;
const perfect = () => mainCrystal(1, 0, { maxSkewPpm: 0, wanderPpm: 0, ramps: [] });

test('counts whole microseconds from power-on', () => {
  const timer = new Timer2(perfect(), 5e9);
  expect([5e9, 5e9 + 999, 5e9 + 1000, 65e9].map((ns) => timer.read(ns))).toEqual([0, 0, 1, 60e6]);
});

test('a capture made just before a wrap is right when it is fetched just after', () => {
  expect(extendCapture(WRAP - 2, 3 * WRAP + 5)).toBe(3 * WRAP - 2);
  expect(extendCapture(1, 3 * WRAP + 5)).toBe(3 * WRAP + 1);
  expect(new Timer2(perfect(), 0).capture((WRAP - 1) * 1000, (WRAP + 4000) * 1000)).toBe(WRAP - 1);
});

test('an alarm is due within a tenth of a tick of the count reaching it, on any crystal', () => {
  fc.assert(
    fc.property(fc.nat(1000), fc.integer({ min: 1, max: 2e9 }), (address, ticks) => {
      const timer = new Timer2(mainCrystal(1, address, { maxSkewPpm: 1000, wanderPpm: 0.1, ramps: [] }), 1234);
      expect(timer.read(timer.timeOf(ticks))).toBe(ticks);
      expect(timer.read(timer.timeOf(ticks) - 100)).toBe(ticks - 1);
    }),
    { seed: 1 },
  );
});

test('no alarm is due before its count, if heat has slowed the crystal before power-on', () => {
  const crystal = forkCrystal(1, 0, { maxSkewPpm: 0, wanderPpm: 0, ramps: [] });
  const timer = new Timer2(crystal, 5e9);
  crystal.addRamp({ atNs: 1e9, overNs: 0, celsius: 70 });
  expect(timer.read(5e9)).toBeLessThan(0);
  for (const ticks of [-1, 0, 1]) expect(timer.read(timer.timeOf(ticks))).toBeGreaterThanOrEqual(ticks);
});
