// protocol.c: several sources, include folders, defines, and the run-time checks.
import { existsSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { floodlab, read } from './support/cli.ts';
import { linesOf, project, runOn, runOnBoth } from './support/modules.ts';
import { redis, worker } from './support/queue.ts';
import { needsClang, protocolInC } from './support/toolchain.ts';

const FILES = {
  'app/p.c': protocolInC({ top: '#include "sum.h"', act: 'fl_log("sum", sum(id));' }),
  'lib/sum.c': '#include <sum.h>\n#include "own.h"\nint sum(int n) { return n + BASE + OWN + N; }\n',
  'lib/own.h': '#define OWN 20\n',
  'other/sum.c': '#include <sum.h>\nint sum(int n) { return n; }\n',
  'inc/sum.h': '#define BASE 100\nint sum(int n);\n',
  'inc/unused.h': '',
  'empty/note.txt': '',
};
const C = { sources: ['lib/sum.c'], include: ['inc', 'empty'], defines: { N: 3 } };
const tree = (c = {}, files = {}) => project('app/p.c', { ...FILES, ...files }, { protocol: { c: { ...C, ...c } } });

test('a tree runs on both fleets, and from its run folder alone', async (context) => {
  needsClang(context);
  const home = tree();
  const { log } = await runOnBoth(home);
  expect(linesOf(log)).toEqual(['95 1 sum 123']);
  expect(existsSync(join(home, 'inline/inputs/inc/unused.h'))).toBe(false);
  for (const folder of ['app', 'lib', 'inc', 'empty']) rmSync(join(home, folder), { recursive: true });
  renameSync(join(home, 'inline'), join(home, 'moved'));
  await floodlab(home, ['run', 'moved/replay.yaml', '--fleet', 'inline', '--out', 'again']);
  expect(read(home, 'again/log.jsonl')).toBe(log);
  expect(await floodlab(home, ['explain', 'moved'])).toMatchObject({ exitCode: 0 });
});

test.for(['threads', 'the queue'])('a sweep over sources and defines runs on %s', async (where, context) => {
  needsClang(context);
  const ahead = 'return (uint64_t)(at + (me == 1 ? sum(0) : 0)) << 8;';
  const home = tree(
    {},
    { 'app/p.c': protocolInC({ top: '#include "sum.h"\nint me;', boot: 'me = address;', time: ahead }) },
  );
  const server = where === 'the queue' ? await redis(context) : undefined;
  if (server) await worker(server.url, ['--allow-code']);
  const vary = ['--vary', 'protocol.c.sources=other/sum.c,lib/sum.c', '--vary', 'protocol.c.defines.N=3,7'];
  const args = ['sweep', 's.json', ...vary, '--seeds', '1', '--json', ...(server ? ['--queue', server.url] : [])];
  const { stdout, stderr } = await floodlab(home, args);
  expect(stderr).not.toContain('its own folder');
  expect(JSON.parse(stdout).rows.map(({ figures }) => figures.max_global_us.mean)).toEqual([0, 0, 123, 127]);
});

test('without the checks, a signed integer wraps', async (context) => {
  needsClang(context);
  const overflowing = (checks) =>
    runOn(
      'inline',
      tree({ checks, defines: { N: 'INT32_MAX - 119' } }, { 'lib/own.h': '#include <stdint.h>\n#define OWN 20\n' }),
    );
  expect((await overflowing(true)).stderr).toContain('signed overflow in sum');
  expect(linesOf((await overflowing(false)).log)).toEqual(['95 1 sum -2147483648']);
});

test.for([
  ['setjmp.h', {}, '#include <setjmp.h>', 'WebAssembly, which has no setjmp.h'],
  ['signal.h', {}, '#include <signal.h>', 'WebAssembly, which has no signal.h'],
  ['a misspelt folder', { include: ['inx'] }, '', 'inx.\nName the folder that holds sum.h under c.include'],
  ['a source that is left out', { sources: [] }, '', 'under c.sources'],
  ['a source that is not there', { sources: ['lib/som.c'] }, '', 'c.sources: there is no file'],
  ['a bad macro', { defines: { 'A B': 1 } }, '', '"A B" is no name of a macro'],
])('%s gets a plain message', async ([, c, line, message], context) => {
  needsClang(context);
  const { exitCode, stderr } = await runOn(
    'inline',
    tree(c, { 'lib/own.h': [line as string, '#define OWN 20\n'].join('\n') }),
  );
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(message)]);
});

test('the image of a Compose cluster holds the compiled tree', async (context) => {
  needsClang(context);
  const home = tree();
  await floodlab(home, ['compose', 's.json', '--out', 'cluster']);
  const args = ['run', 'cluster/image/scenario/s.yaml', '--fleet', 'inline', '--out', 'out'];
  await floodlab(home, args, { env: { FLOODLAB_CLANG: 'no-such-clang' } });
  expect(linesOf(read(home, 'out/log.jsonl'))).toEqual(['95 1 sum 123']);
});
