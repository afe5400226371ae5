import { statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import Papa from 'papaparse';
import { expect, test } from 'vitest';
import { cardOf, openReport, overlappingLabels } from './support/browser.ts';
import { floodlab, read, scratch } from './support/cli.ts';
import { writeLargeFolder } from './support/large-folder.ts';

const OUT = "it's out";
const LAST = `=$(echo), "it's"`;
/** RMTS allows for no such delay, so the last node falls some milliseconds behind at 7 minutes. */
const SCENARIO = {
  topology: {
    edges: [
      ['a', 'b'],
      ['b', LAST],
    ],
  },
  protocol: { name: 'rmts' },
  duration: '10m',
  events: [{ at: '7m', links: { between: ['b', LAST], delay: '5ms' } }],
  expect: { maxLocalError: '20us' },
};

async function run() {
  const home = scratch({ 's.json': JSON.stringify(SCENARIO) });
  await floodlab(home, ['run', 's.json', '--fleet', 'inline', '--out', OUT]);
  const rows = (file) => Papa.parse(read(home, OUT, file).trim(), { header: true, dynamicTyping: true }).data;
  return { home, rows };
}

const chartOf = (page, title) => cardOf(page, title).locator('.chart');
const labelsOf = (page, title) => chartOf(page, title).locator('text').allTextContents();

/** The middle of a label, once its plot is in view. */
async function placeOf(page, title, label) {
  await chartOf(page, title).scrollIntoViewIfNeeded();
  // Scrolling hides the values, and its event comes with the next frame.
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(resolve)));
  const { x, y, width, height } = await chartOf(page, title).getByText(label, { exact: true }).first().boundingBox();
  return { x: x + width / 2, y: y + height / 2 };
}

test('dragging zooms every plot of true time, pointing gives the values, and a plot is saved as it is in view', async (context) => {
  const { home, rows } = await run();
  const page = await openReport(context, home, OUT);
  const [errors, heat] = ['Error over time', 'Error of each node'];
  const [whole, hops] = [await labelsOf(page, errors), await labelsOf(page, 'Error by hop')];
  const [from, to] = [await placeOf(page, errors, '4'), await placeOf(page, errors, '6')];
  await page.mouse.move(from.x - 5, from.y - 60);
  await page.mouse.down();
  await page.mouse.move(to.x + 5, to.y - 60);
  await page.mouse.up();
  for (const title of [errors, heat, 'Nodes in sync']) {
    const times = (await labelsOf(page, title)).filter((label) => /^0:\d\d:\d\d$/.test(label));
    expect([times[0], times.at(-1)]).toEqual(['0:04:00', '0:06:00']);
  }
  // The peak is out of view, so the axis no longer reaches it.
  expect(whole).toContain('1 ms');
  expect(await labelsOf(page, errors)).not.toContain('1 ms');
  expect(await labelsOf(page, 'Error by hop')).toEqual(hops);

  const three = (ns) => Number((Math.abs(ns) / 1000).toLocaleString('en-US', { maximumSignificantDigits: 3 }));
  const { global_ns, local_ns } = rows('errors.csv').find(({ time_ns }) => time_ns === 300e9);
  const tick = await placeOf(page, errors, '0:05:00');
  await page.mouse.move(tick.x, tick.y - 60);
  expect(await page.locator('#tip').innerText()).toBe(
    `0:05:00\nglobal: any two nodes: ${three(global_ns)} µs\nlocal: neighbours: ${three(local_ns)} µs`,
  );
  const [a, b] = rows('probes.csv').filter(({ time_ns }) => time_ns === 300e9);
  await page.mouse.move((await placeOf(page, heat, '0:05:00')).x, (await placeOf(page, heat, 'b')).y);
  expect(await page.locator('#tip').innerText()).toBe(`0:05:00\nnode b: ${three(b.logical_ns - a.logical_ns)} µs`);
  await page.mouse.move(1, 1);
  expect(await page.locator('#tip').isVisible()).toBe(false);

  for (const [title, name, texts] of [
    [errors, 'global-and-local-error-over-time.svg', ['0:05:00', 'local: neighbours', 'limit on max local: 20 µs']],
    ['Topology and flood tree', 'the-topology-and-the-flood-tree.svg', ['flood tree', 'b']],
  ]) {
    const saving = page.waitForEvent('download');
    await cardOf(page, title).getByRole('button', { name: 'Save SVG' }).click();
    const download = await saving;
    expect(download.suggestedFilename()).toBe(name);
    await download.saveAs(join(home, name));
    const viewer = await page.context().browser().newPage();
    await viewer.goto(`file://${join(home, name)}`);
    expect(await viewer.locator('parsererror').count()).toBe(0);
    expect(await viewer.locator('text').allTextContents()).toEqual(expect.arrayContaining(texts));
    expect(await viewer.evaluate(overlappingLabels)).toEqual([]);
  }

  await cardOf(page, heat).getByRole('button', { name: 'Reset zoom' }).click();
  expect(await labelsOf(page, errors)).toEqual(whole);
});

