import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../packages/orchestrator/src/api/index.ts';
import { scratch } from './support/cli.ts';
import { needsClang } from './support/toolchain.ts';

test('a run keeps no file that only an earlier run compiled with the same module', async (context) => {
  needsClang(context);
  const starter = readFileSync('examples/starter/c/protocol.c', 'utf8');
  const home = scratch({ 'protocol.c': starter, 'extra.c': 'int extra(void) { return 1; }\n' });
  const keptWith = async (name, c) => {
    const protocol = { module: join(home, 'protocol.c'), c };
    await run({ topology: { line: 2 }, duration: '1m', protocol }, { fleet: 'inline', out: join(home, name) });
    return readdirSync(join(home, name, 'inputs')).sort();
  };
  expect(await keptWith('first', { sources: [join(home, 'extra.c')] })).toEqual(['extra.c', 'protocol.c']);
  expect(await keptWith('second', undefined)).toEqual(['protocol.c']);
});
