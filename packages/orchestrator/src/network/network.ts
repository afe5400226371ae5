import { positionAt, type Track } from '@floodlab/node-agent';
import { atKey, InputError, KeyError } from '../base/errors.ts';
import { didYouMean, listed, quote } from '../base/words.ts';
import { NEEDS_PHYSICAL } from '../settings/radio-schema.ts';
import { type Graph, hopsFrom, listenersOf, nameKey, type Point } from '../input/topology/graph.ts';
import { targetOf } from '../input/topology/degrees.ts';
import { parseDbm, parseDecibels, parseDuration, parseProbability } from '../base/units.ts';
import { type Area, areaOf, positionOf, standingAt, widened } from './areas.ts';
import { connects, linkTableOf, type Mentions, type NetworkLink } from './link-table.ts';
import { Physical } from './physical.ts';
import type { LinkChange, Nodes, Settings } from '../settings/settings.ts';

/** What an event says of pairs of nodes, by name. The link table has room for every such pair from the start. */
export interface Mention {
  connects?: string[];
  changes?: LinkChange;
  moves?: { node: string; to: number[] };
}

export type Quality = Partial<Omit<NetworkLink, 'from' | 'to'>>;

/** The nodes and links as a run starts, and the names that a scenario calls them by. */
export class Network {
  readonly names: string[];
  readonly positions: (Point | undefined)[];
  /** By address, from `mobility`. */
  readonly tracks: (Track | undefined)[];
  readonly origin: Graph['origin'];
  /** Only with `radio.model: physical`. */
  readonly physical: Physical | undefined;
  /** By address, with `radio.pathLoss`: where the scenario's events can take it. */
  readonly areas: (Area | undefined)[];
  /** Every pair that can ever matter, also those that only interfere or appear later. */
  readonly links: NetworkLink[];
  /** For each node, the indexes in `links` of those that end at it. */
  readonly incoming: number[][];
  readonly root: number;
  /** From the root, over links that connect. Infinity where there is no path. */
  readonly hops: number[];
  private readonly addresses: Map<string, number>;

  constructor(graph: Graph, settings: Settings, mentioned: Mention[], tracks: (Track | undefined)[] = []) {
    const { links, root, radio } = settings;
    this.names = graph.names;
    this.tracks = tracks;
    this.positions = graph.positions.map((point, node) => (tracks[node] ? startOf(tracks[node]) : point));
    this.origin = graph.origin;
    this.addresses = new Map(graph.names.map((name, address) => [nameKey(name), address]));
    this.root = root === undefined ? 0 : atKey(['root'], () => this.address(root));
    const physical = (this.physical =
      radio.model === 'physical' ? new Physical(settings, this.ownPowers(settings)) : undefined);
    if (physical?.pathLoss && !this.positions.some(Boolean)) {
      const reason =
        'needs nodes with positions, and this topology has none. Use "random", "grid" or a file of positions';
      throw new KeyError(['radio', 'pathLoss'], reason);
    }
    const mentions = this.mentionsIn(settings, mentioned);
    this.areas = mentions.areas;
    const { outageNs, ...usual } = qualityOf({ ...links, attenuation: undefined }) as Required<Quality>;
    this.links = linkTableOf(
      { ...graph, positions: this.positions },
      outageNs > 0 ? { ...usual, outageNs } : usual,
      physical,
      mentions,
    );
    this.incoming = graph.names.map(() => []);
    for (const [index, { to }] of this.links.entries()) this.incoming[to]!.push(index);
    for (const [override, change] of links.overrides.entries()) {
      const quality = qualityOf(change);
      for (const index of atKey(['links', 'overrides', override], () => this.linksNamed(change))) {
        Object.assign(this.links[index]!, quality);
      }
    }
    if (physical) for (const link of this.links) this.grade(link, physical);
    this.hops = hopsFrom(this.root, listenersOf(this.names.length, this.links.filter(connects)));
  }

  has(name: string): boolean {
    return this.addresses.has(nameKey(name));
  }

  address(name: string): number {
    const address = this.addresses.get(nameKey(name));
    if (address !== undefined) return address;
    const advice = didYouMean(name, this.names) || `. The nodes are ${listed(this.names)}`;
    throw new InputError(`there is no node ${quote(name)}${advice}`);
  }

  /** A node's own name wins over reading it as a range. */
  nodesNamed(nodes: Nodes): number[] {
    const addresses = [nodes].flat().flatMap((name) => {
      const [, first, last] = (this.has(name) ? null : /^(\d+)\s*-\s*(\d+)$/.exec(name)) ?? [];
      if (first === undefined || last === undefined) return this.address(name);
      if (Number(first) > Number(last)) throw new InputError(`the range ${quote(name)} runs backwards`);
      const range = [];
      for (let number = Number(first); number <= Number(last); number++) {
        range.push(this.address(String(number).padStart(first.length, '0')));
      }
      return range;
    });
    return [...new Set(addresses)];
  }

