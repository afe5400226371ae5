import { describe, expect, test } from 'vitest';
import { usableNeighbours, weakestNeededLink } from '../packages/orchestrator/src/network/link-budget.ts';
import { runPlan } from '../packages/orchestrator/src/run/run.ts';
import { makePlan } from '../packages/orchestrator/src/scenario/plan/plan.ts';
import { normalise } from '../packages/orchestrator/src/scenario/schema/schema.ts';
import { emulate } from './support/inline.ts';
import { deliveryOf } from './support/load.ts';
import { save } from './support/topology-files.ts';

const plan = async (scenario) => makePlan(normalise(scenario, '.'));
const physical = { model: 'physical' };
/** 40 dB + 30 log d: links connect up to 88 m, and interfere up to 176 m. */
const byDistance = { ...physical, pathLoss: { at1m: '40dB', exponent: 3 } };
const placed = (...xs) => ({ file: save('site.csv', `name,x,y\n${xs.map((x, node) => `${node},${x},0`).join('\n')}`) });
const attenuations = ({ network }) =>
  Object.fromEntries(
    network.links.map(({ from, to, attenuationDb }) => [`${network.names[from]}>${network.names[to]}`, attenuationDb]),
  );
const rootsAt = ({ all }, minutes) => all('sample').find(({ atNs }) => atNs === minutes * 60e9)!.roots;
/** Node 0 sends once a second, and the others record the RSSI. */
const beacon = () =>
  save(
    'beacon.mjs',
    `export default (f) => {
      const send = (at) => f.setTimer(at, () => (f.send({ payload: () => new Uint8Array(50) }), send(at + 1e6)));
      if (f.address === 0) send(5e5);
      return { receive: (_p, _s, _t, rssi) => f.record('rssi', rssi ?? 1), time: (at) => at, root: 0, synced: false, hop: 0 };
    };`,
  );
const beacons = (scenario) => emulate({ protocol: { module: beacon() }, clock: { boot: '0s' }, ...scenario });

test.for([
  { senders: 2, rate: 50, hidden: true, ns3: 0.893 },
  { senders: 10, rate: 20, hidden: false, ns3: 0.923 },
])('$senders senders of $rate frames a second deliver within 3.5 points of ns-3.37', async ({ ns3, ...load }) => {
  expect(Math.abs((await deliveryOf({ ...load, duration: '60s' })) - ns3)).toBeLessThan(0.035);
});

describe('a power of its own', () => {
  const withPower = (power, ...xs) => ({
    topology: placed(...xs),
    radio: { ...byDistance, overrides: [{ nodes: 'root', power }] },
  });

  test('is what the others receive', async () => {
    // 10 m cost 70 dB.
    const { all } = await beacons({ ...withPower('-10dBm', 0, 10), duration: '10s' });
    expect(new Set(all('record').map(({ value }) => value))).toEqual(new Set([-80]));
  });

  test('makes a link in one direction, also beyond the reach of the usual power', async () => {
    // 300 m cost 114.3 dB: far under the floor at 0 dBm, and 4.1 dB above the limit at 20 dBm.
    const scenario = withPower('20dBm', 0, 300);
    const heard = usableNeighbours((await plan(scenario)).network);
    expect(heard.map((links) => links.map(({ from }) => from))).toEqual([[], [0]]);
    const { all } = await beacons({ ...scenario, duration: '10s' });
    expect(all('record').map(({ value }) => value)).toEqual(Array.from({ length: 10 }, () => -94));
  });

  test('names an unknown node', () =>
    expect(
      plan({ topology: { line: 2 }, radio: { ...physical, overrides: [{ nodes: 7, power: '0dBm' }] } }),
    ).rejects.toThrow('there is no node "7"'));
});

