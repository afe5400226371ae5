// A sleeping node's ticks pass at its tuning fork's rate. The protocols here are users', and have no toolkit.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { read, scratch } from './support/cli.ts';
import { ask, saved } from './support/explain.ts';
import { emulate } from './support/inline.ts';
import { linesOf, project, runOnBoth } from './support/modules.ts';
import { needsClang, protocolInC } from './support/toolchain.ts';

/** Its clock is its timer. */
const protocolOf = (body, more = '') => `export default (fw) => {
  ${body}
  return { root: 0, hop: 0, synced: true, time: (ticks) => ticks, receive() {}, ${more} };
};`;
const moduleOf = (code) => join(scratch({ 'p.mjs': code }), 'p.mjs');

/** Node 1's main crystal is 40 ppm fast. The other crystals are perfect. */
const CLOCK = { skew: 0, wander: 0, boot: 0, sleepTimer: { skew: 0 }, overrides: [{ node: 1, skew: '40ppm' }] };
const run = (code, { clock = {}, protocol = {}, ...more } = {}) =>
  emulate({
    topology: { line: 2 },
    duration: '5m',
    measure: { warmup: 0 },
    protocol: { module: moduleOf(code), ...protocol },
    clock: { ...CLOCK, ...clock },
    ...more,
  });

const readingAt = ({ all }, seconds, node = 1) =>
  all('probe').find(({ atNs }) => atNs === seconds * 1e9).readings[node];
const leadUs = (result, seconds, node = 1) => readingAt(result, seconds, node).logicalNs / 1000 - seconds * 1e6;
const logOf = ({ all }, node = 1) => all('log').flatMap((line) => (line.node === node ? line.text : []));
/** The timer is read in whole ticks. */
const near = (us) => expect.toSatisfy((actual) => Math.abs(actual - us) <= 1.01, `within a tick of ${us}`);

/** Listens for the first second in ten. */
const DUTY = protocolOf(`
  const cycle = (at) => {
    fw.listen(true);
    fw.setTimer(at + 1e6, () => fw.listen(false));
    fw.setTimer(at + 10e6, () => cycle(at + 10e6));
  };
  cycle(0);`);

/**
 * The root sends its timer every 30 s. Node 1 takes the offset and the rate from the last two frames. It sleeps from
 * each frame until 10 ms before the next is due, and listens on if that does not come.
 */
const IGNORES_THE_FORK = `export default (fw) => {
  let [last, rate] = [undefined, 1];
  const announce = (at) => fw.setTimer(at, () => {
    fw.send({ payload: (sfd) => new TextEncoder().encode(String(sfd)) });
    announce(at + 30e6);
  });
  if (fw.address === 0) announce(1e6);
  return {
    root: 0,
    hop: fw.address,
    synced: true,
    time: (ticks) => (last ? last.time + (ticks - last.sfd) * rate : ticks),
    receive(payload, sender, sfd) {
      const time = Number(new TextDecoder().decode(payload));
      if (last) rate = (time - last.time) / (sfd - last.sfd);
      last = { time, sfd };
      fw.listen(false);
      fw.setTimer(sfd + 29.99e6, () => fw.listen(true));
    },
  };
};`;
const ROOT_DIES = { links: { delay: 0, jitter: 0 }, events: [{ at: '130s', kill: 0 }] };

test('a node that is awake for a tenth of the time gains a tenth of its main crystal’s 40 ppm', async () => {
  expect(leadUs(await run(DUTY), 300)).toEqual(near(1200));
});

test('a protocol that ignores the fork drifts by the crystals’ difference once it stays awake', async () => {
  const result = await run(IGNORES_THE_FORK, ROOT_DIES);
  expect(Math.abs(leadUs(result, 150))).toBeLessThan(3);
  // It has listened since 151 s, at a rate that it measured asleep: 40 ppm × 149 s. That rate is good to a tick in 30 s.
  expect(Math.abs(leadUs(result, 300) - 5960)).toBeLessThan(10);
});

