import { resolve } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { scratch } from './support/cli.ts';

const PROGRAM = `
import { fuzz, loadScenario, run, type ScenarioInput, sweep } from ${JSON.stringify(resolve('dist/types/orchestrator/src/api/index.js'))};
declare const name: string, known: 'rmts' | 'ftsp', input: ScenarioInput, either: ScenarioInput | string;
const topology = { line: 3 };
run(input);
run(either);
run(await loadScenario());
['grid'].map((each) => run(each));
run({ extends: 'grid' });
run({ topology, protocol: { name, period: '10s' } });
run({ ...input, protocol: { ...input.protocol, name: 'rmts' } });
run({ topology, protocol: { name: known, overrides: [{ nodes: 1, name: 'RDC-RMTS' }] } });
run({ topology, protocol: { name, overrides: [{ nodes: 1, name: 'rmts' }] }, events: [{ at: '1m', kill: 1 }] });
// @ts-expect-error
run({ topology, protocol: { name: 'rdc_rmts' } });
// @ts-expect-error
sweep({ topology, protocol: { name: 'rmts', overrides: [{ nodes: 1, name: 'rdc_rmts' }] } });
// @ts-expect-error
fuzz({ topology, events: [{ at: '1m', restart: 1, protocol: { name: 'rdc_rmts' } }] });
// @ts-expect-error
run({ topology, protocol: { perod: '10s' } });
`;

test("the library's types refuse a misspelt protocol, and still take any string", async () => {
  const tsc = resolve('node_modules/typescript/bin/tsc');
  const flags = ['--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext', '--target', 'es2023'];
  const cwd = scratch({ 'program.mts': PROGRAM });
  const result = await execa(process.execPath, [tsc, ...flags, 'program.mts'], { cwd, reject: false });
  expect(result).toMatchObject({ stdout: '', exitCode: 0 });
});
