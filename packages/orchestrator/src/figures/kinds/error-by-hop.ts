import type { Figure } from './figure.ts';
import { NOBODY } from '@floodlab/node-agent';
import { errorToRoot } from '../../events/clock-errors.ts';
import { microseconds } from '../../base/numbers.ts';
import * as z from 'zod';

/** The mean absolute error to the root that a node follows. The index is the hop at which it last heard that root. */
export const errorByHop: Figure<{ errorByHopUs: (number | null)[] }> = {
  schema: { errorByHopUs: z.array(z.number().nullable()) },
  meter() {
    const sums: ({ totalNs: number; count: number } | undefined)[] = [];
    return {
      measure({ reach, readings }) {
        for (const [node, reading] of readings.entries()) {
          const errorNs = errorToRoot(reach, readings, node);
          // A user's protocol can claim any hop.
          if (!reading || errorNs === null || reading.hop === NOBODY || reading.hop >= readings.length) continue;
          const sum = (sums[reading.hop] ??= { totalNs: 0, count: 0 });
          sum.totalNs += Math.abs(errorNs);
          sum.count++;
        }
      },
      values: () => ({ errorByHopUs: Array.from(sums, (sum) => (sum ? microseconds(sum.totalNs / sum.count) : null)) }),
    };
  },
};
