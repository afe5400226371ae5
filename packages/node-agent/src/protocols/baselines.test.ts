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

/** After each sample, which is late by its delay: how far FTSP's clock is behind, and whether it is synced. */
function ftspAfter(delays: number[], throwoutLimit = 500, rootOf = (_round: number) => 0) {
  const node = testProtocol('ftsp', { params: { throwoutLimit }, election: true });
  return delays.map((delay, n) => {
    node.hear(n + 1, { delays: [delay], packet: { root: rootOf(n + 1) } });
    const at = (n + 1) * PERIOD + delay;
    return [Math.round(at - node.protocol.time(at)), node.protocol.synced];
  });
}

test('FTSP drops a sample that is over throwoutLimit off, once it has four', () => {
  expect(ftspAfter([0, 0, 0, 0, 501]).at(-1)).toEqual([0, true]);
  expect(ftspAfter([0, 0, 0, 0, 500]).at(-1)).toEqual([500, true]);
  expect(ftspAfter([0, 0, 0, 501]).at(-1)).toEqual([501, true]);
  expect(ftspAfter([0, 0, 0, 0, 501], 0).at(-1)).toEqual([501, true]);
});

test('FTSP starts afresh at the fourth bad sample in a row', () => {
  const held = [0, true];
  expect(ftspAfter([0, 0, 0, 0, 900, 900, 900, 900, 900, 900]).slice(4)).toEqual([
    held,
    held,
    held,
    [0, false],
    [900, false],
    [900, true],
  ]);
  expect(ftspAfter([0, 0, 0, 0, 900, 900, 900, 0, 900, 900, 900]).at(-1)).toEqual(held);
});

test("FTSP does not hold out against a new root's time", () => {
  expect(ftspAfter([0, 0, 0, 0, 900], 500, (round) => (round < 5 ? 5 : 0)).at(-1)).toEqual([900, true]);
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
