// Table I of the paper, one packet at a time.
import { expect, test } from 'vitest';
import { PERIOD, testProtocol } from '../../../../test/support/harness.ts';
import { SlowFlooding } from '../sync/flooding/slow-flooding.ts';
import { PROTOCOLS } from './registry.ts';

test.for(Object.keys(PROTOCOLS))('%s floods as its definition says', (name) => {
  expect(testProtocol(name).protocol instanceof SlowFlooding ? 'slow' : 'rapid').toBe(PROTOCOLS[name].flooding);
});

test('FTSP passes time on only once it has three samples', () => {
  const node = testProtocol('ftsp');
  const sentSoFar = [1, 2, 3].map((round) => {
    node.hear(round, { delays: [3] });
    node.runTo((round + 1) * PERIOD);
    return node.sent.length;
  });
  expect(sentSoFar).toEqual([0, 0, 1]);
});

test.for([
  [0, 0.875],
  [1, 1.125],
])('in slow flooding a draw of %i gives a timer of %d periods', ([random, periods]) => {
  const node = testProtocol('floodpisync', { random });
  for (let round = 1; round <= 5; round++) node.hear(round, { delays: [3] });
  expect(node.sent[1].hardware - node.sent[0].hardware).toBe(periods * PERIOD);
});

test.for(['ftsp', 'pulsesync'])('%s fits its rate to the last eight samples', (name) => {
  const node = testProtocol(name);
  const skews = [5, 3, 3, 3, 3, 3, 3, 3, 3].map((delay, n) => {
    node.hear(n + 1, { delays: [delay] });
    return node.skewPpm();
  });
  // The first sample is 2 ticks low and 3.5 periods before the mean. The squares of 8 such distances add up to 42.
  expect(skews[7]).toBeCloseTo((2 * 3.5) / 42 / 30, 5);
  expect(skews[8]).toBeCloseTo(0, 5);
});

test("FCSA takes the mean of its own rate and its neighbour's", () => {
  const node = testProtocol('fcsa');
  const skews = [1, 2, 3].map((round) => {
    node.hear(round, { delays: [3], k: -0.2e-6 });
    return node.skewPpm();
  });
  expect(skews).toEqual([0, 0.1, 0.15].map((ppm) => expect.closeTo(ppm, 5)));
});

test.for(['ftsp', 'fcsa', 'floodpisync', 'pulsesync', 'pulsepisync'])(
  '%s is synced after syncedAfter samples',
  (name) => {
    const firstSynced = (params) => {
      const node = testProtocol(name, { params });
      return [1, 2, 3, 4, 5].find((round) => {
        node.hear(round, { delays: [3] });
        return node.protocol.synced;
      });
    };
    expect([firstSynced({}), firstSynced({ syncedAfter: 4 })]).toEqual([2, 4]);
  },
);

test.for(['floodpisync', 'pulsepisync'])('%s holds its gain at gainFloor', (name) => {
  const skewAfter = (params) => {
    const node = testProtocol(name, { params });
    for (const [n, delay] of [33, 3, 3].entries()) node.hear(n + 1, { delays: [delay] });
    return node.skewPpm();
  };
  // Errors of 30 and then −30 ticks halve the gain, which at its greatest is 1 ppm for 30 ticks.
  expect([{}, { gainFloor: 0.75 }].map(skewAfter)).toEqual([0.5, 0.25].map((ppm) => expect.closeTo(ppm, 3)));
});
