import { expect, test } from 'vitest';
import { RULES } from './expectations.ts';
import { MEASURES } from './measures.ts';

const of = (column, run) => MEASURES.find((measure) => measure.column === column).of(run);

test.for([
  [{ elected: 1.5 }, 1.5, 30],
  [{ elected: 1.5, returned: 4 }, 4, 80],
  [{ elected: 1.5, died: 0.1 }, 1.5, 30],
  [{ elected: 1.5, open: 0.1 }, null, null],
])('waits of %j give a failover of %s periods, as the expectation has it', ([waits, periods, seconds]) => {
  const failovers = Object.entries(waits).map(([outcome, waitedPeriods]) => ({ outcome, waitedPeriods }));
  const run = { failovers, scenario: { protocol: { period: '20s', election: true } } };
  expect([of('failover_periods', run), RULES.get('failoverWithin').actual(run), of('failover_s', run)]).toEqual([
    periods,
    periods,
    seconds,
  ]);
});

test.for([
  [0.1, undefined],
  [6, 6],
])('a wait of %d periods that ended without an election counts as %s', ([waitedPeriods, periods]) => {
  expect(of('failover_periods', { failovers: [{ outcome: 'returned', waitedPeriods }] })).toBe(periods);
});
