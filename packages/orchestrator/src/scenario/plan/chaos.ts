import { RandomStream } from '@floodlab/node-agent';
import { MAX_EVENTS } from '../../base/limits.ts';
import { isUsable } from '../../network/link-table.ts';
import type { Network } from '../../network/network.ts';
import { KeyError } from '../../base/errors.ts';
import type { ChaosFault, Scenario, ScenarioEvent } from '../schema/scenario.ts';
import { hopsFrom, listenersOf } from '../../input/topology/graph.ts';
import { formatDuration, parseDuration } from '../../base/units.ts';
import { type Action, kindOf, nodesOf, resolveAction } from '../../faults/faults.ts';

/** The root is the victim far more often than its share, since its loss is the interesting case. */
const ROOT_CHANCE = 1 / 3;

/** Seeded random faults as plain events. Each is undone halfway to the next, so they never overlap. */
export function chaosEvents({ chaos, events, seed, duration }: Scenario, network: Network): ScenarioEvent[] {
  if (!chaos) return [];
  const [everyNs, durationNs] = [parseDuration(chaos.every), parseDuration(duration)];
  if (everyNs >= durationNs) throw new KeyError(['chaos', 'every'], `${chaos.every} leaves no fault in ${duration}`);
  if (events.length + (2 * durationNs) / everyNs > MAX_EVENTS) {
    throw new KeyError(['chaos', 'every'], `${chaos.every} makes more events than the limit of 100,000`);
  }
  const victims = unscriptedNodes(events, network);
  const listeners = listenersOf(network.names.length, network.links.filter(isUsable));
  const random = new RandomStream(seed, 'chaos');
  const pick = <T>(choices: T[]): T => choices[Math.floor(random.next() * choices.length)]!;
  const halfNs = Math.round(everyNs / 2);

  const faultAndCure = (kind: ChaosFault): Action[] => {
    const node = random.next() < ROOT_CHANCE && victims.includes(network.root) ? network.root : pick(victims);
    const name = network.names[node]!;
    if (kind === 'kill') return [{ kill: name }, { restart: name }];
    if (kind === 'pause') return [{ pause: name, for: formatDuration(halfNs) }];
    if (kind === 'temperature') {
      const ramp = { nodes: name, over: formatDuration(halfNs) };
      return [Math.round(60 * random.next()), 25].map((temperature) => ({ temperature, ...ramp }));
    }
    if (kind === 'partition') {
      // The nodes nearest to the victim, so that the cut looks like a wall or a failed relay.
      const hops = hopsFrom(node, listeners);
      const nearest = [...hops.keys()].sort((a, b) => hops[a]! - hops[b]! || a - b);
      const side = nearest.slice(0, Math.ceil((random.next() * nearest.length) / 2));
      const partition = side.length === 1 ? name : side.map((each) => network.names[each]!);
      return nearest.length > 1 ? [{ partition }, { heal: 'all' }] : [];
    }
    const link = network.links[pick(network.incoming[node]!.filter((index) => isUsable(network.links[index]!)))];
    if (!link) return [];
    const ends = { from: network.names[link.from]!, to: name };
    return [Math.round(100 * random.next()), 100 * link.loss].map((loss) => ({ links: { ...ends, loss: `${loss}%` } }));
  };

  const restartsOfAllNs = events
    .filter(({ restart }) => !network.has('all') && [restart].flat().includes('all'))
    .map(({ at }) => parseDuration(at));

  const made: ScenarioEvent[] = [];
  for (let slotNs = everyNs; slotNs < durationNs; slotNs += everyNs) {
    // A little late, so that faults do not all meet a round at the same phase.
    const atNs = slotNs + Math.floor((random.next() * everyNs) / 10e6) * 1e6;
    for (const [step, action] of faultAndCure(pick(chaos.faults)).entries()) {
      // The scenario's own `restart: all` has brought the victim back already. On a tie, that event comes first.
      if (action.restart !== undefined && restartsOfAllNs.some((ns) => ns > atNs && ns <= atNs + halfNs)) continue;
      if (atNs + step * halfNs < durationNs) made.push({ at: formatDuration(atNs + step * halfNs), ...action });
    }
  }
  return made;
}

/** Nodes that the scenario's own events kill or pause are left to those events. */
function unscriptedNodes(events: ScenarioEvent[], network: Network): number[] {
  const scripted = new Set(
    events.flatMap((event) => {
      const fault = resolveAction(event, network, { roots: [], dead: [] });
      return kindOf(fault).leaves ? nodesOf(fault) : [];
    }),
  );
  const free = [...network.names.keys()].filter((node) => !scripted.has(node));
  if (free.length === 0)
    throw new KeyError(['chaos'], 'has no node left for its faults, since the events kill or pause every node');
  return free;
}