describe('attenuation', () => {
  test('comes from distance, down to the floor', async () => {
    const found = attenuations(await plan({ topology: placed(0, 10, 110, 1000), radio: byDistance }));
    expect(Object.keys(found).sort()).toEqual(['0>1', '0>2', '1>0', '1>2', '2>0', '2>1']);
    expect(found).toMatchObject({ '0>1': 70, '2>1': 100 });
  });

  test('takes coordinates in the unit that the file names', async () => {
    const topology = { file: save('site.csv', 'name,x_cm,y_cm\na,0,0\nb,600,800\n') };
    expect(attenuations(await plan({ topology, radio: byDistance }))['a>b']).toBeCloseTo(70, 9);
  });

  test("is a k7 trace's mean RSSI, in place of its loss", async () => {
    const rows = 'src,dst,channel,mean_rssi,pdr\n0,1,11,-70,1\n0,1,11,-80,0.5\n0,1,11,0,0\n1,0,11,,0.9\n';
    const made = await plan({ topology: { file: save('a.k7', `{}\n${rows}`) }, radio: physical });
    expect(made.network.links).toMatchObject([
      { attenuationDb: 75, loss: 0 },
      { attenuationDb: 70, loss: 0.1 },
    ]);
    expect(made.warnings).toEqual([expect.stringContaining('no mean_rssi for 1 link')]);
  });

  test("is TOSSIM's gain, also where that only interferes, and an override wins", async () => {
    const file = save('gains.txt', 'gain 1 2 -60\ngain 2 1 -104\ngain 1 3 -130\ngain 3 2 -80\n');
    const links = { overrides: [{ from: 3, to: 2, attenuation: '90dB' }] };
    const made = await plan({ topology: { file }, radio: physical, links });
    expect(attenuations(made)).toEqual({ '1>2': 60, '2>1': 104, '3>2': 90 });
  });

  test('gets shadowing of the deviation asked for, the same both ways', async () => {
    const found = attenuations(await plan({ topology: { star: 2001 }, radio: { ...physical, shadowing: '6dB' } }));
    const leaves = Array.from({ length: 2000 }, (_, leaf) => leaf + 1);
    expect(leaves.map((leaf) => found[`${leaf}>0`])).toEqual(leaves.map((leaf) => found[`0>${leaf}`]));
    const variance = leaves.reduce((sum, leaf) => sum + (found[`0>${leaf}`] - 70) ** 2, 0) / leaves.length;
    expect(Math.sqrt(variance)).toBeCloseTo(6, 0.3);
  });

  test("stays as it is under another seed, given the topology's own", async () => {
    const site = async (seed, own) =>
      attenuations(
        await plan({
          seed,
          topology: { random: { nodes: 5, side: 50, seed: own } },
          radio: { ...byDistance, shadowing: '4dB' },
        }),
      );
    expect(await site(2, 7)).toEqual(await site(3, 7));
    expect(await site(2, undefined)).not.toEqual(await site(3, undefined));
  });
});

test('the weakest link that the network depends on is not the weakest that it has', async () => {
  const { network } = await plan({ topology: placed(0, 10, 80, 130), radio: byDistance });
  expect(weakestNeededLink(network)).toMatchObject({ from: 1, to: 2 });
  expect(usableNeighbours(network).map((links) => links.map(({ from }) => from))).toEqual([
    [1, 2],
    [0, 2],
    [3, 1, 0],
    [2],
  ]);
});

test('a protocol is told the RSSI, which follows a walk frame by frame', async () => {
  const events = [{ at: '10s', move: 1, to: [50, 0], over: '40s' }];
  const { all } = await beacons({
    topology: placed(0, 10),
    duration: '1m',
    radio: { ...byDistance, power: '-3dBm' },
    events,
  });
  const metresAt = (atNs) => Math.min(50, Math.max(10, atNs / 1e9));
  expect(all('record')).toHaveLength(60);
  for (const { atNs, value } of all('record'))
    expect(Math.abs(value - (-43 - 30 * Math.log10(metresAt(atNs))))).toBeLessThan(0.51);
});

test('frames on a link too weak to connect are not counted as lost', async () => {
  const links = { overrides: [{ from: 0, to: 2, attenuation: '102dB' }] };
  const { summary } = await beacons({ topology: { star: 3 }, duration: '1m', radio: physical, links });
  expect(summary.frames).toMatchObject({ sent: 60, received: 60, lost: 0, collided: 0 });
});

test('a burst that fades too far to be locked on to counts as missed', async () => {
  const radio = { ...physical, fading: { sigma: '20dB' } };
  const { all, summary } = await beacons({
    topology: { line: 2 },
    duration: '10m',
    radio,
    links: { attenuation: '95dB' },
    measure: { every: '1s' },
  });
  expect(summary.frames.lost).toBeGreaterThan(150);
  expect(summary.frames.received + summary.frames.lost).toBe(600);
  expect(all('probe').filter(({ readings }) => readings[1]!.missed.length > 0)).toHaveLength(summary.frames.lost);
});

