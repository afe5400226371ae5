import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cardOf, openReport } from './support/browser.ts';
import { eventually, floodlab, read, scratch } from './support/cli.ts';

const SWEEP = ['sweep', '--set', 'topology.line=4', '--set', 'duration=10m', '--seeds', '2', '--json', '--out', 'out'];

const textOf = (page, title) => cardOf(page, title).textContent();
const cellsOf = (page, title, row) => cardOf(page, title).locator('tbody tr').nth(row).locator('td').allTextContents();

/** The values at which a card's symbols of one colour stand, read off its linear axis as a person would. */
function readOff(page, title, colour, direction) {
  return cardOf(page, title)
    .locator('.chart')
    .evaluate(
      (svg, [fill, way]) => {
        const middle = (element) => {
          const { x, y, width, height } = element.getBoundingClientRect();
          return way === 'across' ? x + width / 2 : y + height / 2;
        };
        const ticks = [...svg.querySelectorAll(`text[text-anchor="${way === 'across' ? 'middle' : 'end'}"]`)].filter(
          ({ textContent }) => /^[\d.]+$/.test(textContent),
        );
        const [zero, last] = [ticks[0], ticks.at(-1)];
        const perPixel = Number(last.textContent) / (middle(last) - middle(zero));
        return [...svg.querySelectorAll(`path[fill="${fill}"]`)].map(
          (each) => (middle(each) - middle(zero)) * perPixel,
        );
      },
      [colour, direction],
    );
}

const near = (values) => values.map((value) => expect.closeTo(value, 0));

test('a sweep over a quantity plots each figure at its value, and `report` draws the same page', async (context) => {
  const folder = scratch();
  const vary = ['--vary', 'links.delay=0.01ms,5us', '--vary', 'protocol.name=rmts,rdc-rmts'];
  const { rows } = JSON.parse((await floodlab(folder, [...SWEEP, ...vary])).stdout);
  const page = await openReport(context, folder, 'out');
  const title = 'Mean global error';
  expect(await page.locator('.verdict').textContent()).toBe('Finished 8 runs');
  expect(await cardOf(page, title).locator('.legend li').allTextContents()).toEqual(['rmts', 'rdc-rmts']);
  expect(await textOf(page, title)).toContain('links.delay (µs)');
  expect(await readOff(page, title, '#0072b2', 'across')).toEqual(near([5, 10]));
  const means = rows.map((row) => row.meanGlobalErrorUs.mean);
  expect(await readOff(page, title, '#0072b2', 'up')).toEqual(near([means[2], means[0]]));
  expect(await readOff(page, title, '#e69f00', 'up')).toEqual(near([means[3], means[1]]));
  const [delay, protocol, mean] = await cellsOf(page, 'The figures', 0);
  expect([delay, protocol, Number.parseFloat(mean)]).toEqual(['0.01ms', 'rmts', expect.closeTo(means[0], 0)]);

  const first = read(folder, 'out/report.html');
  rmSync(join(folder, 'out/report.html'));
  expect((await floodlab(folder, ['report', 'out'])).exitCode).toBe(0);
  expect(read(folder, 'out/report.html')).toBe(first);

  writeFileSync(join(folder, 'out/sweep.json'), read(folder, 'out/sweep.json').replace('"ci95"', '"ci"'));
  const refusal = (reason) => ({ exitCode: 2, stderr: expect.stringMatching(reason) });
  expect(await floodlab(folder, ['report', 'out'])).toMatchObject(refusal(/sweep.json is damaged.*ci95/));
  rmSync(join(folder, 'out/sweep.json'));
  expect(await floodlab(folder, ['report', 'out'])).toMatchObject(refusal(/the sweep was killed/));
});

test('a sweep over names gives each a row, keeps it text, and shows a missed expectation', async (context) => {
  const names = ['<img src=x>', '=1+1'];
  const folder = scratch({
    's.json': JSON.stringify({ topology: { edges: [names] }, duration: '10m', expect: { roots: 2 } }),
  });
  const { exitCode } = await floodlab(folder, [
    'sweep',
    's.json',
    '--vary',
    `root=${names.join(',')}`,
    '--seeds',
    '1',
    '--out',
    'out',
  ]);
  const page = await openReport(context, folder, 'out');
  expect(exitCode).toBe(1);
  expect(await page.locator('.verdict').textContent()).toMatch(/No value met every expectation.*root=<img src=x>/);
  expect(await cardOf(page, 'Synced').locator('text').allTextContents()).toEqual(expect.arrayContaining(names));
  expect(await readOff(page, 'Synced', '#0072b2', 'across')).toEqual(near([100, 100]));
  for (const file of ['sweep.csv', 'runs.csv']) expect(read(folder, 'out', file)).toContain("\n'=1+1,");
});

