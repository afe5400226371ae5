import { expect, test } from 'vitest';
import { estimateCell } from './cells.ts';
import { figure } from '../../base/format.ts';
import { expectationText } from './expectation-text.ts';

test.for([
  [3.14159, '3.14 µs'],
  [999.4, '999 µs'],
  [999.6, '1 ms'],
  [-2235, '-2.24 ms'],
  [999_600, '1 s'],
  [1_640_988, '1.64 s'],
] as const)('%f µs read as %s', ([us, text]) => {
  expect(figure(us, 'µs')).toBe(text);
});

test.for([
  ['maxGlobalError', 1_640_988, 25, '1.64 s, expected at most 25 µs'],
  ['p99GlobalError', 2000.4, 2000, '2.0004 ms, expected at most 2 ms'],
  ['maxLocalError', 5.001, 5, '5.001 µs, expected at most 5 µs'],
  ['failoverWithin', 1500, 3, '1500 periods, expected at most 3 periods'],
  ['maxDutyCycle', 0.0013149, 0.00125, '0.131%, expected at most 0.125%'],
  ['maxDutyCycle', 0.0012502, 0.00125, '0.12502%, expected at most 0.125%'],
  ['maxDutyCycle', 0.123459, 0.12345, '12.3459%, expected at most 12.345%'],
  ['syncedFraction', 0.9, 0.99999, '90%, expected at least 99.999%'],
  ['invariants', 2, 0, '2 violations, expected none'],
] as const)('%s of %f against %f never looks like its limit', ([name, actual, limit, text]) => {
  expect(expectationText({ name, actual, limit, met: false })).toBe(`${name}: ${text}`);
});

test('small figures keep three digits', () => {
  expect(estimateCell({ mean: 0.009123, ci95: 0.000031 })).toBe('0.00912 ± 0.00004');
  expect(estimateCell({ mean: 0.005, ci95: 0 })).toBe('0.00500 ± 0.00000');
});
