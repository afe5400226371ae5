import { expect, test } from 'vitest';
import { LinkMedium } from './link-medium.ts';
import { type Link, LinkModel } from './link.ts';

const link = (from, more = {}): Link => {
  return {
    from,
    delayNs: 3000,
    jitterNs: 0,
    distribution: 'normal',
    loss: 0,
    spikeProbability: 0,
    spikeMaxNs: 0,
    ...more,
  };
};
/** 44 bytes are 1.6 ms on the air, and the SFD comes 160 µs after the start. */
const frameAt = (sender, startNs) => ({
  sender,
  number: 0,
  sfdNs: startNs + 160_000,
  frame: new Uint8Array(44),
  extraDelayNs: 0,
  floodId: 0,
});

function channelWith(links, sharedAir = false) {
  const channel = new LinkMedium(1, 0, sharedAir);
  channel.setLinks(0, links);
  return channel;
}

test('the delay shifts the whole frame', () => {
  const channel = channelWith([link(1)]);
  channel.admit(frameAt(1, 1e6));
  expect(channel.arrivals).toMatchObject([{ stampNs: 1_163_000, dueNs: 2_603_000 }]);
  expect(channel.takeNext()).toBe('received');
});

test.for([
  [2_599_999, true],
  [2_600_000, false],
] as const)('a frame from 1 ms and one from %i ns collide: %s', ([startNs, collided]) => {
  const channel = channelWith([link(1), link(2)]);
  channel.admit(frameAt(2, startNs));
  channel.admit(frameAt(1, 1e6));
  expect(channel.arrivals.map(({ transmission }) => transmission.sender)).toEqual([1, 2]);
  expect([channel.takeNext(), channel.takeNext()]).toEqual(Array(2).fill(collided ? 'collided' : 'received'));
});

test.for([false, true])('a node out of range fills the air only if the air is shared: %s', (sharedAir) => {
  const channel = channelWith([link(1)], sharedAir);
  channel.admit(frameAt(9, 1e6));
  expect(channel.arrivals).toEqual([]);
  expect(channel.isBusy(1.5e6, 1.628e6)).toBe(sharedAir);
});

test('a frame goes by the links that held when it was sent', () => {
  const channel = channelWith([link(1)]);
  channel.setLinks(5e6, []);
  expect([channel.admit(frameAt(1, 4.9e6)), channel.admit(frameAt(1, 9e6))]).toEqual([4_903_000, undefined]);
});

test('frames whose datagrams the host hands over together are stamped late, and do not collide', () => {
  const channel = channelWith([link(1)]);
  channel.admit(frameAt(1, 1e6), 9e6);
  channel.admit({ ...frameAt(1, 4e6), number: 1 }, 6.01e6);
  expect(channel.arrivals).toMatchObject(
    [10_160_000, 10_170_000].map((stampNs) => ({ stampNs, dueNs: stampNs, signal: { collided: false } })),
  );
});

test('a spike moves the stamp and not the frame', () => {
  const channel = channelWith([link(1, { spikeProbability: 1, spikeMaxNs: 900_000 })]);
  channel.admit(frameAt(1, 1e6));
  const { stampNs, signal } = channel.arrivals[0];
  expect(signal).toMatchObject({ startNs: 1_003_000, endNs: 2_603_000 });
  expect(stampNs).toBeGreaterThan(1_163_000);
  expect(stampNs).toBeLessThanOrEqual(2_063_000);
});

const frames = Array.from({ length: 20_000 }, (_, number) => number);

test.for(['normal', 'uniform', 'exponential'])('%s jitter has the mean and deviation asked for', (distribution) => {
  const model = new LinkModel(link(1, { delayNs: 10_000, jitterNs: 1000, distribution }), 1, 0);
  const offsets = frames.map((frame) => (model.delayNs(frame) - 10_000) / 1000);
  expect(offsets.reduce((sum, value) => sum + value) / frames.length).toBeCloseTo(0, 1);
  expect(offsets.reduce((sum, value) => sum + value ** 2, 0) / frames.length).toBeCloseTo(1, 1);
});

test('a delay is never negative', () => {
  const model = new LinkModel(link(1, { delayNs: 0, jitterNs: 1000 }), 1, 0);
  expect(Math.min(...frames.map((frame) => model.delayNs(frame)))).toBe(0);
});

test('two receivers lose frames independently', () => {
  const [a, b] = [2, 3].map((receiver) => new LinkModel(link(1, { loss: 0.2 }), 1, receiver));
  expect(frames.filter((frame) => a.loses(frame, 0)).length / frames.length).toBeCloseTo(0.2, 1.7);
  expect(frames.filter((frame) => a.loses(frame, 0) && b.loses(frame, 0)).length / frames.length).toBeCloseTo(0.04, 2);
});

test('two receivers of one frame have independent jitter', () => {
  const [a, b] = [2, 3].map((receiver) => new LinkModel(link(1, { jitterNs: 100 }), 1, receiver));
  const bothLate = frames.filter((frame) => a.delayNs(frame) > 3000 && b.delayNs(frame) > 3000);
  expect(bothLate.length / frames.length).toBeCloseTo(0.25, 1);
});

test('spikes come as often as asked, and are spread evenly up to their maximum', () => {
  const model = new LinkModel(link(1, { spikeProbability: 0.2, spikeMaxNs: 900_000 }), 1, 0);
  const spikes = frames.map((frame) => model.spikeNs(frame) / 900_000).filter((share) => share > 0);
  expect(spikes.length / frames.length).toBeCloseTo(0.2, 1.7);
  expect(spikes.reduce((sum, share) => sum + share) / spikes.length).toBeCloseTo(0.5, 1.5);
});
