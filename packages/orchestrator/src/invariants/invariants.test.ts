import { describe, expect, test } from 'vitest';
import { makePlan } from '../scenario/plan/plan.ts';
import { normalise } from '../scenario/schema/schema.ts';
import { Measurement } from '../figures/measurement.ts';

/** A made-up run of a line of four, with a period of 30 s and a trigger every 10 s. It starts united under node 0. */
async function line(more = {}) {
  const scenario = {
    topology: { line: 4 },
    clock: { boot: 0, wander: '0ppm' },
    links: { jitter: 0 },
    measure: { warmup: 0 },
    ...more,
  };
  const warnings: string[] = [];
  const plan = await makePlan(normalise({ ...scenario, expect: { invariants: true } }, '.'));
  const measurement = new Measurement(plan, (event) => event.type === 'warning' && warnings.push(event.message));
  const nodes = [0, 1, 2, 3].map(() => ({ up: true, root: 0, synced: true, offsetUs: 0, missed: [] as number[] }));
  let atNs = 0;
  const run = {
    nodes,
    follow(root, ...some) {
      for (const node of some) {
        nodes[node].root = root;
        measurement.observe({ type: 'root', atNs, node, root });
      }
    },
    fault(kind, ...some) {
      measurement.observe({ type: 'fault', atNs, origin: 'scenario', fault: { kind, nodes: some, forNs: 1 } });
      for (const node of ['kill', 'pause', 'restart', 'resume'].includes(kind) ? some : []) {
        nodes[node].up = kind.startsWith('res');
        if (kind === 'restart') measurement.observe({ type: 'boot', atNs, node });
      }
    },
    heat: (node, celsius) =>
      measurement.observe({
        type: 'fault',
        atNs,
        origin: 'scenario',
        fault: { kind: 'temperature', nodes: [node], celsius, overNs: 0 },
      }),
    slowLink(delayNs) {
      const fault = { kind: 'links', indexes: [0], quality: { delayNs }, change: {} };
      measurement.observe({ type: 'fault', atNs, origin: 'scenario', fault });
    },
    jump: (byNs) =>
      measurement.observe({ type: 'fault', atNs, origin: 'scenario', fault: { kind: 'stepReference', byNs } }),
    wait(periods) {
      for (let trigger = 0; trigger < 3 * periods; trigger++) {
        atNs += 10e9;
        const readings = nodes.map(({ up, offsetUs, ...rest }, hop) =>
          up ? { atNs, logicalNs: atNs + 1000 * offsetUs, hop, parent: -1, delayNs: Number.NaN, ...rest } : undefined,
        );
        measurement.observe({ type: 'probe', atNs, readings });
      }
    },
    summary() {
      measurement.observe({ type: 'ended' });
      return { ...measurement.summarise({ complete: true } as never), warnings };
    },
    broken: () => run.summary().violations.map(({ invariant }) => invariant),
  };
  for (const node of nodes.keys()) measurement.observe({ type: 'boot', atNs, node });
  run.follow(0, 0, 1, 2, 3);
  run.wait(2);
  return run;
}

test('a healthy failover and return break nothing', async () => {
  const run = await line();
  run.fault('kill', 0);
  run.wait(2);
  run.follow(1, 1, 2, 3);
  run.wait(20);
  run.fault('restart', 0);
  run.follow(1, 0);
  run.wait(2);
  run.follow(0, 0, 1, 2, 3);
  run.wait(20);
  expect(run.summary()).toMatchObject({ violations: [], expectations: [{ name: 'invariants', met: true }] });
});

