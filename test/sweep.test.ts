import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { CLI, eventually, floodlab, read, scratch } from './support/cli.ts';

const SMALL = ['--set', 'topology.line=4', '--set', 'duration=10m'];
const EXAMPLE = pathToFileURL(resolve('examples/own-protocol.mjs')).href;

const lines = (...path) =>
  existsSync(join(...path))
    ? read(...path)
        .split('\n')
        .slice(0, -1)
    : [];

/** The example protocol, after `statement`. */
function protocolThat(statement) {
  return `import example from '${EXAMPLE}';
    export default (firmware, parts) => { ${statement}; return example(firmware, parts); };`;
}

test("shows the paper's point: a wrong prior adds up over 24 hops, and a measured delay does not", async () => {
  const folder = scratch();
  const vary = ['--vary', 'protocol.name=rmts,rdc-rmts', '--vary', 'links.delay=3.3us,20us'];
  const { exitCode, stdout } = await floodlab(folder, ['sweep', 'paper-line', ...vary, '--seeds', '2', '--out', 'out']);
  expect(exitCode).toBe(0);
  const { rows } = JSON.parse(read(folder, 'out/sweep.json'));
  const [, wrongPrior, , measured] = rows;
  // 24 × (20 − 3) is 408, less the 0.3 µs a hop by which the least of five samples runs low.
  expect(Math.abs(wrongPrior.meanGlobalErrorUs.mean - 400)).toBeLessThan(10);
  expect(measured.meanGlobalErrorUs.mean).toBeLessThan(4.5);
  // Five packets every 30 s.
  expect(Math.abs(measured.broadcastsPerNodeHour.mean - 600)).toBeLessThan(10);
  expect(wrongPrior.convergedAfterPeriods).toEqual({ mean: null, ci95: null });
  expect(stdout).toMatch(/rmts +20us +\d{3} ± [^]*=rmts, links.delay=20us: 2 of 2 never converged/);
  expect(lines(folder, 'out/runs.csv')).toHaveLength(1 + 8);
  expect(lines(folder, 'out/sweep.csv')[2]).toContain(`rmts,20us,2,2,0,2,0,${wrongPrior.meanGlobalErrorUs.mean},`);
});

test('gives the figures of `run`, on any number of threads', async () => {
  const folder = scratch();
  const json = async (...args) => JSON.parse((await floodlab(folder, [...args, ...SMALL, '--json'])).stdout);
  const sweep = ['sweep', '--vary', 'protocol.forward=[10ms,50ms],[20ms,90ms]', '--seed', '7', '--seeds', '2'];
  const result = await json(...sweep, '--jobs', '1');
  expect(await json(...sweep, '--jobs', '3')).toEqual(result);
  const run = (seed) => json('run', '--fleet', 'inline', '--seed', seed, '--set', 'protocol.forward=[20ms,90ms]');
  const [a, b] = [(await run('7')).globalErrorUs, (await run('8')).globalErrorUs];
  const { values, meanGlobalErrorUs, maxGlobalErrorUs } = result.rows[1];
  expect(values).toEqual(['[20ms,90ms]']);
  expect(meanGlobalErrorUs.mean).toBeCloseTo((a.mean + b.mean) / 2, 2);
  expect(meanGlobalErrorUs.ci95).toBeCloseTo((12.706 * Math.abs(a.mean - b.mean)) / 2, 2);
  expect(maxGlobalErrorUs).toBe(Math.max(a.max, b.max));
});

