import * as z from 'zod';
import { type FaultKind, namesOf, type OnNodes } from './kind.ts';
import type { Nodes, ProtocolChoice } from '../../settings/settings.ts';
import { InputError } from '../../base/errors.ts';
import { listed } from '../../base/words.ts';
import { nodesSchema } from '../../settings/link-schema.ts';
import { choiceSchema } from '../../settings/protocol-schema.ts';
import { labelOfChoice } from '../../settings/protocols.ts';

export interface Values extends OnNodes {
  /** An upgrade: the nodes run this from now on. */
  protocol?: ProtocolChoice | undefined;
}

export const restart: FaultKind<{ restart: Nodes; protocol?: ProtocolChoice }, Values, { protocol?: string }> = {
  event: {
    fields: { restart: nodesSchema, protocol: choiceSchema },
    resolve: ({ restart: nodes, protocol }, scope) =>
      protocol
        ? { nodes: scope.nodes('restart', nodes), protocol }
        : { nodes: scope.nodes('restart', nodes, scope.dead) },
    write: ({ nodes, protocol }, names) => ({ restart: namesOf(nodes, names), ...(protocol && { protocol }) }),
    liveCheck: () => refuseUpgrade,
  },
  entry: {
    fields: { protocol: z.string() },
    of: ({ protocol }) => (protocol ? { protocol: labelOfChoice(protocol) || 'other parameters' } : {}),
    describe: ({ nodes, protocol }) => `restart ${listed(nodes)}${protocol ? ` with ${listed([protocol])}` : ''}`,
  },
  leaves: 'starting',
  killsFirst: ({ protocol }) => protocol !== undefined,
  refuses: (state) => (state === 'dead' ? undefined : 'running'),
};

function refuseUpgrade({ protocol }: Values): void {
  if (protocol) throw new InputError('protocols are built before a run starts: put this event in the scenario');
}
