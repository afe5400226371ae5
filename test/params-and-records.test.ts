import { expect, test } from 'vitest';
import { loadScenario } from '../packages/orchestrator/src/api/index.ts';
import { floodlab, read } from './support/cli.ts';
import { linesOf, project, runOn, runOnBoth } from './support/modules.ts';

const inJs = (body, scenario = {}) =>
  project(
    'p.mjs',
    { 'p.mjs': `export default (fw) => { ${body}; return { root: 0, synced: true, time: (t) => t, receive() {} }; };` },
    scenario,
  );

test('a module gets numbers, booleans and text, and a replay gets the same', async () => {
  const params = { gain: '1e-3', none: 0, on: 'false', mode: 'fast', id: '007' };
  const home = inJs('fw.log(JSON.stringify(fw.settings.params))', { protocol: { params } });
  const { log, stderr } = await runOnBoth(home);
  expect([linesOf(log)[0], stderr]).toEqual(['0 0 {"gain":0.001,"none":0,"on":false,"mode":"fast","id":"007"}', '']);
  await floodlab(home, ['run', 'inline/replay.yaml', '--fleet', 'inline', '--out', 'again']);
  expect(read(home, 'again/log.jsonl')).toBe(log);
});

test('a sweep warns of a parameter that no node reads, but not of one that one node reads late', async () => {
  const home = inJs('if (fw.address === 2) fw.setTimer(119e6, () => fw.settings.params.late)');
  const vary = ['--vary', 'protocol.params.idle=1,2', '--set', 'protocol.params.late=1', '--seeds', '1', '--json'];
  const { stdout } = await floodlab(home, ['sweep', 's.json', ...vary]);
  expect(JSON.parse(String(stdout)).warnings).toEqual([
    'The protocol never read protocol.params.idle, so it had no effect.',
  ]);
});

test.for([
  ['rdc-rmts', '.gain=1', 'rdc-rmts has no parameter "gain". It has none'],
  ['ftsp', '.gainFloor=0.1', 'ftsp has no parameter "gainFloor". It has syncedAfter'],
  ['ftsp', '.syncedafter=3', 'Did you mean "syncedAfter"?'],
  ['ftsp', '.syncedAfter=2.5', 'protocol.params.syncedAfter: "2.5" is not a whole number'],
  ['pulsepisync', '.gainFloor=2', '"2" is over the limit of 1'],
  ['ftsp', '.syncedAfter=[1]', 'expected one value, not a list'],
  ['ftsp', '.__proto__=1', '"__proto__" is no name'],
  ['ftsp', '=3', 'expected keys with values'],
])('%s refuses protocol.params%s', async ([name, setting, message]) => {
  const [key, value] = `protocol.params${setting}`.split('=');
  const set = { 'protocol.name': name, [key]: value.startsWith('[') ? JSON.parse(value) : value };
  await expect(loadScenario('grid', set)).rejects.toThrow(message);
});

test("a built-in protocol's parameter reaches its processes", async () => {
  const protocol = { name: 'pulsesync', params: { syncedAfter: 5 } };
  const { probes } = await runOnBoth(project(undefined, {}, { protocol, duration: '5m' }));
  const firstSyncedS = (node) => Number(new RegExp(`^(\\d+),${node},0,\\d,1,`, 'm').exec(probes!)![1]) / 1e9;
  // The fifth round comes four periods after the root's first.
  expect(firstSyncedS(1) - firstSyncedS(0)).toBe(120);
});

test('records keep their names as text, and leave out what is no number', async () => {
  const body = `if (fw.address === 1) { fw.record('=a,b', -1.5); fw.record('skew', NaN); fw.record('skew', 1e-7); }`;
  const { records, log } = await runOnBoth(inJs(body));
  expect(records).toBe(`time_ns,node,name,value\n0,1,"'=a,b",-1.5\n0,1,skew,1e-7\n`);
  expect(linesOf(log)).toEqual(['0 1 (skew is NaN, which is not recorded)']);
  expect((await runOn('inline', inJs(''))).records).toBeUndefined();
});

test('a flood of output is cut at the same place on both fleets', async () => {
  const body = `if (fw.address === 1) {
    for (let n = 0; n < 200000; n++) fw.record('n'.repeat(40), n);
    for (let n = 0; n < 20000; n++) fw.log('€'.repeat(3000));
  }`;
  const { exitCode, records, log } = await runOnBoth(inJs(body));
  const lines = linesOf(log);
  expect([exitCode, records!.split('\n').length - 2, lines.length]).toEqual([0, 100_000, 1002]);
  expect([lines[0], lines.at(-1)]).toEqual([
    '0 1 (over 100000 records: the rest is left out)',
    '0 1 (over 2000000 characters: the rest is left out)',
  ]);
});

test('too many names of records end the run', async () => {
  const run = await runOn('inline', inJs('for (let n = 0; n < 33; n++) fw.record(`r${n}`, n)'));
  expect(run).toMatchObject({ exitCode: 3, stderr: expect.stringContaining('"r32" is over the limit of 32 names') });
});