test('a run that throws, or that ends its thread, costs no other', async () => {
  const folder = scratch({
    'throws.mjs': protocolThat('throw new Error("on purpose")'),
    'exits.mjs': protocolThat('process.reallyExit(9)'),
    'talks.mjs': protocolThat('console.log("hello")'),
  });
  const vary = ['--vary', 'protocol.module=throws.mjs,exits.mjs,talks.mjs', '--seeds', '2', '--jobs', '1'];
  const { exitCode, stdout, stderr } = await floodlab(folder, ['sweep', ...SMALL, ...vary, '--json', '--out', 'out']);
  expect(exitCode).toBe(3);
  const { rows, failures, complete } = JSON.parse(stdout);
  expect(complete).toBe(true);
  expect(rows.map(({ runs }) => `${runs.finished} and ${runs.failed}`)).toEqual(['0 and 2', '0 and 2', '2 and 0']);
  expect(rows[0].meanGlobalErrorUs.mean).toBeNull();
  expect(failures[0].error).toMatch(/on purpose \(.*throws\.mjs:2\)/);
  expect(stderr).toContain('failed: protocol.module=exits.mjs, seed 2: its thread exited with code 9');
  expect(stderr.match(/hello/g)).toHaveLength(2 * 4);
  expect(lines(folder, 'out/runs.csv')[2]).toBe('exits.mjs,1,,,,,,,,its thread exited with code 9,,,,');
});

test('keeps its finished rows when it is interrupted, even in the middle of an endless run', async () => {
  const folder = scratch({ 'fine.mjs': protocolThat(''), 'spins.mjs': protocolThat('for (;;)') });
  const vary = ['--vary', 'protocol.module=fine.mjs,spins.mjs', '--seeds', '3', '--jobs', '1'];
  const child = floodlab(folder, ['sweep', ...SMALL, ...vary, '--out', 'out']);
  await eventually(() => lines(folder, 'out/runs.csv').length === 2);
  child.kill('SIGINT');
  const { exitCode, stdout } = await child;
  expect(exitCode).toBe(130);
  const { complete, rows } = JSON.parse(read(folder, 'out/sweep.json'));
  expect(complete).toBe(false);
  expect(rows[0].meanGlobalErrorUs.mean).toBeGreaterThan(0);
  expect(stdout).toMatch(/cut short[^]*2 of 3 not run[^]*3 of 3 not run/);
});

test('exits with 1 if a run misses an expectation', async () => {
  const vary = ['--vary', 'expect.maxGlobalError=1ns,1ms', '--seeds', '1'];
  const { exitCode, stdout } = await floodlab(scratch(), ['sweep', ...SMALL, ...vary]);
  expect(exitCode).toBe(1);
  expect(stdout).toMatch(/=1ms is narrow: one seed[^]*\n  floodlab sweep .*=1ms --seed 1 --seeds 20\n/);
  expect(stdout).toMatch(/✗ +1ns .*\n +✓ +1ms /);
  expect(stdout).toMatch(/=1ns: 1 of 1 missed an expectation\n +✗ maxGlobalError: [\d.]+ µs, .*, with seed 1\n/);
});

test('leads with the values that are good enough and the cheapest, in one table', async () => {
  const folder = scratch();
  const given = ['--set', 'protocol.name=rmts', '--set', 'expect.maxGlobalError=30us', '--seeds', '2', '--out', 'out'];
  // RMTS allows for 3 µs, so 20 µs on each of three hops put the last node 51 µs behind.
  const vary = ['--vary', 'links.delay=3us,20us', '--vary', 'protocol.period=10s,20s'];
  const { exitCode, stdout } = await floodlab(folder, ['sweep', ...SMALL, ...given, ...vary]);
  expect(exitCode).toBe(1);
  const { answer } = JSON.parse(read(folder, 'out/sweep.json'));
  expect(answer).toMatchObject({ passed: [0, 1], cheapest: [1], by: 'broadcasts_per_node_hour' });
  const [, lead, table] = stdout.split('\n\n');
  expect(lead.replaceAll(/\s+/g, ' ')).toMatch(
    /^Met every .* Cheapest by traffic: links.delay=3us, protocol.period=20s/,
  );
  expect(table).toMatch(/^ +links.delay +protocol.period +max global +sent\/node\/h\n/);
  const page = read(folder, 'out/report.html');
  for (const text of ['Cheapest by traffic', 'Error against the worst node’s power', 'limit for each run'])
    expect(page).toContain(text);
  expect(page).not.toContain('Failed');
});

