import { ROOM_CELSIUS, type Trace, type TrueNs } from '@floodlab/node-agent';
import { InputError } from '../../base/errors.ts';
import { counted, quote } from '../../base/words.ts';
import { type Network, type Quality, qualityOf } from './network.ts';
import { atKey } from '../../base/place.ts';
import type { Action, LinkChange, Nodes, ScenarioEvent } from '../schema/scenario.ts';
import { formatDuration, formatSignedDuration, parseDuration, parseSigned } from '../../base/units.ts';
import { linkedAlready, type RadioFault, radioActionOf, resolveRadioAction } from './radio-faults.ts';
import { MAX_TRACE_READINGS } from '../../input/temperature/read-trace.ts';
import type { Traces } from './traces.ts';

/** An event with its nodes and units worked out. */
export type Fault =
  | { kind: 'kill' | 'restart' | 'resume' | 'partition'; nodes: number[] }
  | { kind: 'pause'; nodes: number[]; forNs: number }
  | { kind: 'heal' }
  | { kind: 'links'; places: number[]; quality: Quality; change: LinkChange }
  | { kind: 'temperature'; nodes: number[]; celsius: number; overNs: number; trace?: FileTrace }
  | { kind: 'stepReference'; byNs: number }
  | RadioFault
  /** A walk has gone on, or a jammer has stopped, and so other links connect than before. */
  | { kind: 'relink' };

/** With one, the fault's `celsius` is the temperature that is furthest from the room's. */
interface FileTrace {
  file: string;
  of(node: number): Trace | undefined;
}

/** What the words `root` and, in a restart, `all` stand for at the time. */
export interface Present {
  roots: number[];
  dead: number[];
}

export function resolveAction(action: Action, network: Network, present: Present, traces?: Traces): Fault {
  const named = (key: keyof Action, nodes: Nodes): number[] => {
    const addresses = [nodes].flat().flatMap((name) => {
      if (name === 'root' && !network.has(name)) return present.roots;
      if (name === 'all' && !network.has(name)) return key === 'restart' ? present.dead : [...network.names.keys()];
      return atKey([key], () => network.nodesNamed(name));
    });
    return [...new Set(addresses)];
  };
  const { kill, restart, pause, partition, links, temperature } = action;
  if (kill !== undefined) return { kind: 'kill', nodes: named('kill', kill) };
  if (restart !== undefined) return { kind: 'restart', nodes: named('restart', restart) };
  if (pause !== undefined) return { kind: 'pause', nodes: named('pause', pause), forNs: parseDuration(action.for!) };
  if (partition !== undefined) {
    const nodes = named('partition', partition);
    if (nodes.length === network.names.length) throw new InputError('a partition must leave a node on the other side');
    return { kind: 'partition', nodes };
  }
  if (links) {
    const places = atKey(['links'], () => network.linksNamed(links));
    return { kind: 'links', places, quality: qualityOf(links), change: links };
  }
  if (action.stepReference !== undefined)
    return { kind: 'stepReference', byNs: parseSigned(action.stepReference, parseDuration) };
  const nodesOf = (): number[] =>
    action.nodes === undefined ? [...network.names.keys()] : named('nodes', action.nodes);
  if (temperature === undefined) return resolveRadioAction(action, network, nodesOf) ?? { kind: 'heal' };
  const nodes = nodesOf();
  if (typeof temperature === 'object') return traceFault(temperature.file, nodes, traces?.get(temperature.file));
  return { kind: 'temperature', nodes, celsius: temperature, overNs: parseDuration(action.over ?? '0s') };
}

/** `of` is left out where only the order of events is being checked. */
function traceFault(file: string, named: number[], of: FileTrace['of'] | undefined): Fault {
  if (!of) return { kind: 'temperature', nodes: named, celsius: ROOM_CELSIUS, overNs: 0 };
  const nodes = named.filter(of);
  if (nodes.length === 0 && named.length > 0) throw new InputError(`${file} has rows for none of these nodes`);
  let celsius = ROOM_CELSIUS;
  for (const trace of new Set(nodes.map(of))) {
    for (const each of trace!.celsius)
      if (Math.abs(each - ROOM_CELSIUS) > Math.abs(celsius - ROOM_CELSIUS)) celsius = each;
  }
  return { kind: 'temperature', nodes, celsius, overNs: 0, trace: { file, of } };
}

