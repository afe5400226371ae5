import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run } from '../packages/orchestrator/src/api/run.ts';
import { read, scratch } from './support/cli.ts';
import { ask, saved } from './support/explain.ts';

const line = { topology: { line: 4 }, duration: '16m' };
const heat = { ...line, events: [{ at: '10m', temperature: 60, nodes: 3 }] };

/** A virtual-time run relabelled as real, so that what the host did to it is chosen by the test and not by the machine. */
async function asReal(scenario, change = (_summary) => {}) {
  const folder = await saved(scenario);
  const summary = JSON.parse(read(folder, 'summary.json'));
  Object.assign(summary.host, { time: 'real', speed: 1, maxLagMs: 250, lateFrames: 7, droppedDatagrams: 1 });
  change(summary);
  writeFileSync(join(folder, 'summary.json'), JSON.stringify(summary));
  return folder;
}

test('re-enacts a real-time run, and leaves its folder as it was', async () => {
  const out = join(scratch(), 'run');
  await run(heat, { fleet: 'inline', speed: 5000, out });
  const contents = () => readdirSync(out).map((file) => [file, read(out, file)]);
  const before = contents();
  const { reenactment, origin, text } = await ask(out, '3', 620);
  expect(text).toMatch(/^This is a re-enactment\./);
  // A busy host may disturb the real run, and the answer must then say so.
  expect(origin.cause).toBe(reenactment!.reproduced ? 'temperature' : 'unknown');
  expect(contents()).toEqual(before);
});

test('explains a failure that the re-enactment shares, with both figures', async () => {
  const folder = await asReal({ ...heat, expect: { maxGlobalError: '20us' } });
  const { max } = JSON.parse(read(folder, 'summary.json')).globalErrorUs;
  const answer = await ask(folder);
  expect(answer).toMatchObject({
    origin: { node: '3', cause: 'temperature' },
    failure: { expectation: 'maxGlobalError' },
    reenactment: { reproduced: true, expectations: [{ real: max, reenacted: max, reproduced: true }] },
  });
  expect(answer.text).toContain('In the re-enactment, at 0:1');
  expect((await ask(folder, '3')).origin.cause).toBe('temperature');
});

test('does not put a far larger error down to a fault that is re-enacted', async () => {
  const step = { at: '13m', links: { between: [1, 2], delay: '20ms' } };
  const folder = await asReal({ ...heat, events: [...heat.events, step] }, (summary) => {
    summary.scenario.events.pop();
    summary.host.stamps = 'host';
  });
  for (const answer of [await ask(folder), await ask(folder, '3'), await ask(folder, undefined, 840)]) {
    expect(answer).toMatchObject({ errorUs: null, origin: { cause: 'unknown' }, reenactment: { reproduced: false } });
    expect(answer.text).toMatch(/do not account for it.*250 ms, 7 late frames and 1 dropped datagram.*--stamps host/);
  }
  expect((await ask(folder, '3', 620)).origin.cause).toBe('temperature');
});

test('does not take an error as large at another time for the real one', async () => {
  const folder = await asReal(heat, (summary) => (summary.scenario.events[0].at = '14m'));
  expect((await ask(folder)).origin.cause).toBe('unknown');
});

test('gives no cause for an expectation that fails only in the real run', async () => {
  const folder = await asReal({ ...heat, expect: { roots: 1 } }, (summary) =>
    Object.assign(summary.expectations[0], { actual: 2, met: false, verdict: 'failed' }),
  );
  expect(await ask(folder)).toMatchObject({
    origin: { cause: 'unknown' },
    reenactment: { expectations: [{ name: 'roots', real: 2, reenacted: 1, reproduced: false }] },
  });
});

test('gives no cause for an invariant that breaks only in the real run', async () => {
  const violation = { invariant: 'one-root', atS: 300, nodes: ['2'], text: 'There were two roots.' };
  const folder = await asReal(heat, (summary) => summary.violations.push(violation));
  for (const answer of [await ask(folder), await ask(folder, '2', 300)])
    expect(answer).toMatchObject({ atS: 300, node: '2', origin: { cause: 'unknown' } });
});

test('does not explain a failure that only the re-enactment has', async () => {
  const folder = await asReal({ ...line, expect: { maxGlobalError: '50us' } }, (summary) => {
    summary.scenario.events = [{ at: '15m30s', links: { between: [1, 2], delay: '1ms' } }];
  });
  expect((await ask(folder)).failure).toBeUndefined();
});

test('stops where an interrupted run stopped', async () => {
  const folder = await asReal(heat, (summary) => {
    summary.complete = false;
    summary.scenario.duration = '100h';
  });
  const { origin, text } = await ask(folder);
  expect(origin.cause).toBe('temperature');
  expect(text).toContain('cut short at 0:16:00. Its re-enactment does not crash there');
});

test("names a crash from the folder's copy of the protocol", async () => {
  const home = scratch({ 'p.mjs': 'export default () => {\n  null.x;\n};' });
  const [module, out] = [join(home, 'p.mjs'), join(home, 'run')];
  await expect(run({ ...line, protocol: { module } }, { fleet: 'inline', speed: 5000, out })).rejects.toThrow();
  rmSync(module);
  const { origin, text } = await ask(out);
  expect(origin.cause).toBe('crash');
  expect(text).toMatch(/^This is a re-enactment\..*crashed: Cannot read properties of null/);
});
