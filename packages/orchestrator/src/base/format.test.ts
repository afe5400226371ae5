import { expect, test } from 'vitest';
import {
  figure,
  megabytes,
  percent,
  percentChange,
  preciseClockTime,
  timeSpan,
  timestamp,
  wholePercent,
} from './format.ts';

test.for([
  [figure(12_345.6), '12,346'],
  [figure(0.012_345, 'mW'), '0.0123 mW'],
  [timeSpan(999_400), '999 µs'],
  [timeSpan(999_600), '1 ms'],
  [timeSpan(-2.5e9), '-2.5 s'],
  [megabytes(1500 * 2 ** 20), '1,500 MB'],
  [percent(0.999_999), '99.99%'],
  [percent(0.29), '29%'],
  [percent(0.000_012_34), '0.00123%'],
  [wholePercent(0.059), '5%'],
  [percent(null), 'not measured'],
  [percentChange(12.34), '1,200%'],
  [timestamp(1_234_000_001_000), '1234.000001 s'],
  [preciseClockTime(3599.9996), '1:00:00'],
  [preciseClockTime(61.05), '0:01:01.050'],
])('gives $1', ([text, expected]) => expect(text).toBe(expected));
