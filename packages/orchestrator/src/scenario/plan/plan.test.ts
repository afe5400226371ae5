import { expect, test } from 'vitest';
import { makePlan } from './plan.ts';
import { normalise } from '../schema/schema.ts';

const plan = async (scenario) => makePlan(normalise(scenario, '.'));

test.for([
  [{ line: 25 }, 25, 48, 24],
  [{ line: 1 }, 1, 0, 0],
  [{ ring: 7 }, 7, 14, 3],
  [{ ring: 2 }, 2, 2, 1],
  [{ star: 6 }, 6, 10, 1],
  [{ grid: '5 X 4' }, 20, 62, 7],
  [{ tree: { nodes: 13, fanout: 3 } }, 13, 24, 2],
  [{ random: { nodes: 10, side: 10, range: 15 } }, 10, 90, 1],
  [
    {
      edges: [
        ['a', 'b'],
        ['b', 'c'],
        ['c', 'b'],
      ],
    },
    3,
    4,
    2,
  ],
])('%j has %i nodes, %i links and depth %i', async ([topology, nodes, links, depth]) => {
  const { network } = await plan({ topology });
  expect([network.names.length, network.links.length, Math.max(...network.hops)]).toEqual([nodes, links, depth]);
});

test('a grid is numbered row by row, and its first figure is the width', async () => {
  expect((await plan({ topology: { grid: '3x2' } })).network.hops).toEqual([0, 1, 2, 1, 2, 3]);
});

test('an override goes one way with from and to, and both ways with between', async () => {
  const overrides = [
    { from: 0, to: 1, delay: '100us' },
    { between: [1, 2], loss: '30%' },
  ];
  const { links } = (await plan({ topology: { line: 3 }, links: { overrides } })).network;
  expect(links.map(({ from, to, delayNs, loss }) => [from, to, delayNs, loss])).toEqual([
    [0, 1, 100_000, 0],
    [1, 0, 3300, 0],
    [1, 2, 3300, 0.3],
    [2, 1, 3300, 0.3],
  ]);
});

test('a node called like a range is that node', async () => {
  const { network } = await plan({
    topology: {
      edges: [
        ['1', '2'],
        ['2', '3'],
        ['3', '1-2'],
      ],
    },
  });
  expect([network.nodesNamed('1-2'), network.nodesNamed('1-3')]).toEqual([[3], [0, 1, 2]]);
});

test('nodes behind a dead link get a warning', async () => {
  const { warnings } = await plan({ topology: { line: 4 }, links: { overrides: [{ from: 1, to: 2, loss: 1 }] } });
  expect(warnings).toEqual([expect.stringContaining('2 nodes cannot be reached from the root: 2, 3')]);
});

const chaotic = (seed) => ({
  topology: { grid: '4x4' },
  seed,
  duration: '6h',
  chaos: { every: '5m', faults: ['kill', 'pause', 'partition', 'links', 'temperature'] },
});

test("chaos does not restart a victim that the scenario's own event has brought back", async () => {
  // The one kill is at 5m or up to 30 s later, and would be undone 150 s after that.
  const given = { topology: { line: 2 }, duration: '9m', chaos: { every: '5m', faults: ['kill'] } };
  const restartsWith = async (at) => {
    const { scenario } = await plan({ ...given, events: [{ at, restart: 'all' }] });
    await expect(plan(scenario)).resolves.toBeDefined();
    return scenario.events.filter(({ restart }) => restart).length;
  };
  expect([await restartsWith('4m'), await restartsWith('6m'), await restartsWith('510s')]).toEqual([2, 1, 2]);
});

test('the order in which events are listed does not change the order of the links', async () => {
  const events = [
    { at: '2m', connect: ['0', '2'] },
    { at: '1m', connect: ['1', '3'] },
  ];
  const linksOf = async (events) => (await plan({ topology: { line: 4 }, events })).network.links;
  expect(await linksOf(events)).toEqual(await linksOf(events.toReversed()));
});

test('chaos becomes plain events that are valid, follow the seed, and use every fault', async () => {
  const { scenario } = await plan(chaotic(1));
  expect(scenario.chaos).toBeUndefined();
  expect((await plan(scenario)).scenario).toEqual(scenario);
  expect((await plan(chaotic(1))).scenario.events).toEqual(scenario.events);
  expect((await plan(chaotic(2))).scenario.events).not.toEqual(scenario.events);
  const verbs = ['kill', 'restart', 'pause', 'partition', 'heal', 'links', 'temperature'];
  expect(scenario.events.flatMap(Object.keys)).toEqual(expect.arrayContaining(verbs));
});
