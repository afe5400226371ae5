import { OneWay } from '../sync/estimators/one-way.ts';
import { Regression } from '../sync/estimators/regression.ts';
import { defineProtocol, SYNCED_AFTER } from './definition.ts';

/** PulseSync: rapid flooding of one packet, a rate by regression, and a prior for the delay. */
export const pulseSync = defineProtocol({
  flooding: 'rapid',
  parameters: { syncedAfter: SYNCED_AFTER },
  create({ settings }, toolkit, { syncedAfter }) {
    const createRate = (): Regression => new Regression();
    return toolkit.rapidFlooding(
      new OneWay(toolkit.clock, { prior: settings.priorDelay, createRate, syncedAfter, ratePerRoot: true }),
    );
  },
});
