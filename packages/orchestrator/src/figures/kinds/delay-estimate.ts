import type { Figure } from './figure.ts';
import { figure } from '../../base/format.ts';
import { microseconds } from '../../base/numbers.ts';
import * as z from 'zod';

/** The mean of the nodes' own estimates of the delay, at the last trigger. */
export const delayEstimate: Figure<{ delayEstimateUs: number | null }> = {
  schema: { delayEstimateUs: z.number().nullable() },
  meter() {
    let latestNs: number | null = null;
    return {
      trigger: ({ sample }) => void (latestNs = sample.delayEstimateNs),
      values: () => ({ delayEstimateUs: microseconds(latestNs) }),
    };
  },
  rows: ({ delayEstimateUs }) => [['delay estimate', delayEstimateUs !== null && figure(delayEstimateUs, 'µs')]],
};
