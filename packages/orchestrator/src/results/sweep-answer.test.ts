import { expect, test } from 'vitest';
import { answerOf } from './sweep-answer.ts';

const row = (met, [days, mw, sent], narrow = false) => ({
  values: [`${sent}s`],
  met,
  command: 'floodlab run',
  expectations: [{ name: 'maxGlobalError', narrow }],
  figures: { life_days: { worst: days }, max_radio_mw: { worst: mw }, broadcasts_per_node_hour: { mean: sent } },
});
const answer = (...rows) => answerOf({ source: 'a b.yaml', set: ['root=1'], keys: ['k'], seeds: [7, 8], rows });

test.for([
  ['life_days', [100, 1, 10], [200, 2, 20], [1]],
  ['max_radio_mw', [null, 2, 10], [200, 1, 20], [1]],
  // Radios that are always on: the one that sends more draws a little less.
  ['broadcasts_per_node_hour', [4.34, 72, 10], [4.35, 71.9, 20], [0]],
  [null, [100, 1, 10], [100, 1, 10], [0, 1]],
])('the cheapest is chosen by %s, and never a row that did not pass', ([by, a, b, cheapest]) => {
  const rows = [row(true, a), row(true, b), row(false, [999, 0.1, 1])];
  expect(answer(...rows)).toEqual({ passed: [0, 1], cheapest, by, narrow: [] });
});

test('there is no answer without expectations, and no cheapest without a pass', () => {
  expect(answer(row(null, [1, 1, 1]))).toBeNull();
  expect(answer(row(false, [1, 1, 1]))).toEqual({ passed: [], cheapest: [], by: null, narrow: [] });
});

test('a narrow pass gets a command for more seeds of its row', () => {
  const command = "floodlab sweep 'a b.yaml' --set root=1 --set k=5s --seed 7 --seeds 20";
  expect(answer(row(true, [1, 1, 5], true)).narrow).toEqual([{ row: 0, expectations: ['maxGlobalError'], command }]);
});
