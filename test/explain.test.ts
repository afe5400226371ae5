import { cpSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CAUSES, healthy, plant } from '../bench/planted.ts';
import { floodlab, read, scratch } from './support/cli.ts';
import { ask, saved } from './support/explain.ts';

const line = { topology: { line: 6 }, duration: '16m' };
const heat = { ...line, events: [{ at: '10m', temperature: 60, nodes: 3 }] };

function edit(folder, file, change) {
  writeFileSync(join(folder, file), change(read(folder, file)));
}

// With some seeds RDC-RMTS rejects the late burst, and no error is left to explain.
describe.each([
  ['line', 'pulsesync', 31],
  ['grid', 'rdc-rmts', 33],
] as const)('on a %s with %s', (topology, protocol, seed) => {
  test.each(CAUSES)('finds a planted %s, its node and its time', async (cause) => {
    const { scenario, node, atS, flags } = plant(cause, topology, protocol, seed);
    const { origin } = await ask(await saved(scenario), flags[1]);
    expect(origin).toMatchObject({ node, cause });
    // A frame is first late or lost in the next round, and is seen within a sixth of a period.
    expect(origin.atS - atS).toBeGreaterThanOrEqual(0);
    expect(origin.atS - atS).toBeLessThanOrEqual(35);
  });

  test('calls the worst moment of a healthy run noise', async () => {
    const { origin } = await ask(await saved(healthy(topology, protocol, seed).scenario));
    expect(origin.cause).toBe('noise');
  });
});

test('follows a lasting offset up the line to a delay that changed long before', async () => {
  const events = [{ at: '6m', links: { from: 1, to: 2, delay: '203us' } }];
  const folder = await saved({ ...line, duration: '25m', protocol: { name: 'pulsesync' }, events });
  const { errorUs, origin, text } = await ask(folder, '5', 1400);
  // PulseSync allows for 3 µs, so the nodes beyond the link are 200 µs behind.
  expect(Math.abs(errorUs + 200)).toBeLessThan(10);
  expect(origin).toEqual({ node: '2', atS: 360, cause: 'delay-change' });
  expect(text).toContain('by way of 2 → 3 → 4 → 5, and reached 4 nodes');
  expect(text).toContain('was not yet back');
  expect((await ask(folder, '1', 1400)).origin.cause).toBe('noise');
});

test('tells heat from a delay at the same node that the protocol has made up for', async () => {
  const events = [{ at: '6m', links: { between: [2, 3], delay: '200us' } }, ...heat.events];
  const folder = await saved({ ...line, events });
  expect((await ask(folder, '3', 400)).origin).toMatchObject({ node: '3', cause: 'delay-change' });
  expect((await ask(folder, '3', 620)).origin).toMatchObject({ node: '3', cause: 'temperature' });
  expect((await ask(folder, '3', 900)).origin.cause).toBe('noise');
});

test('takes the worst error after the warm-up, though one within it was larger', async () => {
  const events = [
    { at: '3m', temperature: 80, nodes: 5 },
    { at: '12m', temperature: 35, nodes: 2 },
  ];
  const { origin } = await ask(await saved({ ...line, measure: { warmup: '10m' }, events }));
  expect(origin).toEqual({ node: '2', atS: 720, cause: 'temperature' });
});

test('does not blame an event that is too small for the error', async () => {
  const events = [
    { at: '10m', links: { to: 3, jitter: '500us' } },
    { at: '10m', temperature: 25.1, nodes: 3 },
    { at: '10m', links: { to: 3, delay: '4us' } },
    { at: '12m', links: { to: 3, jitter: '70ns' } },
  ];
  const { origin, text } = await ask(await saved({ ...line, protocol: { name: 'pulsesync' }, events }));
  expect(origin).toEqual({ node: '3', atS: 600, cause: 'jitter' });
  expect(text).toContain('a jitter of 500 µs');
});

test.each([
  ['heat at the root', [{ at: '10m', temperature: 60, nodes: 0 }], '0', 'temperature', 'went to 60 °C'],
  ['a pause', [{ at: '6m', pause: 3, for: '8m' }], '3', 'missed-rounds', 'it was paused'],
  ['a partition', [{ at: '6m', partition: '3-5' }], '3', 'missed-rounds', 'cut off from 2'],
  ['a dead parent', [{ at: '6m', kill: 2 }], '3', 'missed-rounds', 'its parent 2 was down'],
])('traces the error of a node downstream to %s', async (_, events, node, cause, words) => {
  const folder = await saved({ ...line, clock: { wander: '0.01ppm' }, events });
  const { origin, text } = await ask(folder, '5', cause === 'temperature' ? 620 : 830);
  expect(origin).toMatchObject({ node, cause });
  expect(text).toContain(words);
});

test('names the new root when the error grew while there was none', async () => {
  const events = [{ at: '10m', kill: 'root' }];
  const folder = await saved({ ...line, protocol: { name: 'ftsp' }, clock: { wander: '0.02ppm' }, events });
  const { origin } = await ask(folder);
  expect(origin).toMatchObject({ node: '1', cause: 'root-change' });
});

test('explains a node that has restarted, and refuses one that is dead', async () => {
  const events = [
    { at: '6m', kill: 5 },
    { at: '12m', restart: 5 },
  ];
  const folder = await saved({ ...line, events });
  const { origin, text } = await ask(folder, '5', 720);
  expect(origin).toEqual({ node: '5', atS: 720, cause: 'restart' });
  expect(text).toMatch(/was \d{3} s behind root 0, and not synced/);
  await expect(ask(folder, '5', 500)).rejects.toThrow('at 500s: node "5" is dead');
});

