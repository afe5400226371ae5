// protocol.overrides, upgrades by a restart, and modules that wrap a built-in protocol.
import { renameSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { fuzz, run } from '../dist/index.js';
import { floodlab, read } from './support/cli.ts';
import { emulate } from './support/inline.ts';
import { linesOf, project, runOn, runOnBoth } from './support/modules.ts';

const saying = (word) => `export default (firmware) => {
  firmware.log('${word} ' + JSON.stringify({ ...firmware.settings.params }));
  return { receive() {}, time: (at) => at, root: 0, synced: true, hop: 0 };
};`;

test('each node runs its own protocol, and keeps an upgrade through a later restart, also in a replay', async () => {
  const home = project(
    'old/p.mjs',
    { 'old/p.mjs': saying('old'), 'new/p.mjs': saying('new') },
    {
      protocol: {
        params: { a: 1, b: 2 },
        overrides: [
          { nodes: '1-2', params: { b: 3 } },
          { nodes: 2, module: 'new/p.mjs' },
        ],
      },
      events: [
        { at: '30s', restart: 1, protocol: { module: 'new/p.mjs', params: { a: 4 } } },
        { at: '60s', kill: 1 },
        { at: '70s', restart: 1 },
      ],
    },
  );
  const { log } = await runOnBoth(home);
  expect(linesOf(log)).toEqual([
    '0 0 old {"a":1,"b":2}',
    '0 1 old {"a":1,"b":3}',
    '0 2 new {}',
    '30 1 new {"a":4}',
    '70 1 new {"a":4}',
  ]);
  for (const folder of ['old', 'new']) rmSync(join(home, folder), { recursive: true });
  renameSync(join(home, 'inline'), join(home, 'moved'));
  await floodlab(home, ['run', 'moved/replay.yaml', '--fleet', 'inline', '--out', 'again']);
  expect(read(home, 'again/log.jsonl')).toBe(log);
});

test('the shipped upgrade keeps the time, and only the new protocol measures the delay', async () => {
  const summary = await run('rolling-upgrade', { fleet: 'inline' });
  expect(summary.expectations.map(({ met }) => met)).toEqual([true, true, true, true]);
  const events = [{ at: '10m', restart: 'all', protocol: { name: 'rdc-rmts' } }];
  const { all } = await emulate({ topology: { line: 2 }, duration: '20m', protocol: { name: 'rmts' }, events });
  const delayAt = (minutes) => all('probe').find(({ atNs }) => atNs === minutes * 60e9)!.readings[1]!.delayNs;
  expect([delayAt(9), Math.abs(delayAt(19) - 3300) < 1000]).toEqual([Number.NaN, true]);
});

test('fuzz keeps an upgrade in every schedule', async () => {
  const home = project('p.mjs', { 'p.mjs': "export default () => { throw new Error('bad firmware'); };" });
  const events = [{ at: '10m', restart: 2, protocol: { module: join(home, 'p.mjs') } }];
  const { findings } = await fuzz({ topology: { line: 3 }, events }, { runs: 2, jobs: 1, onMessage() {} });
  expect(findings).toMatchObject([{ kind: 'crash' }]);
});

test('a built-in protocol ignores the frames of another', async () => {
  const chatter = `export default (firmware) => {
    const talk = () => {
      firmware.send({ payload: () => Uint8Array.from({ length: firmware.random() * 9 }, () => firmware.random() * 256) });
      firmware.setTimer(firmware.now() + 3e5, talk);
    };
    talk();
    return { receive() {}, time: (at) => at, root: undefined, synced: false, hop: 0 };
  };`;
  const module = join(project('p.mjs', { 'p.mjs': chatter }), 'p.mjs');
  const { summary } = await emulate({
    topology: { line: 3 },
    duration: '10m',
    protocol: { overrides: [{ nodes: 2, module }] },
  });
  expect(summary.globalErrorUs.max).toBeLessThan(5);
});

test('a node may answer at once a burst whose sender promises a slow reply', async () => {
  const echo = `export default (firmware) => ({
    receive: () => firmware.send({ payload: () => Uint8Array.of(255) }),
    time: (at) => at, root: undefined, synced: false, hop: 0,
  });`;
  const protocol = { module: undefined, overrides: [{ nodes: 1, module: 'p.mjs' }] };
  expect(await runOnBoth(project('p.mjs', { 'p.mjs': echo }, { protocol }))).toMatchObject({ exitCode: 0 });
});

test.for([false, true])('a wrapped protocol gives the readings of the built-in one, with sleep %s', async (sleep) => {
  const files = { 'p.ts': "export default (_: unknown, toolkit: any) => toolkit.builtIn('rdc-kalman');" };
  const probesOf = async (protocol) =>
    (await runOn('inline', project('p.ts', files, { protocol: { sleep, ...protocol }, clock: {}, duration: '5m' })))
      .probes;
  const own = await probesOf({ module: undefined, name: 'rdc-kalman' });
  expect(own).toMatch(/,1,\d+$/m);
  expect(await probesOf({})).toBe(own);
});

test.for([
  [{ overrides: [{ nodes: 9, name: 'rmts' }] }, 'protocol.overrides[0].nodes: there is no node "9"'],
  [{ overrides: [{ nodes: 1 }] }, 'changes nothing'],
  [{ overrides: [{ nodes: 1, params: { gain: 1 } }] }, 'rdc-rmts has no parameter "gain"'],
  [{ sleep: true, overrides: [{ nodes: 1, name: 'ftsp' }] }, 'no round to wake for'],
  [{ c: { checks: false } }, 'goes only with a "module" that is a .c file'],
])('%j is refused', ([protocol, message]) =>
  expect(emulate({ topology: { line: 3 }, protocol })).rejects.toThrow(message),
);

test('the guard time of the recipe catches every slot, and one of the mean error does not', async () => {
  const metWith = async (guard) => {
    const args = ['run', resolve('examples/slots.yaml'), '--fleet', 'inline', '--set', 'duration=15m'];
    return (await floodlab(project('', {}), [...args, '--set', `protocol.params.guard=${guard}`])).exitCode;
  };
  expect([await metWith(26), await metWith(5)]).toEqual([0, 1]);
});
