import { describe, expect, test } from 'vitest';
import type { TimedEvent } from '../events/events.ts';
import { makePlan } from '../scenario/plan/plan.ts';
import { normalise } from '../scenario/schema/schema.ts';
import { Measurement } from './measurement.ts';

const follow = (atS, root, ...nodes) => nodes.map((node) => ({ type: 'root', atNs: atS * 1e9, node, root }));
const fault = (atS, fault) => ({ type: 'fault', atNs: atS * 1e9, fault, origin: 'scenario' });

/** Each node's offset from true time in µs: null if it is down, and in a list if it is not synced. */
function probe(atS, offsets, root = 0) {
  const atNs = atS * 1e9;
  const readings = offsets.map((offset, node) => {
    if (offset === null) return undefined;
    const logicalNs = atNs + 1000 * [offset].flat()[0];
    return {
      atNs,
      logicalNs,
      synced: !Array.isArray(offset),
      root,
      hop: node - root,
      parent: node - 1,
      delayNs: Number.NaN,
      missed: [],
    };
  });
  return { type: 'probe', atNs, readings };
}

/** A line of four that follows node 0 from the start, with no warm-up unless one is given. */
async function summarise(events, more = {}, complete = true) {
  const plan = await makePlan(
    normalise({ topology: { line: 4 }, clock: { boot: 0 }, measure: { warmup: 0 }, ...more }, '.'),
  );
  const measurement = new Measurement(plan, () => {});
  const boots = [0, 1, 2, 3].map((node) => ({ type: 'boot', atNs: 0, node }));
  for (const event of [...boots, ...follow(0, 0, 0, 1, 2, 3), ...events.flat()] as TimedEvent[])
    measurement.observe(event);
  return measurement.summarise({ complete, warnings: [] } as never);
}

describe('errors', () => {
  test('global is over all pairs, local over neighbours, and by hop is to the root', async () => {
    expect(await summarise([probe(10, [0, 2, -1, -4]), probe(20, [0, 4, 5, 8])])).toMatchObject({
      globalErrorUs: { min: 6, mean: 7, max: 8 },
      localErrorUs: { min: 3, mean: 3.5, max: 4 },
      errorByHopUs: [0, 3, 3, 6],
      syncedFraction: 1,
      delayEstimateUs: null,
    });
  });

  test('an unsynced node is left out of the error, and shows in syncedFraction', async () => {
    expect(await summarise([probe(10, [0, 1, 2, [9000]])])).toMatchObject({
      globalErrorUs: { max: 2 },
      syncedFraction: 0.75,
    });
  });

  test('the two sides of a partition are compared only once it heals', async () => {
    const apart = [fault(5, { kind: 'partition', nodes: [2, 3] }), probe(10, [0, 1, 500, 503])];
    expect((await summarise(apart)).globalErrorUs.max).toBe(3);
    expect((await summarise([apart, fault(15, { kind: 'heal' }), probe(20, [0, 1, 500, 503])])).globalErrorUs.max).toBe(
      503,
    );
  });

  test('the warm-up is left out', async () => {
    const summary = await summarise([probe(10, [0, 90, 0, 0]), probe(20, [0, 1, 0, 0])], {
      measure: { warmup: '20s' },
    });
    expect(summary.globalErrorUs.max).toBe(1);
  });

  test('a jump counts as a time step even if the node calls itself unsynced', async () => {
    const summary = await summarise([probe(10, [0, 0, 0, 0]), probe(20, [5, 5, 5, 5]), probe(30, [10, 10, 10, [710]])]);
    expect(summary.maxTimeStepUs).toBe(700);
  });
});

describe('convergence', () => {
  const [good, wide, partial] = [
    [0, 1, 2, 3],
    [0, 1, 2, 200],
    [0, 1, 2, [3]],
  ];

  test('is when all are synced and stay close', async () => {
    const probes = [partial, good, wide, good, good].map((offsets, index) => probe(15 * (index + 1), offsets));
    expect((await summarise(probes)).convergedAfterPeriods).toBe(2);
    expect((await summarise(probes.slice(0, 3))).convergedAfterPeriods).toBeNull();
  });

  test('is neither lost nor gained by a trigger that a node died too soon to answer', async () => {
    const death = [probe(60, [null, 1, 2, 3]), fault(60.1, { kind: 'kill', nodes: [0] })];
    expect((await summarise([probe(30, good), death])).convergedAfterPeriods).toBe(1);
    expect((await summarise([probe(30, partial), death])).convergedAfterPeriods).toBeNull();
  });

  test('is judged up to the first fault that changes anything', async () => {
    const around = async (what) =>
      (await summarise([probe(30, good), fault(40, what), probe(60, wide)])).convergedAfterPeriods;
    expect([await around({ kind: 'temperature', nodes: [1] }), await around({ kind: 'heal' })]).toEqual([1, null]);
  });

  test('stands once it has held for 10 periods', async () => {
    const held = async (untilS) =>
      (await summarise([probe(30, good), probe(untilS, good), probe(340, wide)])).convergedAfterPeriods;
    expect([await held(330), await held(320)]).toEqual([1, null]);
  });

  test('counts from the last power-on', async () => {
    const periods = (await summarise([probe(300, good)], { clock: { boot: '60s' } })).convergedAfterPeriods;
    expect(periods).toSatisfy((value) => value > 8 && value < 10);
  });
});

