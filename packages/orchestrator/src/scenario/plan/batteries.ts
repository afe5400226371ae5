import { atKey, KeyError } from '../../base/errors.ts';
import type { Network } from '../../network/network.ts';
import type { Scenario } from '../schema/scenario.ts';

/** The addresses of the nodes that run on a battery. */
export function batteryNodesOf({ battery }: Scenario, network: Network): number[] {
  if (!battery) return [];
  const path = ['battery', 'except'];
  const onMains = new Set(atKey(path, () => network.nodesMeant(battery.except ?? [])));
  const nodes = [...network.names.keys()].filter((node) => !onMains.has(node));
  if (nodes.length === 0) throw new KeyError(path, 'puts every node on mains, which leaves no battery to measure');
  return nodes;
}
