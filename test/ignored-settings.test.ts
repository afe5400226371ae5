// A user's protocol has to do its own sleeping, and to follow the external clock itself.
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../packages/orchestrator/src/api/run.ts';
import { scratch } from './support/cli.ts';
import { needsClang, protocolInC } from './support/toolchain.ts';

const BOTH = { sleep: true, externalClock: true };
const OF_SLEEP = expect.stringContaining('protocol.sleep saved nothing');
const OF_CLOCK = expect.stringContaining('did not follow protocol.externalClock');

async function warningsOf(module, keys, fleet: 'inline' | 'process' = 'inline') {
  const scenario = { topology: { line: 2 }, duration: '10m', protocol: { module, ...keys } };
  return (await run(scenario, { fleet })).warnings.filter((warning) => warning.startsWith('The protocol'));
}

const saved = (name, code) => join(scratch({ [name]: code }), name);
const inTypeScript = (boot, member) =>
  saved(
    'p.ts',
    `export default (fw) => { ${boot}; return { root: 0, time: (t: number) => t, receive() {}, ${member} }; };`,
  );

test.for(['inline', 'process'] as const)(
  'each key that is ignored gets its warning, on the fleet %s',
  async (fleet) => {
    expect(await warningsOf(inTypeScript('fw.listen(false)', ''), BOTH, fleet)).toEqual([OF_CLOCK]);
    expect(await warningsOf(inTypeScript('fw.listen(true)', 'pulse() {}'), BOTH, fleet)).toEqual([OF_SLEEP]);
  },
);

test('keys that are not set get none', async () => {
  expect(await warningsOf(inTypeScript('', ''), {})).toEqual([]);
});

test("the toolkit's rapid flooding heeds both", async () => {
  expect(await warningsOf(resolve('examples/starter/ts/protocol.ts'), BOTH)).toEqual([]);
});

test('the C starter ignores both, and a protocol in C that heeds them gets no warning', async (context) => {
  needsClang(context);
  expect(await warningsOf(resolve('examples/starter/c/protocol.c'), BOTH)).toEqual([OF_SLEEP, OF_CLOCK]);
  const code = protocolInC({ top: 'void fl_on_pulse(fl_ticks captured, uint64_t time) {}', act: 'fl_listen(false);' });
  expect(await warningsOf(saved('p.c', code), BOTH)).toEqual([]);
});