test('both radio models meet the same outages, which come in spells', async () => {
  const heard = async (radio) => {
    const { all } = await beacons({ topology: { line: 2 }, radio, links: { loss: '30%', outage: '20s' } });
    return all('record').map(({ atNs }) => Math.floor(atNs / 1e9));
  };
  const seconds = await heard({});
  expect(await heard(physical)).toEqual(seconds);
  // 30% of an hour is 54 outages of 20 s. Independent losses would leave 756 gaps.
  const gaps = seconds.filter((second, place) => second - seconds[place - 1] > 1).length;
  expect(Math.abs(gaps - 54)).toBeLessThan(22);
});

describe('verdicts', () => {
  const checked = { duration: '40m', expect: { invariants: true, roots: 1 } };
  const expectGreen = ({ summary }) => expect(summary.expectations.filter(({ met }) => !met)).toEqual([]);

  test.for([{}, physical])('a link that appears joins two networks (%j)', async (radio) => {
    const topology = {
      edges: [
        [0, 1],
        [2, 3],
      ],
    };
    const run = await emulate({ ...checked, topology, radio, events: [{ at: '10m', connect: [1, 2] }] });
    expect([rootsAt(run, 9).length, rootsAt(run, 20)]).toEqual([2, [0]]);
    expectGreen(run);
  });

  test('a node that walks from one end of a line to the other meets nodes that it was far from', async () => {
    const events = [{ at: '10m', move: 1, to: [420, 0], over: '5m' }];
    const run = await emulate({
      ...checked,
      topology: placed(0, -60, 70, 140, 210, 280, 350),
      radio: byDistance,
      events,
    });
    expect(run.all('probe').at(-1)!.readings[1]).toMatchObject({ root: 0, parent: 6, synced: true });
    expectGreen(run);
  });

  test('a node that walks out of reach is a part of its own, and leads it', async () => {
    const events = [{ at: '10m', move: 2, to: [500, 0], over: '2m' }];
    const run = await emulate({
      topology: placed(0, 50, 100),
      radio: byDistance,
      events,
      ...checked,
      expect: { invariants: true, roots: 2 },
    });
    expect(run.summary.failovers).toMatchObject([{ oldRoot: '0', newRoot: '2', outcome: 'elected' }]);
    expectGreen(run);
  });

  test('a jammer cuts nodes off for as long as it lasts, also one that restarts under it', async () => {
    const events = [
      { at: '10m', noise: '-50dBm', nodes: ['3-4'], for: '15m' },
      { at: '11m', kill: 3 },
      { at: '12m', restart: 3 },
    ];
    const run = await emulate({ ...checked, topology: { line: 5 }, radio: physical, events });
    expect(rootsAt(run, 24)).toEqual([0, 3, 4]);
    expect(run.summary.frames.channelBusy).toBeGreaterThan(0);
    expectGreen(run);
  });

  test('a node that follows the root over a weak link is measured, and breaks no promise', async () => {
    const run = await emulate({ ...checked, topology: { line: 2 }, radio: physical, links: { attenuation: '98.5dB' } });
    expect(run.plan.network.hops).toEqual([0, Infinity]);
    expect(run.summary.globalErrorUs.mean).toBeGreaterThan(0);
    expectGreen(run);
  });

  test('nodes that never agree are found out, under fading, beside a weak link, and while one of them walks', async () => {
    const module = save(
      'selfish.mjs',
      `export default (f) => {
        const send = (at) => f.setTimer(at, () => (f.send({ payload: () => new Uint8Array(50) }), send(at + 1e7)));
        send(1e6);
        return { receive() {}, time: (at) => at, root: f.address, synced: true, hop: 0 };
      };`,
    );
    const { summary } = await emulate({
      ...checked,
      topology: placed(0, 20, 115),
      protocol: { module },
      radio: { ...byDistance, fading: { sigma: '3dB' } },
      events: [{ at: '1s', move: 0, to: [10, 0], over: '39m' }],
    });
    expect(summary.violations).toMatchObject([{ invariant: 'one-root', nodes: ['1'] }]);
  });
});

