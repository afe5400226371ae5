import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { analyse } from '../packages/orchestrator/src/analyse/analyse.ts';
import { parseOverride } from '../packages/orchestrator/src/scenario/files/overrides.ts';
import { floodlab, read, scratch } from './support/cli.ts';

// The global errors are 5, 7 and 3 µs. On the line a-b-c the local ones are 5, 6 and 3 µs. Row 3,c is missing.
const SMALL = `trigger,node,time_us
2,c,20000007
1,a,10000000
1,b,10000003
3,b,29999997
1,c,9999998
2,a,20000000
2,b,20000001
3,a,30000000
`;

async function summaryOf(text, ...settings) {
  const home = scratch({ 'log.csv': text });
  const overrides = settings.map((each) => parseOverride(each));
  return (await analyse(join(home, 'log.csv'), { out: join(home, 'out'), overrides })).summary;
}

/** 120 triggers 10 s apart, at which node n is n µs ahead. `time` may change a reading, or leave it out. */
function testbed(time = (_trigger, _node, us) => us) {
  const rows = ['trigger,node,time_us'];
  for (let trigger = 1; trigger <= 120; trigger++) {
    for (const node of [0, 1, 2]) rows.push(`${trigger},${node},${time(trigger, node, trigger * 1e7 + node) ?? ''}`);
  }
  return rows.join('\n');
}

test('a small table gives the errors worked out by hand', async () => {
  const summary = await summaryOf(SMALL, 'topology.edges=[[a, b], [b, c]]', 'root=a');
  expect(summary.globalErrorUs).toMatchObject({ min: 3, mean: 5, max: 7 });
  expect(summary.localErrorUs).toMatchObject({ min: 3, mean: 4.667, max: 6 });
  // Against a, b is off by 3, 1 and 3 µs, and c by 2 and 7 µs.
  expect(summary.errorByHopUs).toEqual([0, 2.333, 4.5]);
  expect(summary.measuredFraction).toBe(8 / 9);
  expect(summary.scenario.measure).toEqual({ every: '10s', warmup: '0s' });
});

test('what a log cannot tell is null', async () => {
  const summary = await summaryOf(SMALL);
  for (const key of [
    'frames',
    'energy',
    'host',
    'localErrorUs',
    'errorByHopUs',
    'syncedFraction',
    'roots',
    'violations',
  ])
    expect(summary[key], key).toBeNull();
});

test.for([
  ['time (ns)', '1700000000000000001', '1700000000000000004'],
  ['time_ns', '18446744073709551612', '18446744073709551615'],
  ['time_s', '1700000000.000000001', '1700000000.000000004'],
  ['Time [µS]', '1700000000000000.001', '1700000000000000.004'],
])('%s keeps 3 ns between %s and %s', async ([heading, a, b]) => {
  expect((await summaryOf(`trigger,node,${heading}\n1,a,${a}\n1,b,${b}\n`)).globalErrorUs.max).toBe(0.003);
});

test.for([
  ['a few lost rows', testbed((trigger, node, us) => ((trigger + node) % 7 === 0 ? undefined : us)), 'met'],
  ['a wild start', testbed((trigger, node, us) => (trigger < 20 ? us + node * 1e6 : us)), 'met'],
  ["R's 1e+02 for a trigger", testbed().replace(/^100,/gm, '1e+02,'), 'met'],
  ['every row twice', `${testbed()}\n${testbed()}`, 'met'],
  ['one bad reading', testbed((trigger, node, us) => (trigger === 99 && node === 1 ? us + 30 : us)), 'failed'],
  ['a node that stops', testbed((trigger, node, us) => (trigger > 110 && node === 2 ? undefined : us)), 'not-judged'],
  ['a long silence', testbed((at, node, us) => (at > 50 && at < 85 && node === 2 ? undefined : us)), 'not-judged'],
  ['a node without times', testbed((_, node, us) => (node === 2 ? undefined : us)), 'not-judged'],
  ['one reading at each trigger', testbed((at, node, us) => (at % 3 === node ? us : undefined)), 'not-judged'],
  [
    'a node at every other trigger',
    testbed((at, node, us) => (node === 2 && at % 2 === 0 ? undefined : us)),
    'not-judged',
  ],
  ['times rounded to 1 ms', testbed((trigger) => trigger * 1e7 + (trigger % 2) * 1000), 'not-judged'],
])('a testbed with %s', async ([, text, verdict]) => {
  expect((await summaryOf(text, 'expect.maxGlobalError=25us')).expectations[0].verdict).toBe(verdict);
});

test.for([
  [testbed((_, __, us) => (us + 4e9) % 2 ** 32), /:89: .*node 0 .*trigger 30: its 32-bit counter wraps/],
  [testbed().replace(/^\d+/gm, (trigger) => String((Number(trigger) + 200) % 256)), /trigger's 8-bit counter/],
  [testbed((_, node) => node), /not its offset/],
  [`${SMALL}1,a,10000001\n`, /:10: node a has another reading for trigger 1 on line 3/],
  ['trigger,node,time\n1,a,5\n', /:1: "time" needs the unit/],
  ['trigger,node,time_ns\n1,a,1.7E+18\n', /:2: .*lost its last digits/],
  ['trigger,node,time_us\n1,a,5,5\n', /:2: the row has 4 cells/],
])('bad log %# is refused', async ([text, message]) => {
  await expect(summaryOf(text)).rejects.toThrow(message);
});

test.for(['maxLocalError=1s', 'syncedFraction=1%', 'roots=0', 'invariants=true', 'maxTimeStep=1s', 'batteryLife=1d'])(
  'expect.%s is refused where the log cannot tell',
  async (setting) => {
    await expect(summaryOf(SMALL, `expect.${setting}`)).rejects.toThrow('cannot be judged');
  },
);

test("a run's probes.csv gives that run's errors, in a folder that compare and report take", async () => {
  const home = scratch();
  const run = JSON.parse(
    (await floodlab(home, ['run', 'root-failover', '--fleet=inline', '--out=a', '--json'])).stdout,
  );
  const flags = ['--topology=root-failover', '--set=expect.maxGlobalError=1ns', '--out=b', '--json'];
  const { stdout, exitCode } = await floodlab(home, ['analyse', 'a/probes.csv', ...flags]);
  expect(exitCode).toBe(1);
  for (const key of ['globalErrorUs', 'localErrorUs', 'errorByHopUs', 'syncedFraction', 'roots'])
    expect(JSON.parse(stdout)[key], key).toEqual(run[key]);
  expect(read(home, 'b/inputs/readings/probes.csv')).toBe(read(home, 'a/probes.csv'));

  const page = read(home, 'b/report.html');
  expect(page).not.toMatch(/Frames by fate|floodlab explain/);
  expect((await floodlab(home, ['report', 'b'])).exitCode).toBe(0);
  expect(read(home, 'b/report.html')).toBe(page);

  const { rows, differences } = JSON.parse((await floodlab(home, ['compare', 'a', 'b', '--json'])).stdout);
  expect(rows[0].figures.mean_global_us.changes[1].difference).toBe(0);
  expect(rows[0].figures.radio_mw.changes[1].verdict).toBe('unknown');
  expect(differences.filter(({ key }) => !key.startsWith('expect.'))).toEqual([]);

  for (const args of [
    ['explain', 'b'],
    ['run', 'b'],
    ['run', 'b/summary.json'],
  ]) {
    const refused = await floodlab(home, args);
    expect([refused.exitCode, refused.stderr]).toEqual([2, expect.stringContaining('Nothing was emulated')]);
  }
  expect(existsSync(join(home, 'b/replay.yaml'))).toBe(false);
});
