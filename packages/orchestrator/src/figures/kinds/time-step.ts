import { type Figure, whileSynced } from './figure.ts';
import { larger, microseconds } from '../../base/numbers.ts';
import * as z from 'zod';

/** The largest jump of a node's time. It counts in the warm-up too. */
export const timeStep: Figure<{ maxTimeStepUs: number | null }, { maxTimeStep: string }> = {
  schema: { maxTimeStepUs: z.number().nullable() },
  meter() {
    let largestNs: number | null = null;
    return {
      trigger: ({ stepsNs }) => void (largestNs = stepsNs.reduce(larger, largestNs)),
      values: () => ({ maxTimeStepUs: microseconds(largestNs) }),
    };
  },
  rules: {
    maxTimeStep: { unit: 'µs', actual: (run) => run.maxTimeStepUs, evidence: whileSynced, isOfWorstMoment: true },
  },
  measures: [
    {
      column: 'max_time_step_us',
      heading: 'Max time step',
      short: 'time step',
      unit: 'µs',
      of: (run) => run.maxTimeStepUs,
      shown: ['worst'],
      needsFaults: true,
      plot: {
        title: 'Time step (µs)',
        note: 'The largest jump of a node’s time in any seed.',
        distribution: 'Distribution of the time step',
      },
    },
  ],
};
