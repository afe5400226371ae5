import { OneWay } from '../sync/estimators/one-way.ts';
import { Regression } from '../sync/estimators/regression.ts';
import { defineProtocol, SYNCED_AFTER } from './definition.ts';

/** FTSP: slow flooding, a rate by regression, and no allowance for the delay. */
export const ftsp = defineProtocol({
  flooding: 'slow',
  parameters: { syncedAfter: SYNCED_AFTER },
  create(_firmware, toolkit, { syncedAfter }) {
    const createRate = (): Regression => new Regression();
    return toolkit.slowFlooding(new OneWay(toolkit.clock, { prior: 0, createRate, syncedAfter, samplesToSend: 3 }));
  },
});
