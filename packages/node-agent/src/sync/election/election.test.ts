// Node 1 on its own, told of its neighbours by packets.
import { expect, test } from 'vitest';
import { ADDRESS, PERIOD, testProtocol } from '../../../../../test/support/harness.ts';
import { encodePacket } from '../packet/codec.ts';
import { ASK, SHARED, SOLITARY, TENTATIVE, TIME, WAIT } from '../packet/packet.ts';

const EPOCH = 7;
const ofRoot = (root, rootDistance, more = {}) => ({
  from: root,
  packet: { root, rootDistance, distance: rootDistance, epoch: EPOCH, ...more },
});

/** It has followed the configured root, its neighbour, through rounds 1 to 4. */
function follower() {
  const node = testProtocol('rdc-rmts', { election: true });
  for (const round of [1, 2, 3, 4]) node.hear(round, ofRoot(0, 0));
  return node;
}

test('following → leading after two silent periods and a sixth, on the same time', () => {
  const { protocol, runTo, sent, error } = follower();
  runTo(6.1 * PERIOD);
  expect(protocol.root).toBe(0);
  runTo(6.2 * PERIOD);
  expect(protocol).toMatchObject({ root: ADDRESS, synced: true });
  expect(sent.at(-1)).toMatchObject({ root: ADDRESS, rootDistance: 1, epoch: EPOCH, standing: SHARED });
  expect(error()).toBeCloseTo(-20);
});

test('leading → following for a better root, and not for a worse one or an old round', () => {
  const { protocol, runTo, hear } = follower();
  runTo(7 * PERIOD);
  hear(7, ofRoot(2, 2));
  hear(4, { ...ofRoot(0, 0), at: 7.1 * PERIOD });
  expect(protocol.root).toBe(ADDRESS);
  hear(8, ofRoot(0, 0));
  expect(protocol.root).toBe(0);
});

test.for([
  [0, 0],
  [2, ADDRESS],
])('leading, it meets root %i at its own distance, and the lower address wins', ([rival, winner]) => {
  const { protocol, runTo, hear } = follower();
  runTo(7 * PERIOD);
  hear(7, ofRoot(rival, 1));
  expect(protocol.root).toBe(winner);
});

test.for([
  ['a younger time, however far ahead', { origin: 1000, logical: 1001 * PERIOD }, 0],
  ['an older time that nobody shares', { standing: SOLITARY, logical: 100 * PERIOD }, 0],
  ['an older time', { logical: 100 * PERIOD }, 2],
  ["the external clock's time", { epoch: 0, logical: 0 }, 2],
])('meeting %s', ([, packet, root]) => {
  const { protocol, hear } = follower();
  hear(5, { ...ofRoot(2, 0, { epoch: 9, ...packet }), at: 4.5 * PERIOD });
  expect(protocol).toMatchObject({ root, synced: root === 0 });
});

test.for([false, true])('asking → leading when nobody answers, after a restart (%s) not synced', (hasRunBefore) => {
  const { protocol, runTo, sent } = testProtocol('rdc-rmts', { election: true, root: ADDRESS, hasRunBefore });
  runTo(0.19 * PERIOD);
  expect([protocol.root, sent.length]).toEqual([undefined, 4 * 3]);
  runTo(0.3 * PERIOD);
  expect(protocol).toMatchObject({ root: ADDRESS, synced: !hasRunBefore });
  sent.length = 0;
  runTo(1.3 * PERIOD);
  expect(sent.some(({ kind }) => kind === ASK)).toBe(hasRunBefore);
  expect(sent.find(({ kind }) => kind === TIME).standing).toBe(hasRunBefore ? TENTATIVE : SHARED);
});

test('leading → listening when a tentative root is told to wait', () => {
  const { protocol, runTo, now } = testProtocol('rdc-rmts', { election: true, root: ADDRESS, hasRunBefore: true });
  runTo(PERIOD);
  protocol.receive(encodePacket({ kind: WAIT, epoch: EPOCH }), 2, now());
  expect(protocol.root).toBeUndefined();
});

test('but an answer that names its own time confirms it', () => {
  const { protocol, runTo, now, sent } = testProtocol('rdc-rmts', {
    election: true,
    root: ADDRESS,
    hasRunBefore: true,
  });
  runTo(PERIOD);
  protocol.receive(encodePacket({ kind: WAIT, epoch: sent.find(({ kind }) => kind === TIME).epoch }), 2, now());
  expect(protocol).toMatchObject({ root: ADDRESS, synced: true });
});

test('a node that never measured its rate founds a tentative time of its own', () => {
  const { protocol, runTo, hear, sent } = testProtocol('rdc-rmts', { election: true });
  hear(10, ofRoot(0, 0));
  runTo(15 * PERIOD);
  expect(protocol).toMatchObject({ root: ADDRESS, synced: false });
  expect(sent.findLast(({ kind }) => kind === TIME)).toMatchObject({ standing: TENTATIVE, origin: 14 });
});
