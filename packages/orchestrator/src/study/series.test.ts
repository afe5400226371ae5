import { expect, test } from 'vitest';
import { estimateCell, troubleCell } from '../ui/text/cells.ts';
import { Series } from './series.ts';

test('a run that never converged voids the mean, and every run is accounted for', () => {
  const series = new Series('a=1', {}, [4, 5, 6, 7]);
  series.outcomes[0] = { figures: { convergedAfterPeriods: 2, syncedFraction: 1 } };
  series.outcomes[1] = { figures: { convergedAfterPeriods: null, syncedFraction: 0.5 } };
  series.outcomes[3] = { error: 'broke' };
  expect(series.mean((run) => run.convergedAfterPeriods)).toEqual({ mean: null, ci95: null });
  expect(series.most((run) => run.convergedAfterPeriods)).toBeNull();
  expect(series.least((run) => run.syncedFraction)).toBe(0.5);
  expect(series.failures).toEqual([{ run: 'a=1, seed 7', error: 'broke' }]);
  expect(troubleCell(series.tally())).toBe('1 of 4 FAILED, 1 of 4 not run, 1 of 4 never converged');
});

test('an interval is shown rounded up', () => {
  expect(estimateCell({ mean: 397.2, ci95: 0.3 })).toBe('397 ± 1');
  expect(estimateCell({ mean: 3, ci95: 0.07 })).toBe('3.00 ± 0.07');
  expect(estimateCell({ mean: 3, ci95: 0 })).toBe('3.00 ± 0.00');
});
