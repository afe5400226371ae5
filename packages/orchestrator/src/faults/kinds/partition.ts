import * as is from '../../base/fields.ts';
import { type FaultKind, namesOf, type OnNodes, plainEntry } from './kind.ts';
import { InputError } from '../../base/errors.ts';
import type { Nodes } from '../../settings/settings.ts';
import { listed } from '../../base/words.ts';
import { nodesSchema } from '../../settings/link-schema.ts';

export const partition: FaultKind<{ partition: Nodes }, OnNodes> = {
  event: {
    fields: { partition: nodesSchema },
    resolve(keys, scope) {
      const nodes = scope.nodes('partition', keys.partition);
      if (nodes.length < scope.network.names.length) return { nodes };
      throw new InputError('a partition must leave a node on the other side');
    },
    write: ({ nodes }, names) => ({ partition: namesOf(nodes, names) }),
  },
  entry: plainEntry((nodes) => `cut off ${listed(nodes, 4)}`),
  apply({ nodes }, world) {
    world.split(nodes);
    return world.network.names.keys();
  },
};

export const heal: FaultKind<{ heal: 'all' }, object> = {
  event: { fields: { heal: is.choice(['all']) }, resolve: () => ({}), write: () => ({ heal: 'all' }) },
  entry: plainEntry(() => 'heal all partitions'),
  isIdle: (world) => !world.isPartitioned,
  apply(_, world) {
    world.heal();
    return world.network.names.keys();
  },
};
