import type { Command, TemperatureSeries, TrueNs } from '@floodlab/node-agent';
import { InputError } from '../../base/errors.ts';
import { type Mention, Network } from '../../network/network.ts';
import { type NodeState, World } from '../../network/world.ts';
import type { Nodes, Schemas, Settings } from '../../settings/settings.ts';
import { quote } from '../../base/words.ts';

/** Who asked for a fault: the scenario, the live page, or somebody's own `kill` or `docker` command. */
export type Origin = 'scenario' | 'live' | 'outside';

/** By `keyOf` a temperature file and its settings: a node's trace, if the file has one for it. */
export type Traces = ReadonlyMap<string, (node: number) => TemperatureSeries | undefined>;

/**
 * All that floodlab knows about one kind of fault. `Keys` are those of its event in a scenario, `Values` are the same with
 * addresses and numbers in place of names and units, and `Entry` is what events.jsonl keeps of it.
 * Where `Values` has `nodes`, those that the fault cannot act on are left out, and events.jsonl names the rest.
 */
export interface FaultKind<Keys, Values, Entry = object> {
  /** Left out for a fault that only follows from another. */
  event?: EventForm<Keys, Values>;
  /** Left out for a fault that is not recorded. */
  entry?: {
    fields: Schemas<Entry>;
    of(fault: Values): Entry;
    describe(entry: Entry & { nodes: string[]; origin: Origin }): string;
  };

  /** The state in which it leaves its nodes. The engine stops and starts their motes to match. */
  leaves?: NodeState;
  /** Whether those of its nodes that still run are killed first, at the same instant. */
  killsFirst?(fault: Values): boolean;
  /** Why it cannot act on a node in this state. It ends the sentence "it is ...". */
  refuses?(state: NodeState): string | undefined;
  /** Why it cannot happen at all, as things stand. */
  conflict?(fault: Values, world: World): string | undefined;
  /** Whether it would change nothing, and so must not count as a disturbance. */
  isIdle?(world: World): boolean;

  /** Changes the network's state. Returns the nodes whose motes must be given their links anew. */
  apply?(fault: Values, world: World, atNs: TrueNs): Iterable<number> | void;
  /** What else a node's mote must be told, after `apply`. `to` is the fault's own nodes unless given. */
  command?: {
    to?(network: Network): number[];
    of(fault: Values, node: number, atNs: TrueNs): Omit<Command, 'atNs'>;
  };
  /** True for a fault that leaves alone who can hear whom. */
  keepsReach?: boolean;
  /** Whether a drawing of the network is out of date after it. */
  redraws?(fault: Values): boolean;
}

export interface EventForm<Keys, Values> {
  /** The first is the verb, and has the name under which the kind stands in `FAULTS`. */
  fields: Schemas<Required<Keys>>;
  /** What is wrong with the keys taken together. */
  mistake?(keys: Keys): string | undefined;
  /** What the scenario lacks for it. */
  needs?(settings: Settings): string | undefined;
  mentions?(keys: Keys): Mention;
  /** Throws an InputError for a name that is unknown. */
  resolve(keys: Keys, scope: Scope): Values;
  /** The reverse of `resolve`, for a replay. */
  write(fault: Values, names: readonly string[]): Keys;
  /** For one run: a check that throws if the live page asks for what only a scenario can have. */
  liveCheck?(network: Network): (fault: Values) => void;
}

/** What an event's names stand for at its time. */
export interface Scope {
  network: Network;
  /** Left out where only the order of events is being checked. */
  traces?: Traces | undefined;
  dead: number[];
  /** Reads the value of `key`, in which `root` is whoever leads, and `all` is every node unless given. No value means all. */
  nodes(key: string, value: Nodes | undefined, all?: number[]): number[];
}

export interface OnNodes {
  nodes: number[];
}

export function namesOf(nodes: readonly number[], names: readonly string[]): Nodes {
  return nodes.length === 1 ? names[nodes[0]!]! : nodes.map((node) => names[node]!);
}

/** The entry of a fault that has nothing to record but its nodes. */
export function plainEntry(describe: (nodes: string[]) => string): NonNullable<FaultKind<unknown, unknown>['entry']> {
  return { fields: {}, of: () => ({}), describe: ({ nodes }) => describe(nodes) };
}

/** For an event that needs a pair in the link table, which is made before anybody knows who will lead. */
export function ownAddress(name: string, network: Network): number {
  if (network.has(name) || (name !== 'root' && name !== 'all')) return network.address(name);
  throw new InputError(`takes a node's own name, and not the word ${quote(name)}`);
}

export const ONLY_IN_SCENARIO = 'Who can hear whom is fixed when a run starts: put this event in the scenario';
