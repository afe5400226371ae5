import { expect, test } from 'vitest';
import { scaleOf } from './sweep-scale.ts';

test.for([
  [['5', '25', '10'], 'key', [5, 25, 10]],
  [['0', '10%', '0.25'], 'key (%)', [0, 10, 25]],
  [['0', '500ppb', '50ppm'], 'key (ppm)', [0, 0.5, 50]],
  [['0', '3.3us', '1ms'], 'key (µs)', [0, 3.3, 1000]],
  [['30s', '5m'], 'key (s)', [30, 300]],
  [['2m', '2h'], 'key (min, log scale)', [2, 120]],
])('puts %j on one axis', ([values, title, positions]) => {
  const scale = scaleOf('key', values);
  expect([scale.axis.title, [...scale.positions.values()]]).toEqual([title, positions]);
});

test.for([[['ftsp', 'rmts']], [['5x5', '10x10']], [['1s', '1s']], [['60s', '1m']], [['10%', '1s']]])(
  'has no axis for %j',
  ([values]) => expect(scaleOf('key', values)).toBeUndefined(),
);