describe('failovers', () => {
  const death = [probe(80, [0, 0, 0, 0]), probe(90, [0, 0, 0, 0]), fault(100, { kind: 'kill', nodes: [0] })];

  test('run from the fault until the last node follows, and are watched for one period more', async () => {
    const { failovers, roots } = await summarise([
      death,
      [100, 110, 120, 130, 140].map((atS) => probe(atS, [null, 0, 0, 0])),
      follow(145, 1, 1, 2),
      probe(150, [null, 0, 0, 0], 1),
      follow(160, 1, 3),
      [160, 170, 180].map((atS) => probe(atS, [null, 0, 0, 0], 1)),
      probe(190, [null, 0, 4, -7], 1),
      probe(200, [null, 0, 90, 0], 1),
    ]);
    expect(failovers).toEqual([
      {
        atS: 100,
        oldRoot: '0',
        newRoot: '1',
        outcome: 'elected',
        periods: 2,
        waitedPeriods: 2,
        maxErrorUs: 11,
        timeStepUs: 7,
      },
    ]);
    expect(roots).toEqual(['1']);
  });

  test('the death of a relay is one for the nodes behind it', async () => {
    const { failovers } = await summarise([fault(100, { kind: 'kill', nodes: [1] }), follow(190, 2, 2, 3)]);
    expect(failovers).toMatchObject([{ oldRoot: '0', newRoot: '2', periods: 3 }]);
  });

  test('are not hidden by a node that leads for a moment', async () => {
    const { failovers } = await summarise([
      follow(90, 2, 2, 3),
      fault(100, { kind: 'kill', nodes: [0] }),
      follow(160, 1, 1, 2, 3),
    ]);
    expect(failovers).toMatchObject([{ oldRoot: '0', newRoot: '1', outcome: 'elected', periods: 2 }]);
  });

  test('do not count the time for which all orphans were dead', async () => {
    const boots = [1, 2, 3].map((node) => ({ type: 'boot', atNs: 1000e9, node }));
    const outage = [
      fault(130, { kind: 'kill', nodes: [1, 2, 3] }),
      fault(1000, { kind: 'restart', nodes: [1, 2, 3] }),
      ...boots,
    ];
    expect((await summarise([death, outage, follow(1060, 1, 1, 2, 3)])).failovers).toMatchObject([{ periods: 3 }]);
  });

  test('a long wait for the old root fails the expectation, although a later failover was quick', async () => {
    const away = [fault(10, { kind: 'pause', nodes: [0] }), fault(310, { kind: 'resume', nodes: [0] })];
    const quick = [fault(400, { kind: 'kill', nodes: [0] }), ...follow(430, 1, 1, 2, 3)];
    const { expectations } = await summarise([away, quick], { expect: { failoverWithin: 3 } });
    expect(expectations).toMatchObject([{ actual: 10, met: false }]);
  });

  test('the death of a leaf is none', async () => {
    expect((await summarise([fault(100, { kind: 'kill', nodes: [3] })])).failovers).toEqual([]);
  });

  test('one that never ends fails its expectation, as does a figure that was not measured', async () => {
    const { expectations } = await summarise([death, follow(145, 1, 1, 2)], {
      measure: { warmup: '1h' },
      expect: { failoverWithin: 1000, maxGlobalError: '1s', roots: 1 },
    });
    expect(expectations).toMatchObject([
      { name: 'maxGlobalError', limit: 1e6, actual: null, met: false, verdict: 'not-judged', judgedFraction: 0 },
      {
        name: 'failoverWithin',
        limit: 1000,
        actual: null,
        met: false,
        reason: expect.stringContaining('without a root'),
      },
      { name: 'roots', limit: 1, actual: 1, met: false, reason: 'there is no reachable root for node "3"' },
    ]);
  });
});

describe('expectations', () => {
  // Errors of 2, 2, 2 and 10 µs, a step of 8 µs, and one reading of 16 not synced.
  const probes = [
    probe(10, [0, 2, 0, [0]]),
    probe(20, [0, 2, 0, 0]),
    probe(30, [0, 2, 0, 0]),
    probe(40, [0, 10, 0, 0]),
  ];

  test.for([
    ['maxGlobalError', '10us', '9.999us'],
    ['meanGlobalError', '4us', '3.999us'],
    ['maxTimeStep', '8us', '7.999us'],
    ['syncedFraction', '93.75%', '93.76%'],
    ['convergedWithin', 0.667, 0.666],
    ['roots', 1, 2],
  ])('%s is met at %s and not at %s', async ([name, limit, tighter]) => {
    const met = async (value) => (await summarise(probes, { expect: { [name]: value } })).expectations[0].met;
    expect([await met(limit), await met(tighter)]).toEqual([true, false]);
  });

  test('are not met by a run that was cut short', async () => {
    const { expectations } = await summarise(probes, { expect: { roots: 1 } }, false);
    expect(expectations).toMatchObject([{ met: false, reason: 'the run was cut short' }]);
  });
});
