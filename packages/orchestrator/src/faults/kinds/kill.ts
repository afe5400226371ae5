import { type FaultKind, namesOf, type OnNodes, plainEntry } from './kind.ts';
import type { Nodes } from '../../settings/settings.ts';
import { listed } from '../../base/words.ts';
import { nodesSchema } from '../../settings/link-schema.ts';

export const kill: FaultKind<{ kill: Nodes }, OnNodes> = {
  event: {
    fields: { kill: nodesSchema },
    resolve: (keys, scope) => ({ nodes: scope.nodes('kill', keys.kill) }),
    write: ({ nodes }, names) => ({ kill: namesOf(nodes, names) }),
  },
  entry: plainEntry((nodes) => `kill ${listed(nodes)}`),
  leaves: 'dead',
  refuses: (state) => (state === 'dead' ? 'dead' : undefined),
};
