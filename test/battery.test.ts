import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { floodlab, read, scratch } from './support/cli.ts';
import { emulate } from './support/inline.ts';

const battery = { capacity: '2500mAh' };
const awake = { topology: { line: 3 }, duration: '15m', battery };

/** In each second a node listens 100 ms for a round, 200 ms after a miss, and searches for 50 ms. Node 0 is always on. */
const CYCLE = `export default (firmware) => {
  const steps = [[0, true, 'round'], [100_000, true, 'miss'], [300_000, true, 'search'], [350_000, false]];
  const second = (at) => {
    for (const [after, on, reason] of steps) firmware.setTimer(at + after, () => firmware.listen(on, reason));
    firmware.setTimer(at + 350_000, () => second(at + 1_000_000));
  };
  if (firmware.address > 0) second(0);
  const synced = firmware.address < (firmware.settings.params.synced ?? 99);
  return { receive() {}, time: (at) => at, root: 0, synced, hop: firmware.address };
};`;

const cycling = (more = {}, params = {}) => ({
  topology: { line: 2 },
  duration: '30s',
  clock: { skew: 0, wander: 0, boot: 0, sleepTimer: { skew: 0 } },
  measure: { every: '1s', warmup: '2s' },
  protocol: { module: join(scratch({ 'p.mjs': CYCLE }), 'p.mjs'), period: '1s', params },
  battery: { ...battery, selfDischarge: 0, except: [0] },
  ...more,
});

async function run(scenario) {
  const folder = scratch({ 's.json': JSON.stringify(scenario) });
  const { stdout, exitCode } = await floodlab(folder, ['run', 's.json', '--fleet', 'inline', '--out', 'out']);
  return { folder, stdout, exitCode };
}

test('2,500 mAh last an always-on node 4.3 days', async () => {
  const { summary } = await emulate({ ...awake, expect: { batteryLife: '4.3d' } });
  // 2,500 mAh / 24 mA is 104.2 h, or 4.340 days. Self-discharge and sending take 0.001 each, at most.
  expect(summary.energy.lifeDays).toBeCloseTo(4.339, 2);
  expect(summary.expectations).toMatchObject([{ name: 'batteryLife', limit: 4.3, verdict: 'met' }]);
});

test('without a battery there is no life', async () => {
  const { summary } = await emulate({ ...awake, battery: undefined });
  expect(summary.energy).toMatchObject({ lifeDays: null, firstEmpty: null });
});

test('the power of a node is split by use, and a node on mains is never the first to be empty', async () => {
  const { summary, all } = await emulate(cycling());
  // At 3 V: 24 mA for 0.1, 0.2 and 0.05 of the time, 8 mA for 0.7 ms of waking, and 1 µA for the other 649.3 ms.
  const useMw = { send: 0, round: 7.2, miss: 14.4, search: 3.6, idle: 0.0168, sleep: 0.001948 };
  expect(all('energy')[0].nodes).toMatchObject([
    { mw: 72, lifeDays: null },
    { mw: 25.219, useMw },
  ]);
  // 2,500 mAh / 8.40625 mA.
  expect(summary.energy).toMatchObject({ maxNode: '0', firstEmpty: '1', lifeDays: 12.392 });
});

test('a node that keeps its main crystal draws the idle current with its radio off', async () => {
  const { summary } = await emulate(cycling({ clock: { skew: 0, wander: 0, boot: 0, sleepTimer: 'main' } }));
  // 3 V × 8 mA × 0.65.
  expect(summary.energy.firstEmptyMw).toMatchObject({ idle: 15.6, sleep: 0 });
});

test.for([
  ['10%', 3650, 'met'],
  ['0%', null, 'not-judged'],
])('a battery that only loses %s a year lasts %s days', async ([selfDischarge, lifeDays, verdict]) => {
  const radio = { current: { send: '0mA', listen: '0mA' } };
  const scenario = { ...awake, radio, battery: { ...battery, selfDischarge }, expect: { batteryLife: '10 years' } };
  expect((await emulate(scenario)).summary.expectations).toMatchObject([{ limit: 3650, actual: lifeDays, verdict }]);
});

