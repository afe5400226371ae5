// Runs in which a figure could look better than the network is. Each is a line of four with a period of 30 s.
import { describe, expect, test } from 'vitest';
import { makePlan } from '../scenario/plan/plan.ts';
import { normalise } from '../scenario/schema/schema.ts';
import { Measurement } from './measurement.ts';

const follow = (atS, root, ...nodes) => nodes.map((node) => ({ type: 'root', atNs: atS * 1e9, node, root }));
const fault = (atS, kind, ...nodes) => ({ type: 'fault', atNs: atS * 1e9, fault: { kind, nodes }, origin: 'scenario' });
const deadLinks = (...links) => ({ links: { overrides: links.map((link) => ({ ...link, loss: '100%' })) } });

/** Offsets from true time are in µs. */
function probe(atS, offsets, unsynced: number[] = []) {
  const atNs = atS * 1e9;
  const readings = offsets.map((offset, hop) => {
    return {
      atNs,
      logicalNs: atNs + 1000 * offset,
      synced: !unsynced.includes(hop),
      root: 0,
      hop,
      delayNs: Number.NaN,
      missed: [],
    };
  });
  return { type: 'probe', atNs, readings };
}

/** All follow node 0 at first. Gives the summary, and under `emitted` the samples and warnings. */
async function measure(events, more = {}) {
  const scenario = { topology: { line: 4 }, clock: { boot: 0 }, measure: { warmup: 0 }, ...more };
  const emitted: object[] = [];
  const measurement = new Measurement(await makePlan(normalise(scenario, '.')), (event) => emitted.push(event));
  const start = [0, 1, 2, 3].flatMap((node) => [{ type: 'boot', atNs: 0, node }, ...follow(0, 0, node)]);
  for (const event of [...start, ...events.flat(), { type: 'ended' }]) measurement.observe(event as never);
  return { ...measurement.summarise({ complete: true, warnings: [] } as never), emitted };
}

describe('errors', () => {
  test.each([
    ['p99GlobalError', 6],
    ['maxLocalError', 5],
  ])('%s is judged on %i µs', async (name, actual) => {
    // Of 200 triggers the 198th is the 99th percentile. Neighbours differ by half the global error.
    const errors = [...Array(197).fill(2), 6, 8, 10];
    const probes = errors.map((error, index) => probe(10 * (index + 1), [0, error / 2, error, error]));
    const { expectations } = await measure(probes, { expect: { [name]: '4us' } });
    expect(expectations).toMatchObject([{ actual, met: false }]);
  });

  test('a clock that is behind counts as much as one that is ahead', async () => {
    const { trueTimeErrorUs, emitted } = await measure([probe(10, [0, 2, -5, 1])], {
      protocol: { externalClock: true },
    });
    expect(trueTimeErrorUs?.max).toBe(5);
    expect(emitted[0]).toMatchObject({ worstNode: 2 });
  });

  test("the jump of a node's first synchronisation is no time step", async () => {
    const before = [10, 20].map((atS) => probe(atS, [0, 0, 0, 900], [3]));
    const after = [30, 40, 50].map((atS) => probe(atS, [0, 0, 0, 0]));
    expect((await measure([before, after])).maxTimeStepUs).toBe(0);
  });
});

describe('an error of 0 meets no expectation', () => {
  test.each([
    ['if the clocks stand still', (atS) => probe(atS, Array(4).fill(-atS * 1e6)), 'stands still'],
    ['if a node never synchronises, even in a short run', (atS) => probe(atS, [0, 0, 0, 9], [3]), 'no synced reading'],
  ])('%s', async (_, probeAt, reason) => {
    const { expectations } = await measure([10, 20, 30].map(probeAt), { expect: { maxGlobalError: '1us' } });
    expect(expectations).toMatchObject([{ actual: 0, met: false, reason: expect.stringContaining(reason) }]);
  });
});

describe('clocks that agree have not converged', () => {
  const together = probe(30, [0, 0, 0, 0]);

  test('under rival roots', async () => {
    expect((await measure([together])).convergedAfterPeriods).toBe(1);
    expect((await measure([follow(5, 2, 2, 3), together])).convergedAfterPeriods).toBeNull();
  });

  test('while a node hears nothing', async () => {
    const summary = await measure([follow(5, 3, 3), together], deadLinks({ between: [2, 3] }));
    expect(summary.convergedAfterPeriods).toBeNull();
  });
});

describe('a failover', () => {
  const rootDies = fault(100, 'kill', 0);

  test('lasts until every piece of a part that split has a root', async () => {
    const { failovers } = await measure([rootDies, fault(110, 'kill', 2), follow(130, 1, 1), follow(190, 3, 3)]);
    expect(failovers).toMatchObject([{ outcome: 'elected', periods: 3 }]);
  });

  test('stays open when only some of its nodes die', async () => {
    expect((await measure([rootDies, fault(110, 'kill', 3)])).failovers).toMatchObject([{ outcome: 'open' }]);
  });

  test('counts the time for which any of its nodes is up', async () => {
    const { failovers } = await measure([rootDies, fault(110, 'kill', 3), follow(160, 1, 1, 2)]);
    expect(failovers).toMatchObject([{ periods: 2 }]);
  });
});

describe('roots', () => {
  test.each([
    [155, 0],
    [156, 1],
  ])('rivals are excused for 5 periods after a fault at 5 s: at %i s there are %i warnings', async (atS, count) => {
    const { emitted } = await measure([fault(5, 'temperature', 1), follow(6, 2, 2, 3), probe(atS, [0, 0, 0, 0])]);
    expect(emitted.filter((event) => 'message' in event)).toHaveLength(count);
  });

  test('a node is orphaned if its root is alive but cut off', async () => {
    expect((await measure([fault(5, 'partition', 2, 3), probe(10, [0, 0, 0, 0])])).orphanedFraction).toBe(0.5);
  });

  test('a node that follows one which does not lead has no root', async () => {
    const { expectations } = await measure([follow(5, 1, 3)], { expect: { roots: 1 } });
    expect(expectations).toMatchObject([{ actual: 1, met: false, reason: 'there is no reachable root for node "3"' }]);
  });
});

describe('parts', () => {
  test('are not joined by a link that loses every frame', async () => {
    expect((await measure([probe(10, [0, 1, 2, 500])], deadLinks({ between: [2, 3] }))).globalErrorUs.max).toBe(2);
  });

  test('a node that hears two roots is compared with the one that it follows', async () => {
    const mute = deadLinks({ from: 1, to: 0 }, { from: 1, to: 2 });
    expect((await measure([follow(5, 2, 1, 2, 3), probe(10, [0, 500, 501, 503])], mute)).globalErrorUs.max).toBe(3);
  });
});