test('with sleepTimer: main it shows no such drift, and never powers down', async () => {
  const result = await run(IGNORES_THE_FORK, { ...ROOT_DIES, clock: { sleepTimer: 'main' } });
  expect(Math.abs(leadUs(result, 300))).toBeLessThan(10);
  expect(readingAt(result, 300).downNs).toBe(0);
});

test('a sleeping node follows a parabola of temperature', async () => {
  const events = [5, 45, 65].map((temperature, index) => ({ at: `${1000 * index}s`, temperature }));
  const result = await run(protocolOf('fw.listen(false);'), { duration: '3000s', events });
  const [cold, warm, hot] = [0, 1000, 2000].map(
    (from) => (leadUs(result, from + 1000) - leadUs(result, from + 100)) / 900,
  );
  // With a curvature c and a turnover of 25 + d, the error is −c·ΔT² + 2c·d·ΔT. Two temperatures give c and d.
  const curvature = -(cold + warm) / 800;
  const shift = (warm - cold) / (80 * curvature);
  expect(Math.abs(curvature - 0.035)).toBeLessThan(0.0086);
  expect(Math.abs(shift)).toBeLessThan(5);
  expect(hot).toBeCloseTo(curvature * (80 * shift - 1600), 1);
});

test.for([
  [700, 0, 1200],
  [1000, 0.3, 0],
])('timers %i ticks apart leave it down for a share of %f, since waking takes 0.7 ms', async ([gap, share, us]) => {
  const code = protocolOf(`
    fw.listen(false);
    const next = (at) => fw.setTimer(at, () => next(at + ${gap}));
    next(${gap});`);
  const result = await run(code, { duration: '30s' });
  expect(readingAt(result, 30).downNs / 30e9).toBeCloseTo(share, 4);
  expect(leadUs(result, 30)).toEqual(near(us));
});

test('a frame that waits to be sent keeps the node awake', async () => {
  const code = protocolOf('fw.listen(false); fw.mute(100e6); fw.send({ payload: () => new Uint8Array(1) });');
  expect(leadUs(await run(code), 300)).toEqual(near(4000));
});

test.for(['40ppm', '-40ppm'])(
  'at %s, timers fire on their tick across sleeps, or at once if it has passed',
  async (skew) => {
    const code = protocolOf(`
    const note = () => fw.log(fw.now());
    fw.setTimer(200e6, note);
    fw.setTimer(50e6, () => fw.listen(false));
    fw.setTimer(100e6, () => fw.setTimer(0, note));
    fw.setTimer(150e6, () => { fw.listen(true); fw.setTimer(0, note); });
    fw.setTimer(170e6, () => { fw.listen(false); fw.setTimer(0, note); });`);
    const result = await run(code, {
      clock: { overrides: [{ node: 1, skew }] },
      events: [{ at: '120s', temperature: 85 }],
    });
    expect(logOf(result)).toEqual(['100000000', '150000000', '170000000', '200000000']);
  },
);

test('a pause leaves a node on the crystal that it was on', async () => {
  const code = protocolOf(`
    fw.setTimer(100e6, () => fw.listen(false));
    fw.setTimer(200e6, () => fw.listen(true));`);
  const events = ['90s', '190s'].map((at, index) => ({ at, pause: 1, for: `${20 + 30 * index}s` }));
  // Awake until 110 s, and from 240 s.
  expect(leadUs(await run(code, { events }), 300)).toEqual(near(40 * 170));
});

test('a restart begins both counts again, on the same fork', async () => {
  const code = protocolOf('fw.listen(false); fw.log(JSON.stringify(fw.sleepTimer()));');
  const events = [
    { at: '105s', kill: 1 },
    { at: '150s', restart: 1 },
  ];
  const result = await run(code, { events, clock: { sleepTimer: { skew: '100ppm' } } });
  expect(logOf(result)).toEqual(Array(2).fill('{"count":0,"edge":0}'));
  expect(Math.abs(leadUs(result, 100))).toBeGreaterThan(100);
  expect(leadUs(result, 250) + 150e6).toEqual(near(leadUs(result, 100)));
});

