import { OneWay } from '../sync/estimators/one-way.ts';
import { PiController } from '../sync/estimators/pi.ts';
import { defineProtocol, GAIN_FLOOR, SYNCED_AFTER } from './definition.ts';

/** PulsePISync: rapid flooding of one packet, a rate by PI control, and a prior for the delay. */
export const pulsePiSync = defineProtocol({
  flooding: 'rapid',
  parameters: { syncedAfter: SYNCED_AFTER, gainFloor: GAIN_FLOOR },
  create({ settings }, toolkit, { syncedAfter, gainFloor }) {
    const createRate = (): PiController => new PiController(toolkit.clock, settings.period, gainFloor);
    return toolkit.rapidFlooding(
      new OneWay(toolkit.clock, { prior: settings.priorDelay, createRate, syncedAfter, ratePerRoot: true }),
    );
  },
});
