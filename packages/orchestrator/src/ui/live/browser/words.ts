import { counted, listed } from '../../../base/words.ts';
import type { LiveNode } from '../api.ts';
import { figure } from '../../../base/format.ts';

export function paceText(speed: number | null): string {
  return speed === null ? 'as fast as it can' : speed === 1 ? 'in real time' : `at ${figure(speed)} times real time`;
}

/** Names and ranges as they were selected. */
export function nodesText(selection: string[], isName: (text: string) => boolean): string {
  return `${selection.length === 1 && isName(selection[0]!) ? 'node' : 'nodes'} ${listed(selection)}`;
}

export function nodeFacts(node: LiveNode, all: LiveNode[]): [name: string, value: string][] {
  const { name, state, root, parent, hop, synced, errorUs, frames } = node;
  const role = root === name ? 'the root' : root === null ? 'with no root' : `following ${listed([root])}`;
  const side = errorUs ? (errorUs > 0 ? ' ahead of its root' : ' behind its root') : '';
  return [
    ['Node', `${listed([name])}: ${state === 'up' ? `${synced ? 'synced' : 'not synced'}, ${role}` : state}`],
    ['Parent', parent === null || root === name ? 'none' : listed([all[parent]!.name])],
    ['Hop', hop === null ? 'none' : figure(hop)],
    ['Error', figure(errorUs && Math.abs(errorUs), 'µs') + side],
    ['Sent', `${counted(frames.sent, 'frame')}, ${figure(frames.channelBusy)} given up`],
    [
      'Received',
      `${counted(frames.received, 'frame')}, ${figure(frames.lost)} lost, ${figure(frames.collided)} collided`,
    ],
  ];
}
