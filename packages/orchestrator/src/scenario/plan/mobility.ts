// Turns a movement file into a track for each node of the topology that it names.
import { readFileSync, statSync } from 'node:fs';
import type { Track } from '@floodlab/node-agent';
import { InputError, KeyError } from '../../base/errors.ts';
import { figure } from '../../base/format.ts';
import { MAX_WAYPOINTS } from '../../base/limits.ts';
import { parseDuration } from '../../base/units.ts';
import { counted, didYouMean, listed, quote } from '../../base/words.ts';
import { jumpsOf } from '../../input/mobility/cooja.ts';
import { degreeWarnings } from '../../input/mobility/degrees.ts';
import type { Movement } from '../../input/mobility/movement.ts';
import { readMovementFile } from '../../input/mobility/read-movement.ts';
import { cut, moves } from '../../input/mobility/tracks.ts';
import { type Graph, nameKey, type TopologyFileInfo } from '../../input/topology/graph.ts';
import type { Mobility } from '../../settings/settings.ts';
import type { Scenario } from '../schema/scenario.ts';

/** How a movement file was read, for `check` and `run` to show. */
export interface MobilityInfo {
  format: string;
  nodes: number;
  waypoints: number;
  spanS: number;
  ignored: string[];
}

export interface MobilityFile extends Mobility {
  movement: Movement;
  /** The file is the topology too. */
  placesNodes: boolean;
}

export async function readMobility({ mobility, topology }: Scenario): Promise<MobilityFile | undefined> {
  if (!mobility) return undefined;
  const movement = await readMovementFile(mobility.file).catch((error: unknown) => {
    throw error instanceof InputError ? new KeyError(['mobility', 'file'], error.message) : error;
  });
  if (mobility.repeat !== undefined && movement.format !== 'Cooja')
    throw new KeyError(['mobility', 'repeat'], "goes only with Cooja's positions.dat");
  return { ...mobility, movement, placesNodes: 'file' in topology && isSameFile(topology.file, mobility.file) };
}

/** `tracks` is by address, and ends with the run. */
export function planMobility(
  file: MobilityFile,
  graph: Graph,
  fileInfo: TopologyFileInfo | undefined,
  duration: string,
): { tracks: (Track | undefined)[]; info: MobilityInfo; warnings: string[] } {
  const { format, waypoints, firstNs, lastNs, ignored } = file.movement;
  if (graph.origin) {
    const reason = 'the movement is in metres and the topology in degrees, so they have no common origin';
    throw new KeyError(['mobility'], `${reason}. Give the topology in the same metres, or leave it out`);
  }
  const durationNs = parseDuration(duration);
  const addresses = addressesOf(file, graph.names, fileInfo);
  const given = [...file.movement.tracks.values()];
  const hasMovement = given.some(moves);
  const startsNs = format === 'Cooja' ? startsOf(file, duration) : [0];
  const tracks: (Track | undefined)[] = graph.names.map(() => undefined);
  for (const [index, address] of addresses.entries()) {
    const own = given[index]!;
    tracks[address] = format === 'Cooja' ? jumpsOf(own, graph.positions[address], startsNs, durationNs) : own;
    cut(tracks[address], durationNs);
  }
  const warnings = degreeWarnings(file.movement);
  const isStill = !tracks.some((track) => track && moves(track));
  if (startsNs.length > 1 && file.repeat === undefined) {
    const effect = isStill ? ' Its last rows are undone at once, so nothing moves.' : '';
    warnings.push(
      `As in Cooja, the movement starts over every ${figure(lastNs / 1e9)} s.${effect} To play it once, set mobility.repeat to false.`,
    );
  } else if (isStill) {
    warnings.push(
      hasMovement
        ? `The movement does not overlap the run: nothing moves in its ${duration}, and the last waypoint is at ${figure(lastNs / 1e9)} s.`
        : 'The movement file only places the nodes, and nothing moves.',
    );
  }
  return {
    tracks,
    info: { format, nodes: given.length, waypoints, spanS: (lastNs - firstNs) / 1e9, ignored },
    warnings,
  };
}

export function describeMobility({ format, nodes, waypoints, spanS }: MobilityInfo): string {
  return `${counted(nodes, 'node')} with ${counted(waypoints, 'waypoint')} over ${figure(spanS)} s (${format})`;
}

/** By content, since a run folder or a worker has a copy for each key. */
function isSameFile(a: string, b: string): boolean {
  if (a === b) return true;
  const [one, other] = [a, b].map((path) => statSync(path, { throwIfNoEntry: false }));
  return (
    Boolean(one?.isFile() && other?.isFile() && one.size === other.size) && readFileSync(a).equals(readFileSync(b))
  );
}

/** For each of the file's nodes. A table names them, and the other formats count them from 0. */
function addressesOf(file: MobilityFile, names: string[], fileInfo: TopologyFileInfo | undefined): number[] {
  const { format, tracks } = file.movement;
  const nodes = [...tracks.keys()];
  const known = new Map(names.map((name, address) => [nameKey(name), address]));
  const byName = nodes.map((node) => known.get(node) ?? -1);
  if (file.placesNodes) return byName;
  const byIndex = nodes.map((node) => (/^\d+$/.test(node) && Number(node) < names.length ? Number(node) : -1));
  const isCoojas = format === 'Cooja' && /cooja/i.test(fileInfo?.format ?? '');
  const match = file.match ?? (format === 'table' ? 'name' : isCoojas ? 'index' : undefined);
  const differing = byName.findIndex((address, index) => address !== byIndex[index]);
  if (!match && differing >= 0 && !byName.includes(-1) && !byIndex.includes(-1)) {
    const node = nodes[differing]!;
    throw new KeyError(
      ['mobility'],
      `node ${node} of the movement could be the node named ${quote(node)}, or ${quote(names[Number(node)]!)}, ` +
        'which has that index in the topology. Write match: name or match: index',
    );
  }
  const [chosen, other] = match === 'name' ? [byName, byIndex] : [byIndex, byName];
  const stranger = nodes[chosen.indexOf(-1)];
  if (stranger === undefined) return chosen;
  const reason =
    match === 'name'
      ? `has rows for ${quote(stranger)}, which is no node${didYouMean(stranger, names) || `. The nodes are ${listed(names)}`}`
      : `moves the node of index ${quote(stranger)}, and the topology's nodes count from 0 to ${names.length - 1}`;
  const way = match === 'name' ? 'count the nodes from 0, write match: index' : 'are names, write match: name';
  throw new KeyError(
    ['mobility', 'file'],
    `${file.file} ${reason}${other.includes(-1) ? '' : `. If its numbers ${way}`}`,
  );
}

/** When Cooja would begin to play the file. */
function startsOf({ movement: { lastNs, waypoints }, repeat = true }: MobilityFile, duration: string): number[] {
  const plays = repeat && lastNs > 0 ? Math.ceil(parseDuration(duration) / lastNs) : 1;
  if (plays * waypoints > MAX_WAYPOINTS) {
    throw new KeyError(
      ['mobility'],
      `as in Cooja, the movement starts over every ${figure(lastNs / 1e9)} s, which in ${duration} is over the limit of ` +
        `${counted(MAX_WAYPOINTS, 'waypoint')}. Shorten the run, or write repeat: false`,
    );
  }
  return Array.from({ length: plays }, (_, play) => play * lastNs);
}