test('a sweep with faults plots every failover, and is a pass only if all runs met their expectations', async (context) => {
  const folder = scratch();
  const faults = ['--set', 'events=[{at: 6m, kill: root}]', '--set', 'expect.failoverWithin=3'];
  const { rows, worst } = JSON.parse((await floodlab(folder, [...SWEEP, ...faults])).stdout);
  const page = await openReport(context, folder, 'out');
  expect(await page.locator('.verdict.good').textContent()).toContain('Passed: 2 runs met every expectation');
  expect(await readOff(page, 'Failover time', '#0072b2', 'across')).toEqual(near([rows[0].figures.failover_s.mean]));
  expect(await textOf(page, 'Distribution of the failover time')).toContain('Runs (%)');
  expect(await textOf(page, 'Distribution of the time step')).toContain('Runs (%)');
  expect(await textOf(page, 'The worst run')).toContain(worst.command);
  expect((await cellsOf(page, 'The figures', 0))[0]).toBe('✓');
});

test('more curves than one plot can tell apart go into several with the same axes', async (context) => {
  const folder = scratch();
  const vary = ['--vary', 'protocol.burst=9,8,7,6,5,4,3,2,1', '--vary', 'links.loss=0%,1%', '--seeds', '1'];
  await floodlab(folder, [...SWEEP, ...vary]);
  const charts = cardOf(await openReport(context, folder, 'out'), 'Traffic').locator('.chart');
  expect(await charts.count()).toBe(2);
  expect(await charts.nth(1).locator('text').allTextContents()).toEqual(
    await charts.nth(0).locator('text').allTextContents(),
  );
});

test('a low error from few synced nodes is pointed out, and so is a run that broke', async (context) => {
  const folder = scratch({ 'throws.mjs': 'export default () => { throw new Error("<img src=x>"); };' });
  await floodlab(folder, [
    ...SWEEP,
    '--set',
    'topology.line=25',
    '--vary',
    `protocol={name: ftsp},{module: ${join(folder, 'throws.mjs')}}`,
  ]);
  const verdict = await (await openReport(context, folder, 'out')).locator('.verdict').textContent();
  expect(verdict).toMatch(/Failed: 2 of 4 runs broke.*<img src=x>/);
  expect(verdict).toMatch(/ftsp.: 2 of 2 never converged; only [\d.]+% synced/);
});

test.for([
  { args: [...SWEEP, '--set', 'duration=30d', '--set', 'topology.line=200'], first: 'Mean global error' },
  { args: ['reproduce', '--out', 'out'], first: 'Global error (Table III)' },
])('an interrupted $args.0 has a report that says so', async ({ args, first }, context) => {
  const folder = scratch();
  const child = floodlab(folder, args);
  await eventually(() => existsSync(join(folder, 'out')));
  child.kill('SIGINT');
  expect((await child).exitCode).toBe(130);
  const page = await openReport(context, folder, 'out');
  expect(await page.locator('.verdict').textContent()).toMatch(/Cut short after \d+ of [\d,]+ runs/);
  expect(await textOf(page, first)).toContain('Not measured');
});

