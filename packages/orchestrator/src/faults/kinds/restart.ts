import { type FaultKind, namesOf, type OnNodes, plainEntry } from './kind.ts';
import type { Nodes } from '../../settings/settings.ts';
import { listed } from '../../base/words.ts';
import { nodesSchema } from '../../settings/link-schema.ts';

export const restart: FaultKind<{ restart: Nodes }, OnNodes> = {
  event: {
    fields: { restart: nodesSchema },
    resolve: (keys, scope) => ({ nodes: scope.nodes('restart', keys.restart, scope.dead) }),
    write: ({ nodes }, names) => ({ restart: namesOf(nodes, names) }),
  },
  entry: plainEntry((nodes) => `restart ${listed(nodes)}`),
  leaves: 'starting',
  refuses: (state) => (state === 'dead' ? undefined : 'running'),
};
