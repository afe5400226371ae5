import { appendFileSync, cpSync, mkdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readRun } from '../packages/orchestrator/src/ui/report/read-run.ts';
import { cardOf, openReport } from './support/browser.ts';
import { eventually, floodlab, journal, read, scratch } from './support/cli.ts';

const ARGUMENTS = ['run', 'scenario.json', '--fleet', 'inline', '--json', '--out', 'out'];
const SMALL = { topology: { line: 3 }, duration: '10m', events: [{ at: '6m', kill: 'root' }] };

function start(scenario, ...flags) {
  const folder = scratch({ 'scenario.json': JSON.stringify(scenario) });
  return { folder, out: join(folder, 'out'), child: floodlab(folder, [...ARGUMENTS, ...flags]) };
}

async function finished(scenario) {
  const { child, ...paths } = start(scenario);
  const { stdout, stderr, exitCode } = await child;
  expect(stderr).not.toContain('report.html');
  return { ...paths, exitCode, summary: JSON.parse(stdout) };
}

test('a report opens with no error and no request, and shows the verdict, the figures and every plot', async (context) => {
  const folder = scratch();
  const { stdout } = await floodlab(folder, ['run', 'root-failover', '--fleet', 'inline', '--json', '--out', 'out']);
  const { globalErrorUs, frames } = JSON.parse(stdout);
  const page = await openReport(context, folder, 'out');
  expect(await page.locator('h2').first().textContent()).toContain('Passed: 4 of 4 expectations met');
  expect(Number.parseFloat(await page.locator('.tiles dd').first().textContent())).toBeCloseTo(globalErrorUs.mean, 1);
  const expected = {
    'Error over time': ['True time (min)', 'Error (µs', 'kill 0', '1 leads', 'restart 0'],
    'Error of each node': ['True time (min)', '24'],
    'MTIE and TDEV': ['Observation interval'],
    'Error by hop': ['Hops from the root', 'Error to the root (µs)'],
    'Distribution of the error': ['Triggers (%)'],
    'Topology and flood tree': ['0: root', '24: hop 24'],
    'Estimated and true delay': ['Delay (µs'],
    'Frames by fate': [frames.sent.toLocaleString('en-US'), frames.received.toLocaleString('en-US')],
    'The host’s load': ['CPU time'],
  };
  for (const [title, texts] of Object.entries(expected)) {
    const shown = await cardOf(page, title).textContent();
    for (const text of texts) expect(shown).toContain(text);
  }
});

