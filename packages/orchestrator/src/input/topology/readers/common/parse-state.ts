import { InputError } from '../../../../base/errors.ts';
import { counted, listed, quote } from '../../../../base/words.ts';
import { MAX_LINKS } from '../../../../base/limits.ts';
import { type Graph, GraphBuilder, type TopologyFileInfo } from '../../graph.ts';
import { axesIfDegrees } from '../../degrees.ts';
import { Cursor } from '../../../table/cursor.ts';
import { heightOf } from './fields.ts';
import { type LinkValues, pointReader } from './values.ts';
import { figure } from '../../../../base/format.ts';

export interface TopologyFileOptions {
  /** Links nodes that are at most this far apart. */
  range?: number;
  /** Of a k7 trace. */
  channel?: number;
  /** What a table's columns hold, overriding its header. */
  columns?: string[];
  /** Whether a row of an edge list is one direction only. */
  directed?: boolean;
  /** The radio model is the physical one, so signal strengths are read. */
  physical?: boolean;
  /** The model makes links from positions, which must then be in metres. */
  byDistance?: boolean;
  /** The scenario has `mobility`. */
  hasMobility?: boolean;
}

export const FILE_OPTIONS = ['range', 'channel', 'columns', 'directed'] as const;
const METRES: Record<string, number> = { mm: 0.001, cm: 0.01, km: 1000, ft: 0.3048 };
const LONGEST_NAME = 200;
const MAX_NAMES_LISTED = 100;

/** What every topology reader fills in: the graph, the file's format and columns, and what was left out. */
export class ParseState extends Cursor {
  readonly builder = new GraphBuilder();
  readonly pointOf = pointReader(this.builder.graph);
  format = '';
  columns: string[] = [];
  readonly notes: string[] = [];
  private readonly optionsUsed = new Set<string>();
  private readonly ignoredNames = new Map<string, Set<string>>();
  private edges = 0;

  constructor(readonly options: TopologyFileOptions) {
    super();
  }

  /** A range or a path loss in the scenario settles whether a table of numbers holds positions or links. */
  get expectsPositions(): boolean {
    return this.options.range !== undefined || this.options.byDistance === true;
  }

  /** Gives an option and marks it as used. Unused options are listed as ignored. */
  take<Key extends keyof TopologyFileOptions>(key: Key): TopologyFileOptions[Key] {
    this.optionsUsed.add(key);
    return this.options[key];
  }

  node(name: string): number {
    const known = this.builder.graph.names.length;
    const address = this.builder.node(name);
    if (address < known) return address;
    if (name.trim() === '') throw new InputError('a node has no name');
    if (name.length > LONGEST_NAME) throw new InputError(`${quote(name)} is longer than ${LONGEST_NAME} characters`);
    if (/\p{Cc}/u.test(name)) throw new InputError(`the name ${quote(name)} holds a line break or a control character`);
    return address;
  }

  /** One edge of the file, two-way if it has values for the way back. Of parallel edges, the first counts. */
  edge(from: number, to: number, forth: LinkValues, back?: LinkValues): void {
    if (++this.edges > MAX_LINKS) throw tooManyEdges();
    if (from === to) return this.ignore('self-link');
    const link = { from, to, loss: forth.loss, delayNs: forth.delayNs };
    const { attenuationDb } = forth;
    const added = this.builder.link(attenuationDb === undefined ? link : { ...link, attenuationDb });
    const addedBack = back && this.builder.link({ from: to, to: from, loss: back.loss, delayNs: back.delayNs });
    if (!added && !addedBack) this.ignore('repeated link');
    else if (!added || addedBack === false) this.ignore('repeated direction');
  }

  /** For a graph whose nodes have positions but no edges. `giveZ` says how this format takes a third axis. */
  linkByRangeIfNoEdges(giveZ = 'name it z'): void {
    const { positions, names } = this.builder.graph;
    if (this.edges > 0 || !positions.some(Boolean)) return;
    this.line = undefined;
    const range = this.options.byDistance ? undefined : this.take('range');
    if (range === undefined && !this.options.byDistance) {
      throw new InputError('the file has positions but no links. Give the radio range: --set topology.range=10');
    }
    const unplaced = names.filter((_, address) => !positions[address]);
    if (unplaced.length > 0) this.notes.push(`These nodes have no position, and so no links: ${listed(unplaced)}.`);
    const height = [...(this.ignoredNames.get('node attribute') ?? [])].find(heightOf);
    if (height && positions.every((point) => point?.z === undefined)) {
      this.notes.push(`The node attribute ${quote(height)} is ignored. If it is a third axis, ${giveZ}.`);
    }
    if (range !== undefined) this.builder.linkWithin(range);
  }