describe('batteryLife is not judged', () => {
  const five = { topology: { star: 5 } };
  const oneBattery = { ...five, battery: { ...battery, except: '0-3' } };
  test.for([
    [
      'a node on a battery is dead throughout',
      { ...five, events: [{ at: '1s', kill: 4 }] },
      'node "4" was not measured',
    ],
    ['one dies early', { ...five, events: [{ at: '6s', kill: 4 }] }, 'node "4" was measured for less than 10 periods'],
    ['only nodes on mains stay up', { ...oneBattery, events: [{ at: '14s', kill: 4 }] }, 'evidence for only 4'],
    ['the one on a battery is alone', { ...oneBattery, events: [{ at: 0, partition: [4] }] }, 'evidence for only 0%'],
    ['the run is short', { duration: '11s' }, 'less than 10 periods'],
    ['the run is all warm-up', { measure: { every: '1s', warmup: '1m' } }, 'within its warm-up'],
  ])('if %s', async ([, more, reason]) => {
    const { summary } = await emulate(cycling({ ...more, expect: { batteryLife: '1d' } }));
    expect(summary.expectations).toMatchObject([{ verdict: 'not-judged', reason: expect.stringContaining(reason) }]);
  });

  test('if a node never synchronises', async () => {
    const { summary } = await emulate(cycling({ ...five, expect: { batteryLife: '1d' } }, { synced: 4 }));
    expect(summary.expectations).toMatchObject([
      { verdict: 'not-judged', reason: expect.stringContaining('node "4"') },
    ]);
  });
});

test.for([
  [{ battery: undefined, expect: { batteryLife: '1d' } }, 'needs a battery'],
  [{ expect: { batteryLife: '6m' } }, 'in days or years'],
  [{ expect: { batteryLife: 180 } }, 'needs a unit'],
  [{ battery: {} }, 'needs a value'],
  [{ battery: { capacity: '2500mA' } }, 'such as 2500mAh'],
  [{ battery: { capacity: '0mAh' } }, 'below the limit'],
  [{ battery: { ...battery, except: [7] } }, 'there is no node'],
  [{ battery: { ...battery, except: ['root', '1-2'] } }, 'every node on mains'],
])('%j is refused', ([more, message]) => expect(emulate({ ...awake, ...more })).rejects.toThrow(message));

test('a life that is too short is shown, and explained', async () => {
  const { folder, stdout, exitCode } = await run(cycling({ expect: { batteryLife: '25d' } }));
  expect(exitCode).toBe(1);
  expect(stdout).toContain('12.4 days until the first is empty, at node 1');
  expect(stdout).toContain('batteryLife: 12.392 days, expected at least 25 days');
  expect(read(folder, 'out/power.csv')).toBe(
    'node,send_mw,round_mw,miss_mw,search_mw,idle_mw,sleep_mw,life_days\n0,0,72,0,0,0,0,\n1,0,7.2,14.4,3.6,0.0168,0.001948,12.392\n',
  );
  // Of the 72 mW of node 0, listening after a miss starts at 7.2 and takes 14.4.
  expect(read(folder, 'out/report.html')).toContain('<rect x="10.00%" width="20.00%"');
  const explained = (await floodlab(folder, ['explain', 'out'])).stdout.replace(/\s+/g, ' ');
  // 3 V × 2,500 mAh / 600 h.
  expect(explained).toMatch(/57\.1% listening after a miss.* may draw 12\.5 mW\. The node misses rounds/);
});

test('a folder without power.csv opens, and a damaged one is named', async () => {
  const { folder } = await run(cycling());
  const path = join(folder, 'out/power.csv');
  writeFileSync(path, read(path).replace(/^1,.*\n/m, ''));
  expect((await floodlab(folder, ['report', 'out'])).stderr).toContain('power.csv is damaged: it lacks node');
  rmSync(path);
  expect((await floodlab(folder, ['report', 'out'])).exitCode).toBe(0);
  expect(read(folder, 'out/report.html')).toContain('25.2 mW');
});

test('sweeps give the life, and a comparison knows that a longer one is better', async () => {
  const folder = scratch({ 's.json': JSON.stringify(awake) });
  const sweep = (out, capacity) =>
    floodlab(folder, ['sweep', 's.json', '--seeds', '3', '--out', out, '--set', `battery.capacity=${capacity}`]);
  expect((await sweep('a', '2500mAh')).stdout).toMatch(/life days.*4\.34 ± /s);
  expect(read(folder, 'a/sweep.csv')).toContain(',life_days,life_days_ci95,life_days_worst\n');
  await sweep('b', '5Ah');
  expect((await floodlab(folder, ['compare', 'a', 'b'])).stdout).toMatch(/Battery life \(days\).*\+100% BETTER/);
});
