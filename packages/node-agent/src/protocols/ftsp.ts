import { OneWay } from '../sync/estimators/one-way.ts';
import { Regression } from '../sync/estimators/regression.ts';
import { Throwout } from '../sync/estimators/throwout.ts';
import { defineProtocol, SYNCED_AFTER } from './definition.ts';

/** TinyOS's ENTRY_THROWOUT_LIMIT, in ticks. 0 takes every sample. */
const THROWOUT_LIMIT = { default: 500, least: 0, most: 1e9, whole: true };

/** FTSP: slow flooding, a rate by regression, and no allowance for the delay. */
export const ftsp = defineProtocol({
  flooding: 'slow',
  parameters: { syncedAfter: SYNCED_AFTER, throwoutLimit: THROWOUT_LIMIT },
  create(_firmware, toolkit, { syncedAfter, throwoutLimit }) {
    const createRate = (): Regression => new Regression();
    const servo = new OneWay(toolkit.clock, { prior: 0, createRate, syncedAfter, samplesToSend: 3 });
    return toolkit.slowFlooding(throwoutLimit > 0 ? new Throwout(toolkit.clock, servo, throwoutLimit) : servo);
  },
});
