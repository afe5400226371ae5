import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { load } from '../packages/orchestrator/src/scenario/files/load.ts';
import { trialOf } from '../packages/orchestrator/src/study/fuzz/trial.ts';
import { floodlab, read, scratch } from './support/cli.ts';

const radio = { model: 'physical', pathLoss: {} };
/** Node 1 walks east at 1 m/s, out of everybody's reach. */
const BONN = '0.0 0.0 0.0\n0.0 10.0 0.0 1000.0 1010.0 0.0\n0.0 0.0 10.0\n';
const COOJA = '1 2.0 5 5\n1 6.0 7 7\n0 10.0 0 0\n';
const SITE = 'name,x,y,z\na,0,0,0\nb,1,1,3\n';

async function planOf(files, scenario) {
  const folder = scratch({ ...files, 's.json': JSON.stringify({ radio, duration: '10m', ...scenario }) });
  return (await load(join(folder, 's.json'))).plan;
}
const moving = (text, scenario = {}, keys = {}) =>
  planOf({ walk: text, 'site.csv': SITE }, { mobility: { file: 'walk', ...keys }, ...scenario });
const tracked = ({ network }) => network.names.filter((_, node) => network.tracks[node]);

test('a movement file stands for the topology, and is cut to the run', async () => {
  const { network, mobility, warnings } = await moving(BONN);
  expect(network.names).toEqual(['0', '1', '2']);
  expect(network.tracks[1]).toEqual({ atNs: [0, 600e9], xyz: [10, 0, 0, 610, 0, 0] });
  expect(mobility).toMatchObject({ nodes: 3, waypoints: 4, spanS: 1000 });
  expect(warnings).toEqual([]);
});

test("Cooja's motes jump from their own place, keep their height, and start over", async () => {
  const scenario = { topology: { file: 'site.csv' }, duration: '15s' };
  const { network, warnings } = await moving(COOJA, scenario);
  expect(network.tracks[1]).toEqual({
    atNs: [0, 2e9, 2e9, 6e9, 6e9, 12e9, 12e9],
    xyz: [1, 1, 5, 5, 7, 7, 5].flatMap((metres) => [metres, metres, 3]),
  });
  expect(warnings[0]).toMatch(/starts over every 10 s/);
  expect((await moving(COOJA, scenario, { repeat: false })).network.tracks[1]!.atNs.at(-1)).toBe(6e9);
  await expect(moving('0 0.0 0 0\n0 1.0 1 1\n', { duration: '30d' })).rejects.toThrow(/1,000,000 waypoints/);
});

test('numbers count the nodes from 0, unless they may as well be names', async () => {
  const text = '$node_(1) set X_ 0\n$node_(1) set Y_ 0\n';
  const numbered = { topology: { edges: [[1, 2]] } };
  expect(tracked(await moving(text, { topology: { file: 'site.csv' } }))).toEqual(['b']);
  await expect(moving(text, numbered)).rejects.toThrow('Write match: name or match: index');
  expect(tracked(await moving(text, numbered, { match: 'name' }))).toEqual(['1']);
  expect(tracked(await moving(text, numbered, { match: 'index' }))).toEqual(['2']);
});

test.for([
  [BONN, { topology: { grid: '2x1' } }, /index "2", and the topology's nodes count from 0 to 1/],
  ['time,node,x,y\n0,c,0,0\n', { topology: { file: 'site.csv' } }, /"c", which is no node. The nodes are a, b/],
  [BONN, { radio: {} }, /mobility: needs radio.pathLoss/],
  [BONN, { mobility: { file: 'walk', repeat: true } }, /goes only with Cooja/],
  [BONN, { mobility: undefined, radio: {}, topology: { file: 'walk' } }, /this is a movement file/],
] as const)('%j with %j is refused', async ([text, scenario, message]) => {
  await expect(moving(text, scenario)).rejects.toThrow(message);
});

test('a topology in degrees is refused', async () => {
  const files = { walk: BONN, 'gps.csv': 'name,lat,lon\na,48,11\nb,48.0001,11\nc,48.0002,11\n' };
  const scenario = { topology: { file: 'gps.csv' }, mobility: { file: 'walk' } };
  await expect(planOf(files, scenario)).rejects.toThrow('the topology in degrees');
});

test.for([
  ['time,node,x,y\n0,a,11.5001,48.1\n0,b,11.5002,48.1\n9,a,11.5003,48.1002\n', {}, /degrees.*Project/],
  ['time,node,x,y\n900,a,0,0\n990,a,50,0\n', {}, /does not overlap the run/],
  ['time,node,x,y\n0,a,0,0\n90,a,0,0\n', {}, /only places the nodes/],
  [BONN, { mobility: undefined, topology: { file: 'walk' } }, /only places the nodes.*mobility.file/],
] as const)('%j with %j gets one warning', async ([text, scenario, message]) => {
  expect((await moving(text, scenario)).warnings).toEqual([expect.stringMatching(message)]);
});

test('a fuzz keeps the movement, for as long as the scenario lasts', async () => {
  const plan = await moving(BONN, { duration: '5h' });
  expect(trialOf(plan, 1, 0)).toMatchObject({ mobility: plan.scenario.mobility, duration: '5h' });
});

test('the file is shown, and kept for a replay, explain, a sweep and Compose', async () => {
  const home = scratch({ 's.json': JSON.stringify({ radio, duration: '10m' }) });
  const folder = scratch({ 'walk.movements': BONN });
  const run = (...args) => floodlab(folder, args, { reject: true });
  const given = [join(home, 's.json'), '--set', 'mobility.file=walk.movements'];
  const { mobility } = JSON.parse(String((await run('check', ...given, '--json')).stdout));
  expect(mobility).toMatchObject({ nodes: 3, waypoints: 4, spanS: 1000 });
  const { stderr } = await run('run', ...given, '--fleet', 'inline', '--out', 'first');
  expect(stderr).toContain('Movement: 3 nodes with 4 waypoints over 1,000 s (BonnMotion)');
  await run('sweep', ...given, '--seeds', '2', '--out', 'sweep');
  await run('compose', ...given, '--out', 'compose');
  rmSync(join(folder, 'walk.movements'));
  renameSync(join(folder, 'first'), join(folder, 'moved'));
  await run('run', 'moved/replay.yaml', '--out', 'second');
  expect(read(folder, 'second', 'probes.csv')).toBe(read(folder, 'moved', 'probes.csv'));
  await run('explain', 'moved');
  expect((await run('check', 'compose/image/scenario/s.yaml')).stdout).toMatch(/mobility +3 nodes/);
});
