import * as is from '../../base/fields.ts';
import type { FaultKind } from './kind.ts';
import { formatSignedDuration, parseDuration, parseSigned } from '../../base/units.ts';
import * as z from 'zod';
import { timeSpan } from '../../base/format.ts';

/** The external clock jumps. */
export const stepReference: FaultKind<{ stepReference: string }, { byNs: number }, { byNs?: number }> = {
  event: {
    fields: { stepReference: is.signedDuration('1d') },
    needs: ({ protocol }) =>
      protocol.externalClock ? undefined : 'there is no reference without protocol.externalClock: true',
    resolve: (keys) => ({ byNs: parseSigned(keys.stepReference, parseDuration) }),
    write: ({ byNs }) => ({ stepReference: formatSignedDuration(byNs) }),
  },
  entry: {
    fields: { byNs: z.number() },
    of: ({ byNs }) => ({ byNs }),
    describe: ({ byNs = 0 }) => `step the external clock by ${timeSpan(byNs)}`,
  },
  apply({ byNs }, world) {
    world.referenceAheadNs += byNs;
  },
  command: { to: ({ root }) => [root], of: ({ byNs }) => ({ referenceStepNs: byNs }) },
};