test('explains a jump that every node makes together', async () => {
  const events = [
    { at: '590s', kill: 0 },
    { at: '602s', restart: 0 },
  ];
  const folder = await saved({ ...line, clock: { boot: '0s' }, protocol: { election: false }, events });
  const { errorUs, origin } = await ask(folder, '4', 610);
  expect(origin).toEqual({ node: '0', atS: 602, cause: 'restart' });
  expect(errorUs / 1e6).toBeCloseTo(-602, 0);
});

test('follows the error of a protocol that names no parent', async () => {
  const module = `import inner from './inner.mjs';
    export default (...parts) => {
      const protocol = inner(...parts);
      return {
        receive: (...frame) => protocol.receive(...frame),
        time: (at) => protocol.time(at),
        get synced() { return protocol.synced; },
        get root() { return protocol.root; },
      };
    };`;
  const home = scratch({ 'mine.mjs': module, 'inner.mjs': read('examples/own-protocol.mjs') });
  const events = [{ at: '10m', links: { from: 1, to: 2, delay: '200us' } }];
  const folder = await saved({ ...line, protocol: { module: join(home, 'mine.mjs') }, events });
  expect((await ask(folder, '5')).origin).toMatchObject({ node: '2', cause: 'delay-change' });
  rmSync(join(folder, 'inputs'), { recursive: true });
  await expect(ask(folder)).rejects.toThrow(/cannot be replayed.*mine\.mjs/);
});

test('takes names that a CSV file has to quote', async () => {
  const [a, b, c] = ['=a', 'b, "the" second', 'c\nd'];
  const edges = [
    [a, b],
    [b, c],
  ];
  const folder = await saved({ topology: { edges }, duration: '16m', events: [{ ...heat.events[0], nodes: b }] });
  expect((await ask(folder, b)).origin).toMatchObject({ node: b, cause: 'temperature' });
});

test('does not look for the worst moment in an errors.csv that has lost rows', async () => {
  const folder = await saved(heat);
  edit(folder, 'errors.csv', (text) => text.slice(0, text.indexOf('\n600000000000,') + 1));
  await expect(ask(folder)).rejects.toThrow('errors.csv is damaged: it ends at 590 s');
});

describe('a replay that does not match', () => {
  test('is refused if one reading differs by a nanosecond', async () => {
    const folder = await saved(heat);
    edit(folder, 'probes.csv', (text) => text.replace(/^(400000000000,2,.*,)(\d+)$/m, (_, row, ns) => row + (+ns + 1)));
    await expect(ask(folder)).rejects.toThrow(/does not match: by 400s the readings differ.*files were changed/);
  });

  test.each([
    ['floodlab 0.0.9', (summary) => (summary.version = '0.0.9')],
    ['an earlier release', (summary) => delete summary.startedAt],
  ])('is put down to %s', async (reason, change) => {
    const folder = await saved({ ...line, duration: '6m' });
    const summary = JSON.parse(read(folder, 'summary.json'));
    summary.scenario.seed++;
    change(summary);
    edit(folder, 'summary.json', () => JSON.stringify(summary));
    await expect(ask(folder)).rejects.toThrow(reason);
  });
});

describe('the command', () => {
  test('explains a run of processes, by any spelling of the time', async () => {
    const home = scratch({ 'heat.json': JSON.stringify(heat) });
    expect((await floodlab(home, ['run', 'heat.json', '--out', 'run'])).exitCode).toBe(0);
    const answers = await Promise.all(
      ['620s', '10m20s', '0:10:20'].map((at) =>
        floodlab(home, ['explain', 'run', '--node', '3', '--at', at, '--json']),
      ),
    );
    const logical = (node) =>
      Number(new RegExp(`^620000000000,${node},.*,(\\d+)$`, 'm').exec(read(home, 'run/probes.csv'))![1]);
    for (const { stdout } of answers) {
      expect(JSON.parse(stdout)).toEqual({
        atS: 620,
        node: '3',
        errorUs: (logical(3) - logical(0)) / 1000,
        origin: { node: '3', atS: 600, cause: 'temperature' },
        steps: expect.any(Array),
      });
    }
    const { stdout } = await floodlab(home, ['explain', 'run']);
    expect(stdout).toContain('Cause: temperature at node 3, in period 21.');
    expect(Math.max(...stdout.split('\n').map(({ length }) => length))).toBeLessThanOrEqual(80);
  });

  test.each([
    [['missing'], 'there is no folder missing'],
    [[resolve('test/fixtures/format-1/sweep')], 'explain takes the results of one run'],
    [['old', '--node', '9'], 'there is no node "9"'],
    [['old', '--at', '2h'], "--at: 2h is after the run's last reading, at 8m"],
    [['old', '--at', '41:00'], '--at: "41:00" is not a time'],
    [['old'], 'It was made by an earlier release'],
  ])('refuses %j', async (args, message) => {
    const home = scratch();
    cpSync('test/fixtures/format-1/run', join(home, 'old'), { recursive: true });
    const { exitCode, stderr } = await floodlab(home, ['explain', ...args]);
    expect(stderr).toContain(message);
    expect(exitCode).toBe(2);
  });
});