test('only a node beyond the reference has a warm colour, and a chosen node shows its own curve', async (context) => {
  const page = await openReport(context, (await run()).home, OUT);
  const [title, node] = ['Error of one node', (place) => page.locator(`.wide-only [data-node="${place}"]`)];
  expect(await cardOf(page, 'Error of each node').textContent()).toContain('200 µs (measure.convergedBelow)');
  // Microseconds are a blue, and 5 ms are over ten times the reference.
  expect(['#e1edf7', '#bcd8ee']).toContain(await node(1).locator('circle').getAttribute('fill'));
  expect(await node(2).locator('circle').getAttribute('fill')).toBe('#7d1535');
  expect(await labelsOf(page, title)).toContain('1 ms');
  await node(1).click();
  expect(await page.locator('#node-choice').inputValue()).toBe('1');
  expect(await labelsOf(page, title)).not.toContain('1 ms');
  await page.locator('#node-choice').selectOption({ label: LAST });
  expect(await labelsOf(page, title)).toContain('1 ms');
});

test("the worst moment's command survives a shell, and MTIE and TDEV follow from probes.csv", async (context) => {
  const { home, rows } = await run();
  const page = await openReport(context, home, OUT);
  const worst = rows('errors.csv').reduce((most, row) => (row.global_ns > most.global_ns ? row : most));
  const command = await page.locator('.worst code').textContent();
  const { stdout } = await execa('sh', ['-c', `floodlab() { printf '%s\\n' "$@"; }; ${command}`]);
  const atS = worst.time_ns / 1e9;
  expect(stdout.split('\n')).toEqual(['explain', OUT, '--node', LAST, '--at', atS % 60 ? `${atS}s` : `${atS / 60}m`]);

  const readings = rows('probes.csv').filter(({ time_ns }) => time_ns >= 300e9);
  const x = readings.flatMap((row, place) =>
    place % 3 === 2 ? (row.logical_ns - readings[place - 2].logical_ns) / 1000 : [],
  );
  const seconds = x.slice(2).map((_, i) => x[i + 2] - 2 * x[i + 1] + x[i]);
  const stability = rows('stability.csv');
  expect(stability.map(({ tau_s }) => tau_s)).toEqual([10, 20, 40, 80, 160]);
  expect(stability[0].mtie_us).toBeCloseTo(Math.max(...x.slice(1).map((each, i) => Math.abs(each - x[i]))), 3);
  expect(stability[0].tdev_us).toBeCloseTo(
    Math.sqrt(seconds.reduce((sum, d) => sum + d * d, 0) / 6 / seconds.length),
    2,
  );
});

test('recorded numbers and violations show as text, in the dark and whole on a phone', async (context) => {
  const { home } = await run();
  const many = Array.from({ length: 9 }, (_, node) => `200000000000,${node},'=many,${node}\n`).join('');
  const name = '"<img src=x>,\n""b"""';
  const records = `time_ns,node,name,value\n100000000000,a,${name},1.0000012\n${many}300000000000,a,${name},NaN\n`;
  writeFileSync(join(home, OUT, 'records.csv'), records);
  const summary = JSON.parse(read(home, OUT, 'summary.json'));
  const violations = [{ invariant: 'one-root', atS: 61, nodes: ['a', 'b'], text: '<img src=y> led too' }];
  writeFileSync(join(home, OUT, 'summary.json'), JSON.stringify({ ...summary, expectations: [], violations }));
  expect((await floodlab(home, ['report', OUT])).exitCode).toBe(0);
  const page = await openReport(context, home, OUT);
  expect(await page.locator('.verdict.bad').textContent()).toContain('1 violation');
  const cells = await cardOf(page, 'Violations').locator('td').allTextContents();
  expect(cells).toEqual(['0:01:01', 'one-root', 'a, b', '<img src=y> led too']);
  for (const [title, tip] of [
    ['Recorded: <img src=x>,\\x0a"b"', '0:01:40\nnode a: 1.0000012'],
    ['Recorded: =many', '0:03:20\nmean: 4\nhighest: 8\nlowest: 0'],
  ]) {
    const { x, y } = await placeOf(page, title, 'True time (min)');
    await page.mouse.move(x, y - 80);
    expect(await page.locator('#tip').innerText()).toBe(tip);
  }

  const lightness = () =>
    page.evaluate(() =>
      [
        getComputedStyle(document.body).backgroundColor,
        getComputedStyle(document.querySelector('.chart g text')).fill,
      ].map((colour) => Number(/\d+/.exec(colour)[0]) > 128),
    );
  expect(await lightness()).toEqual([true, false]);
  await page.emulateMedia({ colorScheme: 'dark' });
  expect(await lightness()).toEqual([false, true]);

  await page.setViewportSize({ width: 360, height: 740 });
  // Drawn again at that width, and so not shrunk.
  await page.waitForFunction(() =>
    [...document.querySelectorAll('.chart')].every((svg) => svg.viewBox.baseVal.width < 360),
  );
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  expect(await page.evaluate(overlappingLabels)).toEqual([]);
});

test.for([
  { side: 100, days: 1 },
  { side: 10, days: 30 },
])('the report of $side × $side nodes over $days days is under 3 MB', async (size) => {
  const folder = scratch();
  writeLargeFolder(folder, { ...size, recordedNames: 33 });
  expect(await floodlab(folder, ['report', '.'])).toMatchObject({ exitCode: 0 });
  expect(statSync(join(folder, 'report.html')).size).toBeLessThan(3e6);
  expect(read(folder, 'report.html')).toContain('the first 32 recorded names');
});