  /** For settings that hold from the start, in which `root` is the configured root, and `all` is every node. */
  nodesMeant(nodes: Nodes): number[] {
    const meant = (name: string): number[] => {
      if (this.has(name) || (name !== 'root' && name !== 'all')) return this.nodesNamed(name);
      return name === 'root' ? [this.root] : [...this.names.keys()];
    };
    return [...new Set([nodes].flat().flatMap(meant))];
  }

  /** Indexes in `links`. */
  linksNamed({ from, to, between, attenuation }: LinkChange): number[] {
    if (attenuation !== undefined && !this.physical) throw new KeyError(['attenuation'], NEEDS_PHYSICAL);
    const [a, b] = (between ?? [from, to]).map((name) => (name === undefined ? undefined : this.address(name)));
    const matching = (sender?: number, receiver?: number): number[] =>
      (receiver === undefined ? [...this.links.keys()] : this.incoming[receiver]!).filter(
        (place) => sender === undefined || this.links[place]!.from === sender,
      );
    const indexes = between ? [...matching(a, b), ...matching(b, a)] : matching(a, b);
    if (indexes.length > 0) return indexes;
    const ends = between
      ? [`between ${between.map(quote).join(' and ')}`]
      : [from && `from ${quote(from)}`, to && `to ${quote(to)}`];
    throw new InputError(['the topology has no link', ...ends].filter(Boolean).join(' '));
  }

  /** The indexes in `links` of the pair's two directions, or of as many as there are. */
  linksBetween([a, b]: number[]): number[] {
    const linksFrom = (from: number, to: number): number[] =>
      this.incoming[to]!.filter((index) => this.links[index]!.from === from);
    return [...linksFrom(a!, b!), ...linksFrom(b!, a!)];
  }

  private ownPowers({ radio }: Settings): Map<number, number> {
    const powersDbm = new Map<number, number>();
    for (const [index, { nodes, power }] of (radio.overrides ?? []).entries()) {
      for (const node of atKey(['radio', 'overrides', index, 'nodes'], () => this.nodesMeant(nodes)))
        powersDbm.set(node, parseDbm(power));
    }
    return powersDbm;
  }

  private grade(link: NetworkLink, physical: Physical): void {
    const { from, to, attenuationDb } = link;
    if (link.byDistance && (this.tracks[from] || this.tracks[to])) {
      const [sender, receiver] = [from, to].map((node) =>
        this.tracks[node] ? undefined : standingAt(positionOf(this.positions[node]!)),
      );
      link.motion = physical.motionOf(physical.shadowingDb(from, to), sender, receiver);
    }
    Object.assign(link, physical.gradeOf(from, attenuationDb!));
    link.silent = !link.motion && physical.isSilent(from, attenuationDb!);
  }

  /** Unknown names are passed over here, and refused where their place in the scenario is known. */
  private mentionsIn({ links, radio }: Settings, mentioned: Mention[]): Mentions {
    const find = (name: string | undefined): number | undefined =>
      name === undefined ? undefined : this.addresses.get(nameKey(name));
    const pairOf = (names: (string | undefined)[] = []): [number, number][] => {
      const [a, b] = names.map(find);
      return a === undefined || b === undefined || a === b ? [] : [[a, b]];
    };
    const changes = [...links.overrides, ...mentioned.flatMap(({ changes }) => changes ?? [])];
    const areas = (radio.pathLoss ? this.positions : []).map((point, node): Area | undefined =>
      this.tracks[node] ? areaOf(this.tracks[node]) : point && { least: positionOf(point), most: positionOf(point) },
    );
    for (const { moves } of mentioned) {
      const node = find(moves?.node) ?? -1;
      if (areas[node]) areas[node] = widened(areas[node], targetOf(moves!.to, this));
    }
    return {
      connected: mentioned.flatMap(({ connects }) => pairOf(connects)),
      changed: changes.flatMap(({ from, to, between }) => pairOf(between ?? [from, to])),
      areas,
    };
  }
}

function startOf(track: Track): Point {
  const [x = 0, y = 0, z = 0] = positionAt(track, 0);
  return z === 0 ? { x, y } : { x, y, z };
}

/** Holds only what the change sets. */
export function qualityOf({ delay, jitter, distribution, loss, spike, outage, attenuation }: LinkChange): Quality {
  return {
    ...(delay && { delayNs: parseDuration(delay) }),
    ...(jitter && { jitterNs: parseDuration(jitter) }),
    ...(distribution && { distribution }),
    ...(loss && { loss: parseProbability(loss) }),
    ...(spike?.probability && { spikeProbability: parseProbability(spike.probability) }),
    ...(spike?.max && { spikeMaxNs: parseDuration(spike.max) }),
    ...(outage && { outageNs: parseDuration(outage) }),
    ...(attenuation && { attenuationDb: parseDecibels(attenuation), byDistance: false, motion: undefined }),
  };
}
