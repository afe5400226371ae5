import * as is from '../../base/fields.ts';
import { type FaultKind, namesOf, type OnNodes, plainEntry } from './kind.ts';
import type { Nodes } from '../../settings/settings.ts';
import { figure } from '../../base/format.ts';
import { formatDuration, parseDuration } from '../../base/units.ts';
import { listed } from '../../base/words.ts';
import { nodesSchema } from '../../settings/link-schema.ts';
import * as z from 'zod';

export const pause: FaultKind<{ pause: Nodes; for?: string }, OnNodes & { forNs: number }, { forNs?: number }> = {
  event: {
    fields: { pause: nodesSchema, for: is.duration('1ms') },
    mistake: (keys) => (keys.for === undefined ? 'a pause needs "for", such as for: 2m' : undefined),
    resolve: (keys, scope) => ({ nodes: scope.nodes('pause', keys.pause), forNs: parseDuration(keys.for!) }),
    write: ({ nodes, forNs }, names) => ({ pause: namesOf(nodes, names), for: formatDuration(forNs) }),
  },
  entry: {
    fields: { forNs: z.number() },
    of: ({ forNs }) => ({ forNs }),
    // The length of a pause from outside is not known when it begins.
    describe: ({ nodes, origin, forNs = 0 }) =>
      `pause ${listed(nodes)}${origin === 'outside' ? '' : ` for ${figure(forNs / 1e9, 's')}`}`,
  },
  leaves: 'paused',
  refuses: (state) => (state === 'dead' ? 'dead' : state === 'paused' ? 'paused already' : undefined),
  command: { of: ({ forNs }, _, atNs) => ({ pauseUntilNs: atNs + forNs }) },
};

/** The engine adds one at the end of each pause. */
export const resume: FaultKind<object, OnNodes> = {
  entry: plainEntry((nodes) => `resume ${listed(nodes)}`),
  leaves: 'up',
};