  ignoreNamed(kind: string, name: string): void {
    const names = this.ignoredNames.get(kind) ?? new Set();
    if (names.size < MAX_NAMES_LISTED) this.ignoredNames.set(kind, names.add(name));
  }

  finish(): { graph: Graph; fileInfo: TopologyFileInfo } {
    this.line = undefined;
    const { graph } = this.builder;
    if (graph.names.length === 0) throw new InputError('the file has no nodes');
    const garbled = graph.names.find((name) => /[\u00a1-\u00ff]{4}/.test(name));
    if (garbled) this.notes.push(`If the name ${quote(garbled)} looks garbled, save the file as UTF-8.`);
    this.notes.push(...lookAlikes(graph.names));
    if (this.optionsUsed.has('range') || this.options.byDistance) this.notes.push(...this.doubtfulPositions());
    const links = graph.links.filter((link) => link.loss !== 1);
    const dead = graph.links.length - links.length;
    const unused = FILE_OPTIONS.filter((key) => this.options[key] !== undefined && !this.optionsUsed.has(key));
    const ignored = [
      ...this.ignored(),
      ...(dead > 0 ? [`${counted(dead, 'link')} with no delivery`] : []),
      ...[...this.ignoredNames].map(
        ([kind, names]) => `${kind}${names.size > 1 ? 's' : ''} ${listed([...names].map(quote))}`,
      ),
      ...unused.map(
        (key) =>
          `topology.${key}, ${key === 'range' && this.options.byDistance ? 'since radio.pathLoss makes the links' : 'which does not apply to this file'}`,
      ),
    ];
    const { format, columns, notes } = this;
    const positions = this.options.byDistance ? inMetres(graph.positions, columns) : graph.positions;
    return { graph: { ...graph, positions, links }, fileInfo: { format, columns, ignored, notes } };
  }

  private doubtfulPositions(): string[] {
    const { names, positions, origin } = this.builder.graph;
    const notes: string[] = [];
    const flat = names.filter((_, address) => positions[address] && positions[address].z === undefined);
    if (flat.length > 0 && positions.some((point) => point?.z))
      notes.push(`These nodes have no height, though others do, and are put at 0: ${listed(flat)}.`);
    const hasUnit = this.columns.some((column) => /^[xy] \(/.test(column));
    const axes = origin || hasUnit ? undefined : axesIfDegrees(positions);
    if (axes) {
      notes.push(
        `x and y look like degrees, but are taken as lengths, so all nodes are within about ${this.options.byDistance ? 'a metre' : 'one unit'} ` +
          `of each other. For degrees, name x ${axes.x} and y ${axes.y}, in the file or with topology.columns.`,
      );
    }
    return notes;
  }
}

/** An axis without a unit has that of the others. */
function inMetres(positions: Graph['positions'], columns: string[]): Graph['positions'] {
  const units = new Map(
    columns.flatMap((column) => [...column.matchAll(/^([xyz]) \((\w+)\)$/g)]).map(([, axis, unit]) => [axis, unit]),
  );
  const [usual] = columns.some((column) => /^lat\b/.test(column)) ? [] : units.values();
  const scale = (axis: string): number => METRES[units.get(axis) ?? usual ?? ''] ?? 1;
  return positions.map(
    (point) =>
      point && {
        x: point.x * scale('x'),
        y: point.y * scale('y'),
        ...(point.z !== undefined && { z: point.z * scale('z') }),
      },
  );
}

/** Warns of names that differ only in case or spacing. Such a typo adds a node that may be connected, and so go unnoticed. */
function lookAlikes(names: string[]): string[] {
  const firsts = new Map<string, string>();
  const pairs = names.flatMap((name) => {
    const key = name
      .normalize('NFKC')
      .toLowerCase()
      .replace(/\s|\.$/g, '');
    if (firsts.has(key)) return `${quote(firsts.get(key)!)} and ${quote(name)}`;
    firsts.set(key, name);
    return [];
  });
  if (pairs.length === 0) return [];
  const more = pairs.length > 1 ? ` The file has ${counted(pairs.length, 'such pair')}.` : '';
  return [`${pairs[0]} are taken as two nodes.${more} If one node is meant, spell it one way.`];
}

/** Counts edge markers before parsing, so that a file past the limit is refused quickly. */
export function checkEdgeCount(text: string, marks: RegExp): void {
  for (let count = 1; marks.test(text); count++) if (count > MAX_LINKS) throw tooManyEdges();
}

export function tooManyEdges(): InputError {
  return new InputError(`there are more edges than the limit of ${figure(MAX_LINKS)}`);
}