test('a pulse wakes a node, and neither a trigger nor a passing frame does', async () => {
  const code = protocolOf(
    `fw.listen(false);
    const send = () => fw.setTimer(fw.now() + 1e6, () => fw.send({ payload: () => new Uint8Array(1), done: send }));
    if (fw.address === 2) send();`,
    'pulse() {}',
  );
  const result = await run(code, { topology: { line: 3 }, protocol: { externalClock: true } });
  // The root has slept 300 times. Node 1 has slept 18 times, once for each wrap of Timer 2.
  expect([0, 1].map((node) => (300e9 - readingAt(result, 300, node).downNs) / 700_000)).toEqual([300, 18]);
});

test('nodes that sleep, send and meet faults give the same bytes inline and as processes', async () => {
  const code = `export default (fw) => {
    const step = () => {
      fw.listen(fw.random() < 0.5);
      if (fw.random() < 0.2) fw.mute(fw.random() * 1e6);
      if (fw.random() < 0.5) fw.send({ payload: () => new Uint8Array(9) });
      fw.setTimer(fw.now() + fw.random() ** 3 * 2e6, step);
    };
    step();
    const receive = (payload, sender, sfd) => { fw.log(sfd + JSON.stringify(fw.sleepTimer())); fw.listen(false); };
    return { root: 0, hop: 0, synced: true, time: (ticks) => ticks, receive };
  };`;
  const scenario = {
    duration: '3m',
    clock: { skew: '1000ppm', boot: '5s', sleepTimer: { skew: '1000ppm' } },
    events: [
      { at: '30s', temperature: -30, over: '20s' },
      { at: '60s', pause: 1, for: '9s' },
      { at: '90s', kill: 2 },
      { at: '100s', restart: 2 },
    ],
  };
  const home = project('p.mjs', { 'p.mjs': code }, scenario);
  const { exitCode, stderr, log } = await runOnBoth(home);
  expect(exitCode, stderr).toBe(0);
  expect(linesOf(log).length).toBeGreaterThan(100);
  expect(read(home, 'process/energy.csv')).toBe(read(home, 'inline/energy.csv'));
});

test('C reads both counters, past the wrap of its ticks', async (context) => {
  needsClang(context);
  const act = `static int laps;
    fl_sleep_reading reading;
    if (++laps < 4) return fl_timer_set(0, fl_now() + 1500000000);
    fl_sleep_timer(&reading);
    fl_log("count", reading.count);
    fl_log("edge", reading.edge);
    fl_log("fraction", reading.edge_fraction);`;
  const home = project('p.c', { 'p.c': protocolInC({ act }) }, { duration: '80m', clock: CLOCK });
  const { log, stderr } = await runOnBoth(home);
  // 4,595 s of ticks are 4,594.8162074 s, or 150,562,937.48 cycles. The edge was 0.48 cycles or 14.72 ticks before.
  expect(
    linesOf(log).map((line) => line.replace(/^\S+ /, '')),
    stderr,
  ).toEqual(['1 count 150562937', `1 edge ${4_594_999_985 - 2 ** 32}`, '1 fraction 9']);
});

test('explain sizes a change of temperature by the fork’s curve', async () => {
  const scenario = { topology: { line: 2 }, duration: '20m', events: [{ at: '10m', temperature: 45, nodes: 1 }] };
  const folder = await saved({ ...scenario, protocol: { module: moduleOf(IGNORES_THE_FORK) }, clock: CLOCK });
  const { origin, text, errorUs } = await ask(folder, '1', 630);
  expect(origin).toMatchObject({ node: '1', cause: 'temperature' });
  // The error is what the change of rate has made in the 29 s since the last frame.
  expect(Math.abs(Number(/([\d.]+) ppm/.exec(text)![1]) - Math.abs(errorUs) / 29), text).toBeLessThan(0.6);
});

test.for([
  ['fork', 'clock.sleepTimer'],
  [{ skwe: '1ppm' }, 'nearest valid key is "skew"'],
  [{ skew: '2000ppm' }, 'clock.sleepTimer.skew'],
])('sleepTimer: %j is refused', ([sleepTimer, message]) =>
  expect(emulate({ topology: { line: 2 }, clock: { sleepTimer } })).rejects.toThrow(message),
);
