import { type Figure, whileSynced } from './figure.ts';
import type { Readings } from '../../events/events.ts';
import { type Spread, SpreadMeter, spreadOrNullSchema, spreadText } from './spread.ts';
import { larger } from '../../base/numbers.ts';

/** The largest error of a synced node to the external clock. Null without one. */
export const trueTimeError: Figure<{ trueTimeErrorUs: Spread | null }, { maxTrueTimeError: string }> = {
  schema: { trueTimeErrorUs: spreadOrNullSchema },
  meter({ plan, world }) {
    const errors = plan.scenario.protocol.externalClock ? new SpreadMeter() : undefined;
    return {
      measure: ({ readings }) => errors?.add(largestErrorNs(readings, world.referenceAheadNs)),
      values: () => ({ trueTimeErrorUs: errors?.inMicroseconds() ?? null }),
    };
  },
  rules: {
    maxTrueTimeError: {
      unit: 'µs',
      actual: (run) => run.trueTimeErrorUs?.max ?? null,
      evidence: whileSynced,
      needs: ({ protocol }) =>
        protocol.externalClock ? undefined : 'no node knows true time without protocol.externalClock: true',
      isOfWorstMoment: true,
    },
  },
  rows: ({ trueTimeErrorUs }) => [['to true time', trueTimeErrorUs !== null && spreadText(trueTimeErrorUs)]],
};

/** Against the external clock, which is `aheadNs` from true time once it has jumped. */
function largestErrorNs(readings: Readings, aheadNs: number): number | null {
  let worst: number | null = null;
  for (const reading of readings)
    if (reading?.synced) worst = larger(worst, Math.abs(reading.logicalNs - reading.atNs - aheadNs));
  return worst;
}