test("the report of `reproduce` sets the paper's figures beside ours", async (context) => {
  // test/reproduce.test.ts runs the command. Here the figures are made up, so that their places can be worked out.
  const folder = scratch();
  const runs = { planned: 2, finished: 2, failed: 0, unconverged: 0 };
  const about = (mean) => ({ mean, ci95: 0.5 });
  const common = { protocol: 'rdc-rmts', runs, syncedFraction: 1, broadcastsPerNodeHour: about(600) };
  const shares = [
    { hops: 9, ours: 0.25, paper: 0.1, paperIsBound: false },
    { hops: 10, ours: 0.75, paper: null, paperIsBound: false },
  ];
  const columns = ['slow', 'rapid'].map((flooding) => ({ flooding, loss: 0, incomplete: 0, shares }));
  const result = {
    format: 1,
    version: '0.1.0',
    quick: true,
    complete: true,
    scenario: { duration: '6h', seed: 1, protocol: { period: '30s' }, measure: { every: '10s', warmup: '3h' } },
    accuracy: [
      {
        ...common,
        globalErrorUs: { paper: { min: 3, mean: 8, max: 19 }, ours: { min: 1, mean: about(4), max: 9 } },
        localErrorUs: { paper: { low: 4.05, high: 4.25 }, ours: about(2) },
        errorByHopUs: [0, 1, 3],
      },
    ],
    convergence: [
      {
        ...common,
        runs: { ...runs, unconverged: 1 },
        paper: { min: 12, max: null },
        ours: { min: 2, median: null, max: null },
        watchedPeriods: 40,
      },
    ],
    periods: [30, 800].map((periodS) => ({
      ...common,
      periodS,
      meanGlobalErrorUs: about(periodS / 40),
      meanLocalErrorUs: about(5),
    })),
    paths: { nodes: 300, sideM: 200, rangeM: 30, seed: 1, depth: 9, depthAtPaperRange: 3, floods: 1000, columns },
    notes: ['A note on method.'],
    failures: [],
  };
  // So far it is what release 0.1.0 wrote.
  writeFileSync(join(folder, 'reproduce.json'), JSON.stringify(result));
  expect((await floodlab(folder, ['report', '.'])).exitCode).toBe(0);
  const page = await openReport(context, folder);
  expect(await page.locator('.verdict').textContent()).toMatch(
    /0.5 times the paper.*4 µs ideal, and 8 µs in the paper/,
  );
  expect(await readOff(page, 'Global error (Table III)', '#e69f00', 'across')).toEqual(near([8]));
  expect(await readOff(page, 'Global error (Table III)', '#0072b2', 'across')).toEqual(near([4]));
  expect(await cellsOf(page, 'Global error (Table III)', 0)).toEqual(['rdc-rmts', '8', '4.00 ± 0.50']);
  expect(await cellsOf(page, 'Global error (Table III)', 1)).toEqual(['rdc-rmts', '3 / 19', '1 / 9', '100%', '600']);
  expect(await textOf(page, 'Periods to converge (Table III)')).toContain('1 of 2 never convergedover 12');
  expect(await readOff(page, 'Mean global error by period: ideal', '#0072b2', 'up')).toEqual(near([0.75, 20]));
  expect(await readOff(page, 'Longest path in slow flooding (Table IV)', '#0072b2', 'up')).toEqual(near([25, 75]));
  expect(await textOf(page, 'Method')).toContain('A note on method.');

  const scattered = {
    ...result.accuracy[0],
    globalErrorUs: { ...result.accuracy[0].globalErrorUs, ours: { min: 2, mean: about(12), max: 18 } },
    seedMeansUs: { min: 5, median: 6, max: 15 },
    exactGlobalErrorUs: { ...about(11), median: 5 },
  };
  const periods = [
    { ...result.periods[0], periodS: 500, meanGlobalErrorUs: about(13) },
    { ...result.periods[0], protocol: 'pulsesync', meanGlobalErrorUs: about(14) },
  ];
  const fitted = { global: ['rdc-rmts'], local: [] };
  const calibrated = { scenario: result.scenario, accuracy: [scattered], convergence: [], periods, fitted };
  writeFileSync(join(folder, 'reproduce.json'), JSON.stringify({ ...result, calibrated }));
  expect((await floodlab(folder, ['report', '.'])).exitCode).toBe(0);
  const both = await openReport(context, folder);
  expect(await both.locator('.verdict').textContent()).toMatch(/0.75 times the paper’s in the calibrated.*\(fitted\)/);
  expect(await readOff(both, 'Global error (Table III)', '#009e73', 'across')).toEqual(near([6]));
  const [, , , ...ofCalibrated] = await cellsOf(both, 'Global error (Table III)', 0);
  expect(ofCalibrated).toEqual(['median 6 (5 to 15)', '-25%', 'fitted', '5']);
  expect((await cellsOf(both, 'Mean local error', 0)).slice(-2)).toEqual(['-52%', 'follows']);
  expect(await textOf(both, 'Mean global error by period: calibrated')).toContain('calibrated, 13 µs and 14 µs');
});
