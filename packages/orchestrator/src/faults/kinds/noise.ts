import * as is from '../../base/fields.ts';
import { type FaultKind, namesOf, type OnNodes } from './kind.ts';
import type { Jammer, TrueNs } from '@floodlab/node-agent';
import { KeyError } from '../../base/errors.ts';
import { level, NEEDS_PHYSICAL } from '../../settings/radio-schema.ts';
import type { Nodes } from '../../settings/settings.ts';
import { figure } from '../../base/format.ts';
import { formatDuration, parseDbm, parseDuration } from '../../base/units.ts';
import { listed } from '../../base/words.ts';
import { nodesSchema } from '../../settings/link-schema.ts';
import * as z from 'zod';

export interface Values extends OnNodes {
  powerDbm: number;
  /** Without it, the jammer stays on to the end. */
  forNs?: number | undefined;
}

/** A jammer raises the noise at some nodes. */
export const noise: FaultKind<
  { noise: string; for?: string; nodes?: Nodes },
  Values,
  Partial<Omit<Values, 'nodes'>>
> = {
  event: {
    fields: { noise: level, for: is.duration('1ms'), nodes: nodesSchema },
    resolve(keys, scope) {
      if (!scope.network.physical) throw new KeyError(['noise'], NEEDS_PHYSICAL);
      const forNs = keys.for === undefined ? undefined : parseDuration(keys.for);
      return { nodes: scope.nodes('nodes', keys.nodes), powerDbm: parseDbm(keys.noise), forNs };
    },
    write: ({ nodes, powerDbm, forNs }, names) => ({
      noise: `${powerDbm}dBm`,
      nodes: namesOf(nodes, names),
      ...(forNs && { for: formatDuration(forNs) }),
    }),
  },
  entry: {
    fields: { powerDbm: z.number(), forNs: z.number() },
    of: ({ powerDbm, forNs }) => ({ powerDbm, forNs }),
    describe: ({ nodes, powerDbm, forNs }) =>
      `jam ${listed(nodes, 4)} with ${powerDbm} dBm${forNs ? ` for ${figure(forNs / 1e9, 's')}` : ''}`,
  },
  apply(fault, { channel }, atNs) {
    channel!.jam(fault.nodes, jammerOf(fault, atNs));
    return [...fault.nodes, ...channel!.refresh(atNs)];
  },
  command: { of: (fault, _, atNs) => ({ jammer: jammerOf(fault, atNs) }) },
  redraws: () => true,
};

function jammerOf({ powerDbm, forNs = Infinity }: Values, atNs: TrueNs): Jammer {
  return { atNs, untilNs: atNs + forNs, powerDbm };
}
