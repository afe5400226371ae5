import { KeyError } from '../../base/errors.ts';
import { parseDecibels } from '../../base/units.ts';
import type { Graph } from '../../input/topology/graph.ts';
import type { Scenario } from '../schema/scenario.ts';

/** Warns of a `topology.seed` from which nothing is drawn, since a sweep over it would show that the site does not matter. */
export function idleSiteSeed(scenario: Scenario, graph: Graph): string[] {
  const { topology } = scenario;
  if (topology.seed === undefined) return [];
  if ('random' in topology && topology.random.seed !== undefined)
    throw new KeyError(['topology', 'seed'], 'says the same as topology.random.seed. Keep one');
  const reason = 'random' in topology ? undefined : whyIdle(scenario, graph);
  return reason ? [`topology.seed does nothing here. It ${reason}.`] : [];
}

function whyIdle({ radio, events }: Scenario, { links }: Graph): string | undefined {
  const fixes = "fixes the site's shadowing";
  if (radio.model !== 'physical') return `${fixes}, which needs radio.model: physical, and radio.shadowing`;
  if (parseDecibels(radio.shadowing!) === 0) return `${fixes}, and there is none. Set radio.shadowing, such as 4dB`;
  const allMeasured = links.length > 0 && links.every(({ attenuationDb }) => attenuationDb !== undefined);
  if (!allMeasured || events.some(({ connect }) => connect)) return undefined;
  return `${fixes}, and there is none, since the file has measured every link`;
}
