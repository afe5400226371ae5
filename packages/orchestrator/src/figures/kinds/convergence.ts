import type { Figure } from './figure.ts';
import type { TrueNs } from '@floodlab/node-agent';
import { figure } from '../../base/format.ts';
import { hasRivals } from '../../network/reach.ts';
import { parseDuration } from '../../base/units.ts';
import { rounded } from '../../base/numbers.ts';
import * as z from 'zod';

const HOLD_PERIODS = 10;

/** From the last power-on until the network stays together for 10 periods, or until a fault or the end. */
export const convergence: Figure<{ convergedAfterPeriods: number | null }, { convergedWithin: number | string }> = {
  schema: { convergedAfterPeriods: z.number().nullable() },
  meter({ plan, world }) {
    const lastBootNs = plan.bootsNs.reduce((a, b) => Math.max(a, b));
    const belowNs = parseDuration(plan.scenario.measure.convergedBelow);
    const nodes = plan.network.names.length;
    let sinceNs: TrueNs | undefined;
    let confirmed = false;
    return {
      after({ type }) {
        confirmed ||= type === 'fault' && sinceNs !== undefined;
      },
      trigger({ atNs, reach, sample: { live, synced, globalErrorNs, roots } }) {
        if (confirmed || atNs < lastBootNs) return;
        // Nodes that each keep their own time have no error between them, and have not converged.
        const close = nodes === 1 || (globalErrorNs !== null && globalErrorNs < belowNs);
        if (synced < live || !close || hasRivals(roots, reach)) sinceNs = undefined;
        // A node that is paused, or was killed just after the trigger, gave no reading. That proves nothing.
        else if (live === nodes - world.nodesThatAre('dead').length) sinceNs ??= atNs;
        confirmed = sinceNs !== undefined && atNs - sinceNs >= HOLD_PERIODS * plan.periodNs;
      },
      values: () => ({
        convergedAfterPeriods: sinceNs === undefined ? null : rounded((sinceNs - lastBootNs) / plan.periodNs),
      }),
    };
  },
  rules: {
    convergedWithin: {
      unit: 'periods',
      actual: (run) => run.convergedAfterPeriods,
      evidence: ({ coverage }) => ({ fraction: 1, gap: coverage.gap() }),
      failure: (run) => (run.convergedAfterPeriods === null ? 'the network never converged' : undefined),
    },
  },
  measures: [
    {
      column: 'converged_periods',
      heading: 'Convergence',
      short: 'converged',
      unit: 'periods',
      of: (run) => run.convergedAfterPeriods,
      shown: ['mean'],
      plot: { title: 'Time to converge (periods)', note: 'Left out where any seed never converged.' },
    },
  ],
  rows: ({ convergedAfterPeriods: periods }) => [
    ['converged', periods === null ? 'not seen' : `after ${figure(periods, 'periods')}`],
  ],
};