/** The event that makes the same fault again. A resume and a relink have none: they follow from an earlier one. */
export function actionOf(fault: Fault, names: string[]): Action | undefined {
  if (fault.kind === 'resume' || fault.kind === 'relink') return undefined;
  if (fault.kind === 'connect' || fault.kind === 'move' || fault.kind === 'noise') return radioActionOf(fault, names);
  if (fault.kind === 'heal') return { heal: 'all' };
  if (fault.kind === 'links') return { links: fault.change };
  if (fault.kind === 'stepReference') return { stepReference: formatSignedDuration(fault.byNs) };
  const nodes = fault.nodes.length === 1 ? names[fault.nodes[0]!]! : fault.nodes.map((node) => names[node]!);
  if (fault.kind === 'pause') return { pause: nodes, for: formatDuration(fault.forNs) };
  if (fault.kind === 'temperature' && fault.trace) return { temperature: { file: fault.trace.file }, nodes };
  if (fault.kind === 'temperature') return { temperature: fault.celsius, nodes, over: formatDuration(fault.overNs) };
  return { [fault.kind]: nodes };
}

/** By time, and in the order written on a tie. */
export function inOrder(events: ScenarioEvent[]): { atNs: TrueNs; event: ScenarioEvent; index: number }[] {
  return events
    .map((event, index) => ({ atNs: parseDuration(event.at), event, index }))
    .sort((a, b) => a.atNs - b.atNs);
}

/** Refuses an event that is known beforehand to be impossible. */
export function checkEvents(events: ScenarioEvent[], network: Network, durationNs: number, traces?: Traces): void {
  // Whom `kill: root` hits is known only at the time.
  const states = network.names.map((): 'running' | 'dead' | 'unknown' => 'running');
  const pausedUntilNs = network.names.map(() => 0);
  const connected = new Set<number>();
  const readings = network.names.map(() => 0);
  for (const { atNs, event, index } of inOrder(events)) {
    atKey(['events', index], () => {
      if (atNs >= durationNs) {
        throw new InputError(`${event.at} is not before the end of the run, at ${formatDuration(durationNs)}`);
      }
      const uses = (word: string, nodes?: Nodes): boolean => !network.has(word) && [nodes].flat().includes(word);
      if (uses('root', event.restart)) throw new InputError('a root is running. Name the node to restart, or say all');
      const dead = [...states.keys()].filter((node) => event.restart !== undefined && states[node] !== 'running');
      const fault = resolveAction(event, network, { roots: [], dead }, traces);
      if (fault.kind === 'connect' && !network.physical) {
        const places = network.placesBetween(fault.nodes);
        if (places.length === 2 && places.every((place) => !network.links[place]!.absent || connected.has(place)))
          throw new InputError(linkedAlready(fault.nodes, network));
        for (const place of places) connected.add(place);
      }
      if (fault.kind === 'temperature' && fault.trace) {
        // A node that starts is sent all its traces so far in one message.
        for (const node of fault.nodes) {
          readings[node]! += fault.trace.of(node)!.celsius.length;
          if (readings[node]! <= MAX_TRACE_READINGS) continue;
          const limit = counted(MAX_TRACE_READINGS, 'reading');
          throw new InputError(
            `the traces of node ${quote(network.names[node]!)} are over the limit of ${limit} in all`,
          );
        }
      }
      if (fault.kind !== 'kill' && fault.kind !== 'restart' && fault.kind !== 'pause') return;
      for (const node of fault.nodes) {
        const refuse = (state: string): never => {
          throw new InputError(
            `cannot ${fault.kind} node ${quote(network.names[node]!)} at ${event.at}: it is ${state}`,
          );
        };
        if (states[node] === (fault.kind === 'restart' ? 'running' : 'dead')) refuse(states[node]);
        if (fault.kind === 'pause' && pausedUntilNs[node]! > atNs) refuse('paused already');
        pausedUntilNs[node] = fault.kind === 'pause' ? atNs + fault.forNs : 0;
        if (fault.kind !== 'pause') states[node] = fault.kind === 'kill' ? 'dead' : 'running';
      }
      if (uses('root', event.kill))
        for (const node of states.keys()) if (states[node] !== 'dead') states[node] = 'unknown';
    });
  }
}