describe('one root', () => {
  test('is missed 2 + 12 periods after a fault, once, and until then there is a warning', async () => {
    const run = await line();
    run.fault('kill', 0);
    run.wait(12);
    expect(run.summary()).toMatchObject({ violations: [], warnings: [expect.stringContaining('no agreed root')] });
    run.wait(30);
    expect(run.summary()).toMatchObject({
      violations: [{ invariant: 'one-root', atS: 480, nodes: ['1', '2', '3'] }],
      expectations: [{ met: false, actual: 1 }],
    });
  });

  test('is not put off by rivals that take turns', async () => {
    const run = await line();
    for (let turn = 0; turn < 20; turn++) {
      run.follow(2 + (turn % 2), 2, 3);
      run.wait(1);
    }
    expect(run.broken()).toEqual(['one-root']);
  });

  test.for([
    [{ line: 4 }, []],
    [{ ring: 4 }, ['one-root']],
  ])('is not asked of %j if a link that it needs misses rounds', async ([topology, broken]) => {
    const run = await line({ topology });
    run.follow(3, 3);
    run.nodes[3].missed = [2];
    run.wait(30);
    expect(run.broken()).toEqual(broken);
  });

  test('adds up the periods in which the link between two rivals lost nothing', async () => {
    const run = await line();
    run.follow(3, 3);
    // A miss at a period's last trigger costs that trigger and the next two, so half of the time counts.
    for (let turn = 0; turn < 13; turn++) {
      expect(run.broken()).toEqual(turn < 12 ? [] : ['one-root']);
      run.nodes[2].missed = [3];
      run.wait(1 / 3);
      run.nodes[2].missed = [];
      run.wait(5 / 3);
    }
  });

  test('is not put off by partitions that part the rivals now and then', async () => {
    const run = await line();
    run.follow(3, 3);
    for (let turn = 0; turn < 3; turn++) {
      run.wait(8);
      run.fault('partition', 3);
      run.wait(1);
      run.fault('heal');
    }
    expect(run.broken()).toEqual(['one-root']);
  });

  test('is missed by a group in which some node always strays, though each is right at times', async () => {
    const run = await line();
    for (let turn = 0; turn < 20; turn++) {
      const stray = 1 + (turn % 3);
      run.follow(0, 1, 2, 3);
      run.follow(stray, stray);
      run.wait(1);
    }
    expect(run.broken()).toEqual(['one-root']);
  });

  test('is not judged where the rivals never had a link to settle it over', async () => {
    const run = await line();
    run.follow(1, 1, 2, 3);
    run.nodes[1].missed = [0];
    run.wait(28);
    // The root for all 30 periods, and the other three for 2.
    const judgedFraction = (30 + 3 * 2) / 120;
    expect(run.summary().expectations).toMatchObject([{ verdict: 'not-judged', met: false, judgedFraction }]);
  });

  test.for([{ synced: false }, { offsetUs: 1e6 }])('is not met by a follower with %j', async (state) => {
    const run = await line();
    run.fault('kill', 3);
    run.fault('restart', 3);
    Object.assign(run.nodes[3], state);
    run.follow(0, 3);
    run.wait(14);
    expect(run.broken()).toEqual(['one-root']);
  });

  test('is not promised by a fixed root that has died', async () => {
    const run = await line({ protocol: { election: false } });
    run.fault('kill', 0);
    run.wait(30);
    expect(run.broken()).toEqual([]);
  });
});

test('a successor must be the nearest survivor', async () => {
  const run = await line();
  run.fault('kill', 0);
  run.follow(2, 1, 2, 3);
  run.wait(14);
  expect(run.broken()).toEqual(['succession']);
});

test.for([
  [1, []],
  [3, ['succession']],
])('of two neighbours of the root in a ring, the first succeeds it: %i', async ([successor, broken]) => {
  const run = await line({ topology: { ring: 4 } });
  run.nodes[3].hop = 1;
  run.wait(1);
  run.fault('kill', 0);
  run.follow(successor, 1, 2, 3);
  run.wait(15);
  expect(run.broken()).toEqual(broken);
});

