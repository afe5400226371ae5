import { type Figure, whileCompared, WITH_BARS } from './figure.ts';
import { type Spread, SpreadMeter, spreadOrNullSchema, spreadSchema, spreadText } from './spread.ts';
import { globalErrorOf } from '../../events/clock-errors.ts';

export interface Values {
  globalErrorUs: Spread;
  /** Only with a stamped trigger: without that trigger's own noise. */
  exactGlobalErrorUs: Spread | null;
}

/** The largest difference between two synced nodes of one part. */
export const globalError: Figure<Values, { maxGlobalError: string; meanGlobalError: string; p99GlobalError: string }> =
  {
    schema: { globalErrorUs: spreadSchema, exactGlobalErrorUs: spreadOrNullSchema },
    meter({ plan }) {
      const all = new SpreadMeter();
      const exact = plan.scenario.measure.trigger === 'stamped' ? new SpreadMeter() : undefined;
      return {
        measure({ sample, reach, readings }) {
          all.add(sample.globalErrorNs);
          exact?.add(
            globalErrorOf(
              reach,
              readings.map((each) => each && { ...each, logicalNs: each.logicalNs - each.triggerErrorNs }),
            ),
          );
        },
        values: () => ({ globalErrorUs: all.inMicroseconds(), exactGlobalErrorUs: exact?.inMicroseconds() ?? null }),
      };
    },
    rules: {
      maxGlobalError: {
        unit: 'µs',
        actual: (run) => run.globalErrorUs.max,
        evidence: whileCompared,
        isOfWorstMoment: true,
      },
      meanGlobalError: { unit: 'µs', actual: (run) => run.globalErrorUs.mean, evidence: whileCompared },
      p99GlobalError: { unit: 'µs', actual: (run) => run.globalErrorUs.p99, evidence: whileCompared },
    },
    measures: [
      {
        column: 'mean_global_us',
        heading: 'Mean global error',
        short: 'mean',
        unit: 'µs',
        of: (run) => run.globalErrorUs.mean,
        shown: ['mean'],
        plot: { title: 'Error (µs)', note: `Between any two nodes. ${WITH_BARS}` },
      },
      {
        column: 'max_global_us',
        heading: 'Max global error',
        short: 'max',
        unit: 'µs',
        of: (run) => run.globalErrorUs.max,
        shown: ['worst'],
        plot: { title: 'Error (µs)', note: 'The worst trigger of any seed.' },
      },
    ],
    rows: ({ globalErrorUs, exactGlobalErrorUs: exact }) => [
      ['global error', spreadText(globalErrorUs)],
      ['  exact', exact !== null && spreadText(exact)],
    ],
  };
