import { expect, test } from 'vitest';
import { Clocks } from './clocks.ts';
import { forkCrystal } from './crystal.ts';
import { steepestForkPpm, tuningForkPpm } from './temperature.ts';

const S = 1e9;
const IDEAL = { maxSkewPpm: 0, wanderPpm: 0, ramps: [], maxForkSkewPpm: 0 };
/** The main crystal is 40 ppm fast, and the fork is perfect. */
const clocksOf = (more = {}, bootNs = 0) => new Clocks(1, 0, { ...IDEAL, skewPpm: 40, ...more }, bootNs);
/** A lead of 1,000 ns in a second is 1 ppm. */
const forksPpm = (more) =>
  Array.from({ length: 2000 }, (_, address) => forkCrystal(1, address, { ...IDEAL, ...more }).leadNs(S) / 1000);
const at = (celsius) => ({ ramps: [{ atNs: 0, overNs: 0, celsius }] });

test('ticks pass at the main crystal’s rate while awake, and at the fork’s while down', () => {
  const clocks = clocksOf();
  clocks.setDown(true, 10 * S);
  expect(clocks.timer.phaseNs(110 * S)).toBeCloseTo(110 * S + 400_000, 1);
  clocks.setDown(false, 110 * S);
  expect(clocks.timer.phaseNs(115 * S)).toBeCloseTo(115 * S + 600_000, 1);
});

test('the sleep timer counts 32,768 a second from power-on, and gives its last edge in ticks', () => {
  // 1.00002 s are 32,768.66 cycles. The edge was at 1 s, when the fast timer was 40 ticks ahead.
  expect(clocksOf({}, 7 * S).readSleepTimer(8 * S + 20_000)).toEqual({ count: 32_768, edge: 1_000_040 });
  // The third edge is at 91.553 µs, or 91.556 ticks, and the nearest 32nd is 18/32.
  expect(clocksOf().readSleepTimer(100_000)).toEqual({ count: 3, edge: 91.5625 });
});

test('without a fork the main crystal drives the sleep timer too', () => {
  const clocks = clocksOf({ maxForkSkewPpm: undefined });
  // 100 s × 32,768 × 1.00004
  expect([clocks.canPowerDown, clocks.readSleepTimer(100 * S).count]).toEqual([false, 3_276_931]);
});

test('each sleep costs 0.7 ms awake, and none outlasts a wrap of Timer 2', () => {
  const clocks = clocksOf();
  clocks.setDown(true, S);
  expect([clocks.downNs(S + 500_000), clocks.downNs(11 * S)]).toEqual([0, 10 * S - 700_000]);
  // 40 s take three sleeps of up to 16.78 s.
  clocks.setDown(false, 41 * S);
  expect(clocks.downNs(50 * S)).toBe(40 * S - 2_100_000);
});

test('a count that has passed is due in the past, even if the node fell asleep far ahead of true time', () => {
  const clocks = clocksOf();
  clocks.setDown(true, 10 * S);
  for (const ticks of [-5, 0, 100]) expect(clocks.timer.timeOf(ticks)).toSatisfy((ns) => ns >= 0 && ns <= 10 * S);
});

test('the fork has had the same temperatures, whenever it is first used', () => {
  const [early, late] = [clocksOf(), clocksOf()];
  early.readSleepTimer(S);
  for (const clocks of [early, late]) clocks.addRamp({ atNs: 5 * S, overNs: 100 * S, celsius: -20 });
  expect(late.readSleepTimer(500 * S)).toEqual(early.readSleepTimer(500 * S));
  expect(late.readSleepTimer(500 * S).count).toBeLessThan(500 * 32_768 - 400);
});

test('a fork slows on both sides of its turnover, and its skew is the one at 25 °C', () => {
  // −0.035 × 20², and −0.035 × (15² − 5²)
  expect(tuningForkPpm(5, 0.035, 25)).toBeCloseTo(-14, 9);
  expect(tuningForkPpm(45, 0.035, 25)).toBeCloseTo(-14, 9);
  expect(tuningForkPpm(45, 0.035, 30)).toBeCloseTo(-7, 9);
  expect(tuningForkPpm(25, 0.035, 30)).toBe(0);
});

test('forks fill the data sheet’s tolerances, and keep within them', () => {
  const skews = forksPpm({ maxForkSkewPpm: 20 });
  expect(Math.min(...skews)).toSatisfy((ppm) => ppm >= -20 && ppm < -19.8);
  expect(Math.max(...skews)).toSatisfy((ppm) => ppm <= 20 && ppm > 19.8);
  // At 65 °C: from −0.0436 × (45² − 5²) to −0.0264 × (35² − 5²), and −0.035 × 40² on average.
  const hot = forksPpm(at(65));
  expect(Math.min(...hot)).toSatisfy((ppm) => ppm >= -87.2 && ppm < -84);
  expect(Math.max(...hot)).toSatisfy((ppm) => ppm <= -31.68 && ppm > -34);
  expect(Math.abs(hot.reduce((sum, ppm) => sum + ppm) / hot.length + 56)).toBeLessThan(1);
});

test('the steepest fork changes by 2 × 0.0436 × 45 ppm a degree at 65 and at −15 °C', () => {
  for (const celsius of [65, -15]) expect(steepestForkPpm(celsius)).toBeCloseTo(3.924, 9);
});