describe('from the live page', () => {
  /** Acts at the tenth minute. */
  async function act(scenario, action) {
    const made = await plan({ duration: '30m', ...scenario });
    const found = { refusal: '', readings: [] as unknown[] };
    const prepare = (session) =>
      session.attach({
        observe(event) {
          if (event.type !== 'probe') return;
          found.readings.push(event.readings);
          try {
            if (event.atNs === 590e9) session.act(action);
          } catch (error) {
            found.refusal = (error as Error).message;
          }
        },
      });
    return { ...found, ...(await runPlan(made, { prepare })), refusal: found.refusal };
  }

  test.for([{ move: 2, to: [-70, 0], over: '1m' }, { noise: '-70dBm', nodes: 2, for: '3m' }, { connect: [0, 2] }])(
    '%j replays to the same readings',
    async (action) => {
      const { summary, readings, refusal } = await act({ topology: placed(0, 70, 140), radio: byDistance }, action);
      expect([refusal, summary!.scenario.events.length]).toEqual(['', 1]);
      expect((await emulate(summary!.scenario)).all('probe').map((probe) => probe.readings)).toEqual(readings);
    },
  );

  test('a pair that the run does not know of is refused', async () => {
    const far = await act({ topology: placed(0, 70, 1000), radio: byDistance }, { move: 2, to: [200, 0] });
    expect(far.refusal).toMatch(/could disturb node "?1"?\. .*put this event in the scenario/);
    expect((await act({ topology: { line: 3 } }, { connect: [0, 2] })).refusal).toMatch(
      /cannot connect.*in the scenario/,
    );
  });
});

const line = { topology: { line: 3 } };
const grid = { topology: { grid: '2x2' } };
const at = (action) => ({ events: [{ at: '10m', ...action }] });

test.for([
  [{ ...line, radio: { power: '0dBm' } }, 'radio.power: needs radio.model: physical'],
  [{ ...line, radio: { fading: { sigma: '3dB' } } }, 'radio.fading: needs radio.model: physical'],
  [{ ...line, links: { attenuation: '70dB' } }, 'links.attenuation: needs radio.model: physical'],
  [{ ...line, links: { overrides: [{ from: 0, attenuation: '70dB' }] } }, 'attenuation: needs radio.model: physical'],
  [{ ...line, ...at({ links: { attenuation: '70dB' } }) }, 'attenuation: needs radio.model: physical'],
  [{ ...line, ...at({ noise: '-60dBm' }) }, 'noise: needs radio.model: physical'],
  [{ ...line, radio: { ...physical, noise: -90 } }, '"-90" needs a number and a unit, such as -81dBm'],
  [{ ...line, radio: { ...physical, shadowing: '4dBm' } }, '"4dBm" needs a number and a unit, such as 6dB'],
  [{ ...line, radio: physical, links: { attenuation: '-70dB' } }, 'below the limit of 0dB'],
  [{ ...line, radio: { ...physical, noise: '-80dBm' } }, 'the channel would never be clear'],
  [{ ...line, radio: { ...physical, interference: 'everyone' } }, 'signal strength decides'],
  [{ ...line, radio: byDistance }, 'radio.pathLoss: needs nodes with positions'],
  [{ ...line, radio: physical, ...at({ move: 1, to: [0, 0] }) }, 'node "1" has no position'],
  [{ ...grid, ...at({ move: 1, to: [0, 0] }) }, 'needs radio.model: physical'],
  [{ ...grid, radio: physical, ...at({ move: 1, to: [0, 0] }) }, 'needs radio.pathLoss'],
  [{ ...grid, radio: byDistance, ...at({ move: 1 }) }, 'a move needs "to"'],
  [{ ...grid, radio: byDistance, ...at({ move: 1, to: [3] }) }, 'needs x and y'],
  [{ ...grid, radio: byDistance, ...at({ move: 'root', to: [3, 3] }) }, "takes a node's own name"],
  [{ ...line, ...at({ connect: [0, 1] }) }, 'are linked already'],
  [{ ...line, ...at({ connect: [1, 1] }) }, 'links "1" to itself'],
  [{ ...line, ...at({ connect: [1, 9] }) }, 'there is no node "9"'],
  [{ ...line, links: { outage: 5 } }, 'needs a unit'],
  [{ topology: { random: { nodes: 5, side: 10 } } }, 'range: needs a value'],
] as const)('refuses %j', async ([scenario, message]) => {
  await expect(plan(scenario)).rejects.toThrow(message);
});
