import { expect, test } from 'vitest';
import { SpreadMeter } from './spread.ts';

function spreadOf(microseconds) {
  const meter = new SpreadMeter();
  for (const us of microseconds) meter.add(us === null ? null : us * 1000);
  return meter.inMicroseconds();
}

test('gives the textbook figures', () => {
  // The squared deviations from 5 add up to 32, and √(32 / 7) = 2.138.
  expect(spreadOf([2, 4, 4, null, 4, 5, 5, 7, 9])).toEqual({ min: 2, mean: 5, max: 9, std: 2.138, p99: 9 });
});

test('the 99th percentile of 1 to 200 is 198', () => {
  expect(spreadOf(Array.from({ length: 200 }, (_, index) => 200 - index)).p99).toBe(198);
});

test('what was not measured is null, not 0', () => {
  expect(spreadOf([null])).toEqual({ min: null, mean: null, max: null, std: null, p99: null });
});
