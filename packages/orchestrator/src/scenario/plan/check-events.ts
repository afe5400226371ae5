import type { TrueNs } from '@floodlab/node-agent';
import { atKey, InputError } from '../../base/errors.ts';
import { quote } from '../../base/words.ts';
import type { Network } from '../../network/network.ts';
import type { ScenarioEvent } from '../schema/scenario.ts';
import { formatDuration, parseDuration } from '../../base/units.ts';
import type { Nodes } from '../../settings/settings.ts';
import type { Traces } from '../../faults/kinds/kind.ts';
import { type NodeState, World } from '../../network/world.ts';
import { applyFault, kindOf, nodesOf, resolveAction } from '../../faults/faults.ts';

/** By time, and in the order written on a tie. */
export function inOrder(events: ScenarioEvent[]): { atNs: TrueNs; event: ScenarioEvent; index: number }[] {
  return events
    .map((event, index) => ({ atNs: parseDuration(event.at), event, index }))
    .sort((a, b) => a.atNs - b.atNs);
}

/** Refuses an event that is known beforehand to be impossible. */
export function checkEvents(events: ScenarioEvent[], network: Network, durationNs: number, traces?: Traces): void {
  // Whom `kill: root` hits is known only at the time.
  const states = network.names.map((): NodeState | 'unknown' => 'up');
  const pausedUntilNs = network.names.map(() => 0);
  let world: World | undefined;
  for (const { atNs, event, index } of inOrder(events)) {
    atKey(['events', index], () => {
      if (atNs >= durationNs) {
        throw new InputError(`${event.at} is not before the end of the run, at ${formatDuration(durationNs)}`);
      }
      const namesRoot = (nodes?: Nodes): boolean => !network.has('root') && [nodes].flat().includes('root');
      if (namesRoot(event.restart) && !event.protocol)
        throw new InputError('a root is running. Name the node to restart, or say all');
      const dead = event.restart === undefined ? [] : [...states.keys()].filter((node) => states[node] !== 'up');
      const fault = resolveAction(event, network, { roots: [], dead }, traces);
      const kind = kindOf(fault);
      if (kind.conflict) {
        const conflict = kind.conflict(fault, (world ??= new World(network)));
        if (conflict) throw new InputError(conflict);
        applyFault(fault, world, atNs);
      }
      for (const node of kind.leaves ? nodesOf(fault) : []) {
        const state = kind.leaves === 'paused' && pausedUntilNs[node]! > atNs ? 'paused' : states[node]!;
        const refusal = state !== 'unknown' && !kind.killsFirst?.(fault) && kind.refuses?.(state);
        if (refusal)
          throw new InputError(
            `cannot ${fault.kind} node ${quote(network.names[node]!)} at ${event.at}: it is ${refusal}`,
          );
        pausedUntilNs[node] = fault.kind === 'pause' ? atNs + fault.forNs : 0;
        if (kind.leaves !== 'paused') states[node] = kind.leaves === 'dead' ? 'dead' : 'up';
      }
      if (namesRoot(event.kill))
        for (const node of states.keys()) if (states[node] !== 'dead') states[node] = 'unknown';
    });
  }
}
