import type { TrueNs } from '@floodlab/node-agent';
import { connect } from './kinds/connect.ts';
import { kill } from './kinds/kill.ts';
import { links } from './kinds/links.ts';
import { move, relink } from './kinds/move.ts';
import { noise } from './kinds/noise.ts';
import { heal, partition } from './kinds/partition.ts';
import { pause, resume } from './kinds/pause.ts';
import { restart } from './kinds/restart.ts';
import { stepReference } from './kinds/step-reference.ts';
import { temperature } from './kinds/temperature.ts';
import type { EventForm, FaultKind, Origin, Scope, Traces } from './kinds/kind.ts';
import { atKey, InputError } from '../base/errors.ts';
import type { Merged } from '../settings/settings.ts';
import { Network } from '../network/network.ts';
import { World } from '../network/world.ts';

/** Every kind of fault, by its verb. The scenario's schema, the types below and events.jsonl all follow from this. */
export const FAULTS = {
  kill,
  restart,
  pause,
  resume,
  partition,
  heal,
  links,
  temperature,
  stepReference,
  connect,
  move,
  noise,
  relink,
};

type Parts = {
  [Name in keyof typeof FAULTS]: (typeof FAULTS)[Name] extends FaultKind<infer Keys, infer Values, infer Entry>
    ? { keys: Keys; fault: { kind: Name } & Values; entry: Entry }
    : never;
}[keyof typeof FAULTS];

/** An event of a scenario without its time. It has one verb, and the keys that go with that. */
export type Action = Partial<Merged<Parts['keys']>>;
/** An event with its nodes and units worked out. */
export type Fault = Parts['fault'];
/** What events.jsonl keeps of a fault, beside its time. */
export type FaultEntry = { fault: Exclude<Fault['kind'], 'relink'>; origin: Origin; nodes?: string[] } & Merged<
  Parts['entry']
>;

type AnyKind = FaultKind<Action, Fault, Partial<FaultEntry>>;
const VERBS = Object.keys(FAULTS).filter((name) => FAULTS[name as Fault['kind']].event) as Fault['kind'][];

export function kindOf({ kind }: Pick<Fault, 'kind'>): AnyKind {
  return FAULTS[kind] as AnyKind;
}

export function verbOf(action: Action): Fault['kind'] {
  const verb = VERBS.find((name) => action[name as keyof Action] !== undefined);
  if (!verb) throw new InputError(`needs one of ${VERBS.join(', ')}`);
  return verb;
}

export function formOf(action: Action): EventForm<Action, Fault> {
  return kindOf({ kind: verbOf(action) }).event!;
}

export function nodesOf(fault: Fault): number[] {
  return 'nodes' in fault ? fault.nodes : [];
}

/** `roots` and `dead` are what the words `root` and, in a restart, `all` stand for at the time. */
export function resolveAction(
  action: Action,
  network: Network,
  { roots, dead }: { roots: number[]; dead: number[] },
  traces?: Traces,
): Fault {
  const nodes: Scope['nodes'] = (key, value, all) => {
    const every = (): number[] => all ?? [...network.names.keys()];
    if (value === undefined) return every();
    const addresses = [value].flat().flatMap((name) => {
      if (name === 'root' && !network.has(name)) return roots;
      return name === 'all' && !network.has(name) ? every() : atKey([key], () => network.nodesNamed(name));
    });
    return [...new Set(addresses)];
  };
  return { ...formOf(action).resolve(action, { network, traces, dead, nodes }), kind: verbOf(action) } as Fault;
}

/** Returns the nodes whose motes must be given their links anew. */
export function applyFault(fault: Fault, world: World, atNs: TrueNs): number[] {
  const kind = kindOf(fault);
  if (kind.leaves) for (const node of nodesOf(fault)) world.setState(node, kind.leaves);
  return [...new Set(kind.apply?.(fault, world, atNs) ?? [])];
}

export function describeFault({ nodes = [], ...entry }: FaultEntry): string {
  const words = kindOf({ kind: entry.fault }).entry!.describe({ ...entry, nodes });
  return entry.origin === 'outside' ? `${words} (from outside)` : words;
}
