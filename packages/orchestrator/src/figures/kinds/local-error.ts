import { type Figure, whileCompared, WITH_BARS } from './figure.ts';
import { type Spread, SpreadMeter, spreadSchema, spreadText } from './spread.ts';

/** The largest difference between two synced neighbours. */
export const localError: Figure<{ localErrorUs: Spread }, { maxLocalError: string }> = {
  schema: { localErrorUs: spreadSchema },
  meter() {
    const errors = new SpreadMeter();
    return {
      measure: ({ sample }) => errors.add(sample.localErrorNs),
      values: () => ({ localErrorUs: errors.inMicroseconds() }),
    };
  },
  rules: {
    maxLocalError: {
      unit: 'µs',
      actual: (run) => run.localErrorUs.max,
      evidence: whileCompared,
      isOfWorstMoment: true,
    },
  },
  measures: [
    {
      column: 'mean_local_us',
      heading: 'Mean local error',
      short: 'local',
      unit: 'µs',
      of: (run) => run.localErrorUs.mean,
      shown: ['mean'],
      plot: { title: 'Error (µs)', note: `Between neighbours. ${WITH_BARS}` },
    },
  ],
  rows: ({ localErrorUs }) => [['local error', spreadText(localErrorUs)]],
};
