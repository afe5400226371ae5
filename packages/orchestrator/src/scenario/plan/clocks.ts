import { RandomStream, type TrueNs } from '@floodlab/node-agent';
import { atKey, KeyError } from '../../base/errors.ts';
import { parseDuration, parsePpm, parseSigned } from '../../base/units.ts';
import type { Scenario } from '../schema/scenario.ts';
import type { Network } from '../../network/network.ts';

/** By address. */
export interface Clocks {
  /** Each node's first power-on. */
  bootsNs: TrueNs[];
  /** Only where the scenario gives an exact one. */
  skewsPpm: Map<number, number>;
}

export function clocksOf({ clock, seed, duration }: Scenario, network: Network): Clocks {
  const boots = new RandomStream(seed, 'boot');
  const latestNs = parseDuration(clock.boot);
  const bootsNs = network.names.map((_, node) => Math.floor(boots.uniform(node) * latestNs));
  const skewsPpm = new Map<number, number>();
  for (const [index, { node: named, skew, boot }] of (clock.overrides ?? []).entries()) {
    const path = ['clock', 'overrides', index];
    if (boot !== undefined && parseDuration(boot) >= parseDuration(duration)) {
      throw new KeyError([...path, 'boot'], `${boot} is not before the end of the run, at ${duration}`);
    }
    for (const node of atKey([...path, 'node'], () => network.nodesMeant(named))) {
      if (boot !== undefined) bootsNs[node] = parseDuration(boot);
      if (skew !== undefined) skewsPpm.set(node, parseSigned(skew, parsePpm));
    }
  }
  return { bootsNs, skewsPpm };
}
