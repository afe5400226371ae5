// What is valid, and yet unlikely to be what the user meant.
import { counted, listed } from '../../base/words.ts';
import type { Network } from '../../network/network.ts';
import { RADIO_DEFAULTS, USUAL_ATTENUATION } from '../../settings/radio-schema.ts';
import type { Scenario } from '../schema/scenario.ts';
import { LINK_DEFAULTS } from '../schema/schema.ts';
import type { Graph } from '../../input/topology/graph.ts';
import { idleSiteSeed } from './site-seed.ts';
import { parseDuration } from '../../base/units.ts';

export function warningsOf(scenario: Scenario, network: Network, graph: Graph): string[] {
  return [
    ...unreachable(network),
    ...inWarmup(scenario),
    ...shadowedWords(scenario, network),
    ...outranked(graph, scenario),
    ...idleSiteSeed(scenario, graph),
    ...idleRadioKeys(scenario, network, graph),
  ];
}

export function unreachableNames({ names, hops }: Network): string[] {
  return names.filter((_, node) => hops[node] === Infinity);
}

export function faultInWarmup(at: string, warmup: string): string {
  return `The fault at ${at} falls within the warm-up of ${warmup}, which the error figures leave out. Time steps count.`;
}

function unreachable(network: Network): string[] {
  const names = unreachableNames(network);
  if (names.length === 0) return [];
  return [
    `${counted(names.length, 'node')} cannot be reached from the root: ${listed(names)}. ` +
      'Errors are measured only between nodes that can reach each other.',
  ];
}

function inWarmup({ duration, measure, events }: Scenario): string[] {
  const [durationNs, warmupNs] = [parseDuration(duration), parseDuration(measure.warmup)];
  if (durationNs - (durationNs % parseDuration(measure.every)) < warmupNs) {
    return [`The run ends within its warm-up of ${measure.warmup}, so it will give no error figures.`];
  }
  // A trace from the start is the site's climate, and no fault.
  const faults = events.filter(({ at, temperature }) => typeof temperature !== 'object' || parseDuration(at) > 0);
  const early = faults.find(({ at }) => parseDuration(at) < warmupNs);
  return early ? [faultInWarmup(early.at, measure.warmup)] : [];
}

/** A node's own name wins over the words `root` and `all`. */
function shadowedWords({ events }: Scenario, network: Network): string[] {
  const meanings = { root: 'whoever leads', all: 'every node' };
  return Object.entries(meanings).flatMap(([word, meaning]) => {
    if (!network.has(word)) return [];
    const uses = events.filter(({ kill, pause, partition, nodes, restart }) =>
      [kill, pause, partition, nodes, word === 'all' && restart].flat().includes(word),
    );
    const agrees = word === 'root' && network.address(word) === network.root && events.length === 1;
    return uses.length === 0 || agrees ? [] : `In events, "${word}" means the node of that name, and not ${meaning}.`;
  });
}

/** A sweep over links.loss or links.delay would otherwise show, in silence, that it does no harm. */
function outranked(graph: Graph, { links }: Scenario): string[] {
  const fields = { loss: 'loss', delay: 'delayNs' } as const;
  return (['loss', 'delay'] as const).flatMap((key) => {
    const own = graph.links.filter((link) => link[fields[key]] !== undefined).length;
    if (own === 0 || links[key] === LINK_DEFAULTS[key]) return [];
    return `links.${key} leaves out the ${counted(own, 'link')} with a ${key} from the topology file. Use links.overrides.`;
  });
}

/** Keys that change less than they seem to. */
function idleRadioKeys({ topology, radio, links, events }: Scenario, network: Network, graph: Graph): string[] {
  const warnings: string[] = [];
  const measured = graph.links.filter(({ attenuationDb }) => attenuationDb !== undefined).length;
  const placed = network.links.filter(({ byDistance }) => byDistance).length;
  if (radio.pathLoss && 'random' in topology && topology.random.range !== undefined)
    warnings.push('topology.random.range is not used, since radio.pathLoss makes the links.');
  if (measured + placed > 0 && links.attenuation !== USUAL_ATTENUATION && !events.some(({ connect }) => connect)) {
    const source = placed > 0 ? 'comes from distance' : 'the topology file gives';
    warnings.push(
      `links.attenuation leaves out the ${counted(measured + placed, 'link')} whose attenuation ${source}.`,
    );
  }
  if (measured > 0 && radio.shadowing !== RADIO_DEFAULTS.shadowing)
    warnings.push(`radio.shadowing leaves out the ${counted(measured, 'link')} that the topology file has measured.`);
  const loses = network.links.some(({ loss }) => loss > 0) || events.some((event) => event.links?.loss);
  if (!loses && network.links.some(({ outageNs }) => outageNs))
    warnings.push('links.outage does nothing without links.loss, which is the share of time that outages take.');
  return warnings;
}