test('names the seeds that missed, and a shell repeats the worst run with its command', async () => {
  const folder = scratch({ "it's $HOME.yaml": 'topology: { line: 4 }\nduration: 15m\nexpect: { failoverWithin: 1s }' });
  const vary = ['--vary', 'events=[{at: 10m, kill: root}]', '--seeds', '4', '--out', 'out'];
  const { stdout } = await floodlab(folder, ['sweep', "it's $HOME.yaml", ...vary]);
  const { rows, worst } = JSON.parse(read(folder, 'out/sweep.json'));
  const slowestFirst = Object.entries<number>(rows[0].figures.failover_s.bySeed).sort((a, b) => b[1] - a[1]);
  const [[seed, seconds], ...others] = slowestFirst;
  expect(stdout.replaceAll(/\s+/g, ' ')).toContain(
    `${seconds} s, expected at most 1 s, with seed ${seed}; also missed by seeds ${others.map(([each]) => each).join(', ')}`,
  );
  expect(stdout.split('\n').filter(({ length }) => length > 80)).toEqual([`  ${worst.command}`]);
  const script = `floodlab() { "$0" "${CLI}" "$@"; }; ${worst.command} --json`;
  const again = await execa('sh', ['-c', script, process.execPath], { cwd: folder, reject: false });
  expect(30 * JSON.parse(again.stdout).failovers[0].periods).toBeCloseTo(seconds, 6);
});

test('a run that ends without a root voids the failover of its row, and is counted', async () => {
  const folder = scratch();
  // An election takes 1.2 to 2.2 periods, so 50 s are enough for only some seeds.
  const kill = ['--set', 'events=[{at: 550s, kill: root}]', '--seeds', '8', '--out', 'out'];
  const { stdout } = await floodlab(folder, ['sweep', ...SMALL, ...kill]);
  const column = (file, name) =>
    Papa.parse(read(folder, 'out', file).trim(), { header: true }).data.map((row) => row[name]);
  const open = column('runs.csv', 'failover_s').filter((cell) => cell === 'Infinity').length;
  expect(open).toSatisfy((count) => count > 0 && count < 8);
  const cells = ['rootless', 'failover_s', 'failover_s_worst'].flatMap((name) => column('sweep.csv', name));
  expect(cells).toEqual([String(open), '', '']);
  expect(stdout).toMatch(/failover time.*\n.*( +no new root){2}/);
  expect(stdout).toContain(`${open} of 8 left a part without a new root`);
  expect(read(folder, 'out/report.html')).toContain(`(${open} of 8 lack it)`);
});

test('warns when a key makes no difference', async () => {
  const vary = ['--vary', 'topology.line=2,3', '--vary', 'topology.ring=3', '--seeds', '1'];
  const { stderr } = await floodlab(scratch(), ['sweep', ...SMALL, ...vary]);
  expect(stderr).toContain('topology.line=3, topology.ring=3 gives the same scenario as topology.line=2');
});

test.for([
  ['--vary links.delay=1us,2', '--vary links.delay=2: links.delay: "2" needs a unit'],
  ['--vary links.los=1%', 'The nearest valid key is "loss"'],
  ['--seeds 0', '--seeds: "0" is below the limit of 1'],
  ['--jobs many', '--jobs: "many" is not a number'],
  ['--seeds 60000 --vary root=0,1', '120,000 runs are over the limit'],
])('refuses %s before it starts', async ([args, message]) => {
  const folder = scratch();
  const { exitCode, stderr } = await floodlab(folder, ['sweep', ...args.split(' ')]);
  expect(stderr).toContain(message);
  expect(exitCode).toBe(2);
  expect(readdirSync(folder)).toEqual([]);
});

test('rows whose currents differ show their power, to three digits', async () => {
  const currents = 'radio.current={send: 0.003mA, listen: 0.003mA},{send: 0.0017mA, listen: 0.0017mA}';
  const args = ['sweep', '--set', 'topology.line=3', '--set', 'duration=10m', '--seeds', '2', '--vary'];
  const { stdout, stderr } = await floodlab(scratch(), [...args, currents]);
  // At 3 V.
  expect(stdout, stderr).toMatch(/worst node mW.* 0\.009\n.* 0\.0051\n/s);
});