test("a node's name stays text in the report and the CSV files", async (context) => {
  const [a, b, c] = ['<img src=x>', '=1+1', '</text></title></pre><script>"{a|b}'];
  const events = [
    { at: '6m', kill: 'root' },
    { at: '9m', pause: c, for: '10s' },
  ];
  const { out } = await finished({ topology: { edges: [[a, b], [b, c], ['<img src=y>']] }, duration: '10m', events });
  const page = await openReport(context, out);
  expect(await cardOf(page, 'Error over time').textContent()).toContain(`kill ${a}`);
  expect(await cardOf(page, 'Failovers').locator('td').allTextContents()).toEqual(expect.arrayContaining([a, b]));
  expect(await page.locator('[data-node] title').allTextContents()).toEqual(
    expect.arrayContaining([`${a}: dead`, `${b}: root`, expect.stringContaining(`${c}: hop 1, `)]),
  );
  expect(read(out, 'probes.csv')).toContain(`,'=1+1,${a},1,1,`);
  for (const file of ['probes.csv', 'errors.csv', 'host.csv']) expect(read(out, file)).not.toMatch(/(^|,)"?=/m);
});

test('what could not be measured is said to be so, and does not pass its expectation', async (context) => {
  const { out, exitCode } = await finished({
    topology: { line: 1 },
    duration: '1m',
    expect: { maxGlobalError: '1us' },
  });
  const page = await openReport(context, out);
  expect(exitCode).toBe(1);
  expect(await page.locator('.verdict').textContent()).toMatch(/Not judged: .* 1 of 1.*maxGlobalError: not measured/);
  expect(await page.locator('.tiles dd').first().textContent()).toBe('not measured');
});

test('the report of a 24-hour run with many faults is under 3 MB, and keeps the peaks', async (context) => {
  const spikes = [3, 11, 23].flatMap((hour) => [
    { at: `${hour * 60}m`, links: { delay: `${hour * 20}us` } },
    { at: `${hour * 60 + 2}m`, links: { delay: '3.3us' } },
  ]);
  const pauses = Array.from({ length: 140 }, (_, turn) => ({ at: `${turn * 10 + 7}m`, pause: '4', for: '5s' }));
  const { out, summary } = await finished({ topology: { line: 5 }, duration: '24h', events: [...spikes, ...pauses] });
  expect(statSync(join(out, 'report.html')).size).toBeLessThan(3e6);
  const rows = read(out, 'errors.csv')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').map(Number));
  const { globalUs } = (await readRun(out)).curves;
  expect(rows).toHaveLength(8640);
  expect(globalUs.length).toBeLessThan(2100);
  const peakOf = (points, hour) =>
    Math.max(...points.filter(([atS]) => Math.abs(atS - hour * 3600) < 900).map(([, us]) => us));
  const all = rows.map(([ns, errorNs]) => [ns / 1e9, errorNs / 1000]);
  for (const hour of [3, 11, 23]) expect(peakOf(globalUs, hour)).toBe(peakOf(all, hour));
  expect(peakOf(globalUs, 23)).toBe(summary.globalErrorUs.max);
  const page = await openReport(context, out);
  expect(await cardOf(page, 'Error over time').textContent()).toContain('Error (log scale)');
  expect(await cardOf(page, 'Faults and root changes').textContent()).toContain('the first 100 of');
});

test('an error of seconds has a log scale whose labels clear its title', async (context) => {
  const events = [
    { at: '0s', partition: '2-3' },
    { at: '6m', heal: 'all' },
  ];
  const { out, summary } = await finished({ topology: { line: 4 }, duration: '10m', events });
  expect(summary.globalErrorUs.max).toBeGreaterThan(1e5);
  expect(await cardOf(await openReport(context, out), 'Error over time').textContent()).toMatch(
    /\b0\.01 µs\s+1 µs\s+100 µs\s+10 ms\s+1 s\s+100 s\s.*Error \(log scale\)/s,
  );
});

test('an interrupted run has a report, and a killed one gets one from the rows that it left', async (context) => {
  const [interrupted, killed] = ['SIGINT', 'SIGKILL'].map((signal) => ({
    signal,
    ...start({ ...SMALL, duration: '30d' }),
  }));
  for (const { out, child, signal } of [interrupted, killed]) {
    await eventually(() => journal(out).some(({ node, root }) => node === '2' && root === '1'));
    child.kill(signal);
    await child;
  }
  expect(read(interrupted.out, 'report.html')).toMatch(/Cut short at \d+:\d\d:\d\d of 30d/);
  appendFileSync(join(killed.out, 'events.jsonl'), '{"timeNs":12');
  appendFileSync(join(killed.out, 'errors.csv'), '99');
  expect((await floodlab(killed.folder, ['report', 'out'])).exitCode).toBe(0);
  const page = await openReport(context, killed.out);
  expect(await page.locator('.verdict').textContent()).toContain('No verdict');
  expect(await cardOf(page, 'Error over time').textContent()).toContain('kill 0');
});

test('a report that cannot be written costs neither the results nor the exit status', async () => {
  const { out, child } = start({ ...SMALL, duration: '30d' });
  await eventually(() => journal(out).length > 0);
  mkdirSync(join(out, 'report.html'));
  child.kill('SIGINT');
  const { exitCode, stdout, stderr } = await child;
  expect([exitCode, stderr]).toEqual([130, expect.stringContaining('warning: report.html was not drawn')]);
  expect(JSON.parse(stdout)).toEqual(JSON.parse(read(out, 'summary.json')));
});

test('`report` draws the same page again, from files that an editor has saved too', async () => {
  const { folder, out } = await finished(SMALL);
  const first = read(out, 'report.html');
  for (const file of ['report.html', 'probes.csv', 'replay.yaml']) rmSync(join(out, file));
  writeFileSync(join(out, 'errors.csv'), `\uFEFF${read(out, 'errors.csv').trim().replaceAll('\n', '\r\n')}`);
  writeFileSync(join(out, 'summary.json'), `\uFEFF${read(out, 'summary.json')}`, 'utf16le');
  expect(await floodlab(folder, ['report', 'out'])).toMatchObject({ exitCode: 0, stdout: join('out', 'report.html') });
  expect(read(out, 'report.html')).toBe(first);
});

test('a damaged folder is bad input that names file and place, and its report stays', async () => {
  const { folder, out } = await finished(SMALL);
  const cases = [
    ['summary.json', (text) => text.slice(0, 200), 'summary.json is damaged'],
    ['summary.json', (text) => text.replace('"format": 1', '"format": 2'), 'reads only format 1'],
    ['summary.json', (text) => text.replace('"warmup": "5m"', '"warmup": 5'), 'scenario.measure.warmup'],
    ['errors.csv', (text) => text.replaceAll(',', ';'), 'errors.csv is damaged at line 1: the header'],
    ['errors.csv', (text) => text.replace('\n20000000000,', '\n2E+10,'), 'at line 3: time_ns is "2E+10"'],
    ['errors.csv', (text) => text.replace(/\n20000000000,.*/, ''), 'at line 3: time_ns is 30000000000'],
    ['errors.csv', (text) => text.replace(/.*\n$/, ''), 'it ends at 590 s'],
    ['errors.csv', () => undefined, 'errors.csv is missing'],
    ['host.csv', () => '', 'host.csv is damaged: it is empty'],
    ['events.jsonl', (text) => `{}\n${text}`, 'events.jsonl is damaged at line 1'],
    ['errors.csv', (text) => text.replace(/,\d\n/, ',"1\n'), 'errors.csv is damaged: the quote in'],
    ['stability.csv', (text) => text.replace('\n20,', '\n10,'), 'stability.csv is damaged at line 3: tau_s is 10'],
    ['node-errors.json', (text) => text.replace('null,', ''), 'the same number of errors'],
    ['network.json', (text) => text.replace('[0,1]', '[0,7]'), 'a node that is not in the list'],
  ];
  for (const [place, [file, damage, reason]] of cases.entries()) {
    const copy = join(folder, String(place));
    cpSync(out, copy, { recursive: true });
    const text = damage(read(out, file));
    if (text === undefined) rmSync(join(copy, file));
    else writeFileSync(join(copy, file), text);
    expect(await floodlab(folder, ['report', copy])).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining(reason),
    });
    expect(read(copy, 'report.html')).toBe(read(out, 'report.html'));
  }
  for (const [path, reason] of [
    ['nowhere', 'there is no folder'],
    ['out/summary.json', 'is a file'],
    ['.', 'holds no results'],
  ]) {
    expect(await floodlab(folder, ['report', path])).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining(reason),
    });
  }
});
