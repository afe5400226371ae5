import { expect, test } from 'vitest';
import { openPage } from './support/browser.ts';
import { floodlab, journal } from './support/cli.ts';
import { liveRun } from './support/live.ts';

const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
const sees = (page, id, text) => page.locator(id, { hasText: text }).waitFor();
const nodeShows = (page, text) => page.locator('[data-node] title', { hasText: text }).waitFor({ state: 'attached' });
/** Finds the node and presses it in one step, since the drawing is replaced several times a second. */
async function pickNode(page, index) {
  const selector = `[data-node="${index}"]`;
  await page.locator(selector).waitFor();
  await page.evaluate(
    (node) => document.querySelector(node).dispatchEvent(new PointerEvent('pointerdown', { bubbles: true })),
    selector,
  );
}

test('killing the root from the page ends its process, and the new root appears', async (context) => {
  const { page, errors, requests } = await openPage(context);
  const { url, folder, child } = await liveRun({ topology: { line: 4 }, duration: '1d' }, '--speed', '20');
  await page.goto(url.href);
  await sees(page, '#figures', /Root\s*node 0.*4 of 4/);
  await press(page, 'Kill the root');
  await sees(page, '#figures', /Root\s*node 1/);
  await nodeShows(page, '0: dead');
  await nodeShows(page, '1: root');
  await sees(page, '#errors', 'kill 0');
  expect(errors).toEqual([]);
  expect(requests.filter((each) => !each.startsWith(url.origin))).toEqual([]);
  expect(journal(folder, 'out')).toContainEqual(
    expect.objectContaining({ type: 'exit', node: '0', signal: 'SIGKILL' }),
  );

  child.kill('SIGINT');
  await sees(page, '#status', 'The run has ended');
  expect(await page.getByRole('button', { name: 'Heal' }).isDisabled()).toBe(true);
  const { measuredS, scenario } = JSON.parse((await child).stdout);
  expect(scenario.events).toEqual([{ at: expect.any(String), kill: '0' }]);
  const replay = await floodlab(folder, ['run', 'out/replay.yaml', '--set', `duration=${measuredS + 300}s`, '--json']);
  expect(JSON.parse(replay.stdout)).toMatchObject({ roots: ['1'], failovers: [{ oldRoot: '0', newRoot: '1' }] });
});

test('every button acts on the nodes that were clicked, whatever their names', async (context) => {
  const { page, errors, requests } = await openPage(context);
  const [a, b, c, d] = ['<img src=x>', '=1+1', 'a, "b"', 'root'];
  const scenario = {
    topology: {
      edges: [
        [a, b],
        [b, c],
        [c, d],
      ],
    },
    duration: '1d',
  };
  const { url, child } = await liveRun(scenario, '--fleet', 'inline', '--speed', '50');
  const pick = (index) => pickNode(page, index);
  await page.goto(url.href);
  await sees(page, '#figures', `node ${a}`);
  await sees(page, '#errors', `${a} leads`);

  await page.locator('[data-node="2"]').click();
  await press(page, 'Kill');
  await nodeShows(page, `${c}: dead`);
  await sees(page, '#answer', `Killing node ${c}.`);
  await sees(page, '#node', `${c}: dead`);
  await press(page, 'Restart');
  await sees(page, '#moments', `restart ${c}`);
  await pick(3);
  await press(page, 'Partition');
  await sees(page, '#topology', 'cut link');
  await press(page, 'Heal');
  await page.getByLabel('Loss').fill('30%');
  await press(page, 'Set between the two');
  await sees(page, '#moments', 'loss 30%');
  await page.getByLabel('Delay').fill('5us');
  await press(page, 'Set all links');
  await sees(page, '#moments', 'delay 5us');
  await sees(page, '#answer', 'Setting all links to loss 30%, delay 5us.');
  await press(page, 'Clear');
  await press(page, 'Pause');
  await sees(page, '#answer', 'Select a node first');
  await page.getByLabel('Names or ranges').fill(b);
  await page.getByLabel('Pause for').fill('1h');
  await press(page, 'Pause');
  await nodeShows(page, `${b}: paused`);
  expect(errors).toEqual([]);

  await page.getByLabel('Names or ranges').fill(a);
  await press(page, 'Restart');
  await sees(page, '#answer', `cannot restart node "${a}": it is running`);
  expect(await page.locator('img').count()).toBe(0);
  expect(requests.filter((each) => each.endsWith('/x'))).toEqual([]);
  child.kill('SIGINT');
  expect(JSON.parse((await child).stdout).scenario.events).toMatchObject([
    { kill: c },
    { restart: c },
    { partition: [c, d] },
    { heal: 'all' },
    { links: { between: [c, d], loss: '30%' } },
    { links: { loss: '30%', delay: '5us' } },
    { pause: b, for: '1h' },
  ]);
});

test('a laptop shows the error plot without scrolling, a node tells its figures, and the speed changes', async (context) => {
  const { page, errors } = await openPage(context);
  // RMTS allows for 3 µs of delay, so each hop falls some 5 ms behind.
  const scenario = { topology: { line: 3 }, duration: '1d', protocol: { name: 'rmts' }, links: { delay: '5ms' } };
  const { url } = await liveRun(scenario, '--fleet', 'inline', '--speed', '0.01');
  await page.setViewportSize({ width: 1366, height: 768 });
  await page.goto(url.href);
  await page.getByLabel('Speed').fill('100');
  await press(page, 'Set speed');
  await sees(page, '#answer', 'Now running at 100 times real time.');
  await sees(page, '#status', 'at 100 times real time');
  await pickNode(page, 2);
  await sees(
    page,
    '#node',
    /following 0Parent1Hop2Error(9\.99|10) ms behind its rootSent[1-9]\d* frames.*Received[1-9]/,
  );
  await sees(page, '#figures', /Global error\s*(9\.99|10) ms/);
  const bottom = await page.evaluate(
    () => document.querySelector('#errors .chart').getBoundingClientRect().bottom + scrollY,
  );
  // A browser's own bars take some 130 of the 768 pixels.
  expect(bottom).toBeLessThan(630);
  await page.mouse.move(300, bottom - 80);
  await page.mouse.down();
  await page.mouse.move(600, bottom - 80);
  await page.mouse.up();
  // The zoom outlasts the new drawings that come with each trigger.
  const drawn = await page.locator('#errors .plot').getAttribute('data-plot');
  await page.waitForFunction((old) => document.querySelector('#errors .plot').dataset.plot !== old, drawn);
  expect(await page.locator('#errors').textContent()).toContain('True time (h:mm:ss)');
  expect(errors).toEqual([]);
});
