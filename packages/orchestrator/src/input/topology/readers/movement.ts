// A movement file as a topology: its nodes, where they start.
import { InputError } from '../../../base/errors.ts';
import { degreeWarnings } from '../../mobility/degrees.ts';
import type { Movement } from '../../mobility/movement.ts';
import { moves, placeOf } from '../../mobility/tracks.ts';
import type { Graph, TopologyFileInfo } from '../graph.ts';
import { ParseState, type TopologyFileOptions } from './common/parse-state.ts';

const TO_MOVE = 'name the file under mobility.file, with radio: { model: physical, pathLoss: {} }';

export function placeNodes(
  path: string,
  movement: Movement,
  options: TopologyFileOptions,
): { graph: Graph; fileInfo: TopologyFileInfo } {
  const state = new ParseState(options);
  try {
    addNodes(movement, state);
    return state.finish();
  } catch (error) {
    throw state.locate(path, error);
  }
}

function addNodes(movement: Movement, state: ParseState): void {
  const { format, tracks } = movement;
  if (!state.expectsPositions) {
    throw new InputError(
      `this is a movement file. To move the nodes, ${TO_MOVE}. To only place them, give the radio range: --set topology.range=10`,
    );
  }
  state.format = `${format} movement`;
  state.columns = ['x (m)', 'y (m)'];
  const hasHeights = [...tracks.values()].some(({ xyz }) => xyz[2] !== 0);
  for (const [name, track] of tracks) {
    const [x, y, z] = placeOf(track, 0) as [number, number, number];
    state.node(name);
    state.builder.node(name, hasHeights ? { x, y, z } : { x, y });
  }
  if (hasHeights) state.columns.push('z (m)');
  state.linkByRangeIfNoEdges();
  if (state.options.hasMobility) return;
  state.notes.push(...degreeWarnings(movement));
  if ([...tracks.values()].some(moves))
    state.notes.push(`The movement file only places the nodes, and nothing moves. To move them, ${TO_MOVE}.`);
}
