import type { Figure } from './figure.ts';
import { percent } from '../../base/format.ts';
import * as z from 'zod';

/** How much of the network the errors speak of. */
export const synced: Figure<
  { syncedFraction: number | null; measuredFraction: number | null },
  { syncedFraction: string }
> = {
  schema: { syncedFraction: z.number().nullable(), measuredFraction: z.number().nullable().default(null) },
  meter: ({ coverage }) => ({
    finish: () => coverage.gap() && `The error figures prove little: ${coverage.gap()}.`,
    values: () => ({ syncedFraction: coverage.syncedFraction, measuredFraction: coverage.measuredFraction }),
  }),
  rules: {
    syncedFraction: {
      unit: 'share',
      bound: 'least',
      actual: (run) => run.syncedFraction,
      evidence: ({ coverage }) => ({ fraction: coverage.share('live'), lack: 'no node was running' }),
    },
  },
  measures: [
    {
      column: 'synced_fraction',
      heading: 'Synced',
      short: 'synced',
      unit: 'share',
      of: (run) => run.syncedFraction,
      shown: ['worst'],
      moreIsBetter: true,
      plot: {
        title: 'Readings after warm-up (%)',
        note: 'The worst seed. A node that is not synced counts in no error.',
      },
    },
  ],
  rows: ({ syncedFraction: share }) => [['synced', share === null ? 'not measured' : `${percent(share)} of readings`]],
};