describe('continuity', () => {
  // 3 hops of 3.3 + 2 µs, twice, are 31.8 µs. That is allowed once as an offset, and once more for each period of drift.
  test.for([
    [260, []],
    [290, ['continuity']],
  ])('allows 200 + 31.8 × 2⅓ µs in a united network: %i', async ([stepUs, broken]) => {
    const run = await line();
    run.nodes[2].offsetUs = stepUs;
    run.wait(1);
    expect(run.broken()).toEqual(broken);
  });

  test.for([
    [850, []],
    [950, ['continuity']],
  ])('and 200 + 31.8 × 22⅓ µs after 20 periods apart: %i', async ([stepUs, broken]) => {
    const run = await line();
    run.fault('partition', 3);
    run.follow(3, 3);
    run.wait(20);
    run.fault('heal');
    run.follow(0, 3);
    run.nodes[3].offsetUs = stepUs;
    run.wait(1);
    expect(run.broken()).toEqual(broken);
  });

  test.for([
    [15, []],
    [18, ['continuity']],
  ])(
    'allows 45 °C × 4 ppm × 30 s and more for 16 periods after a change of temperature: %i',
    async ([periods, broken]) => {
      const run = await line();
      run.heat(3, 70);
      run.wait(periods);
      run.nodes[2].offsetUs = 5000;
      run.wait(1);
      expect(run.broken()).toEqual(broken);
    },
  );

  // From 25 to 125 °C main crystals may part by 2 × 200 ppm, and forks by 2 × 0.0436 × (105² − 5²) = 959 ppm.
  // In a period and a trigger's 10 s, that makes 16 and 38 ms.
  test.for([
    [{}, 30_000, ['continuity']],
    [{ protocol: { sleep: true } }, 30_000, []],
    [{ protocol: { sleep: true } }, 45_000, ['continuity']],
    [{ protocol: { sleep: true }, clock: { boot: 0, sleepTimer: 'main' } }, 30_000, ['continuity']],
  ] as const)('allows for a fork’s curve only if nodes sleep on one: %j, %i µs', async ([more, stepUs, broken]) => {
    const run = await line(more);
    run.heat(3, 125);
    run.wait(3);
    run.nodes[2].offsetUs = stepUs;
    run.wait(1);
    expect(run.broken()).toEqual(broken);
  });

  test('allows for it too if a node powers down without protocol.sleep', async () => {
    const run = await line();
    run.heat(3, 125);
    Object.assign(run.nodes[3], { downNs: 1e9 });
    run.wait(3);
    run.nodes[2].offsetUs = 30_000;
    run.wait(1);
    expect(run.broken()).toEqual([]);
  });

  test.for([
    [15, []],
    [18, ['continuity']],
  ])('allows for a link of 1 ms for 16 periods after it is mended: %i', async ([periods, broken]) => {
    const run = await line();
    run.slowLink(1e6);
    run.slowLink(3300);
    run.wait(periods);
    run.nodes[2].offsetUs = 5000;
    run.wait(1);
    expect(run.broken()).toEqual(broken);
  });

  test('is no wider beside a restarted node whose timer is a minute ahead', async () => {
    const run = await line();
    run.fault('kill', 3);
    run.fault('restart', 3);
    Object.assign(run.nodes[3], { synced: false, offsetUs: 60e6 });
    run.wait(1);
    run.nodes[2].offsetUs = 5000;
    run.wait(1);
    expect(run.broken()).toEqual(['continuity']);
  });

  test('allows twice an error that was there to be corrected', async () => {
    const brokenBy = async (stepUs) => {
      const run = await line();
      // Each trigger adds 200 µs, which is a change of rate within the tolerance.
      for (const offsetUs of [200, 400, 600, 800, 1000 - stepUs]) {
        run.nodes[2].offsetUs = offsetUs;
        run.wait(1 / 3);
      }
      return run.broken();
    };
    expect([await brokenBy(1800), await brokenBy(2200)]).toEqual([[], ['continuity']]);
  });

  test('is no wider for the rest while one node stays cut off', async () => {
    const run = await line();
    run.fault('partition', 3);
    run.follow(3, 3);
    run.wait(20);
    run.nodes[2].offsetUs = 290;
    run.wait(1);
    expect(run.broken()).toEqual(['continuity']);
  });

  test.for([
    [false, []],
    [true, ['continuity']],
  ])('lets clocks settle in the warm-up until the first fault: %s', async ([hasFault, broken]) => {
    const run = await line({ measure: { warmup: '5m' } });
    if (hasFault) run.fault('kill', 3);
    run.nodes[2].offsetUs = 5000;
    run.wait(1);
    expect(run.broken()).toEqual(broken);
  });

  test.for([
    [true, ['continuity']],
    [false, []],
  ])('lets a restarted node lead on its cold timer only if unsynced', async ([synced, broken]) => {
    const run = await line();
    run.fault('kill', 0);
    run.fault('restart', 0);
    Object.assign(run.nodes[0], { synced, offsetUs: -60e6 });
    run.follow(0, 0);
    run.wait(1);
    expect(run.broken()).toEqual(broken);
  });
});

test('a jump of the external clock excuses its own step, and no later one', async () => {
  const run = await line({ protocol: { externalClock: true } });
  run.jump(1e9);
  for (const node of run.nodes) node.offsetUs = 1e6;
  run.wait(20);
  expect(run.broken()).toEqual([]);
  run.nodes[2].offsetUs += 1e4;
  run.wait(1);
  expect(run.broken()).toEqual(['continuity']);
});

describe('the configured root', () => {
  test('must not step down', async () => {
    const run = await line();
    run.follow(3, 3, 2, 1, 0);
    expect(run.broken()).toEqual(['configured-root']);
  });

  test('may after a pause, but must lead again', async () => {
    const run = await line();
    run.fault('pause', 0);
    run.follow(1, 1, 2, 3);
    run.wait(4);
    run.fault('resume', 0);
    run.follow(1, 0);
    expect(run.broken()).toEqual([]);
    run.wait(14);
    expect(run.broken()).toEqual(['configured-root']);
  });
});

test.for([
  [2, []],
  [13, ['dead-root']],
])('a dead root may be heard of through a node that still follows it, for a while: %i', async ([periods, broken]) => {
  const run = await line();
  run.fault('kill', 0);
  run.follow(3, 3);
  run.wait(periods);
  run.follow(0, 3);
  expect(run.broken().filter((name) => name === 'dead-root')).toEqual(broken);
});

test('nobody goes back to a dead root', async () => {
  const run = await line();
  run.fault('kill', 0);
  run.wait(2);
  run.follow(1, 1, 2, 3);
  run.follow(0, 3);
  expect(run.summary().violations).toMatchObject([{ invariant: 'dead-root', nodes: ['3'] }]);
});
