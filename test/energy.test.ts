import { describe, expect, test } from 'vitest';
import { floodlab, read, scratch } from './support/cli.ts';
import { emulate } from './support/inline.ts';

/** Node 0 sends 50 bytes each 10 ms. Node 1 only listens, or if asked not even that. */
const BEACON = `export default (firmware) => {
  const beat = (at) => firmware.setTimer(at, () => {
    firmware.send({ payload: () => new Uint8Array(50) });
    beat(at + 10_000);
  });
  if (firmware.address === 0) beat(0);
  if (firmware.settings.sleep) firmware.listen(false);
  return { receive() {}, time: (at) => at, root: 0, synced: true, hop: firmware.address };
};`;

async function beacon(more = '') {
  const folder = scratch({
    'p.mjs': BEACON,
    's.yaml': `
      topology: { line: 2 }
      duration: 21s
      clock: { skew: 0, wander: 0, boot: 0 }
      measure: { every: 1s, warmup: 1s }
      protocol: { module: p.mjs }`,
  });
  const args = ['run', 's.yaml', '--fleet', 'inline', '--out', 'out', '--json', ...more.split(' ').filter(Boolean)];
  const summary = JSON.parse((await floodlab(folder, args)).stdout);
  const rows = read(folder, 'out/energy.csv').trim().split('\n').slice(1);
  return { summary, folder, mw: rows.map((row) => Number(row.split(',')[1])) };
}

test('a listener draws 72 mW, and a sender 5 mA more while it sends', async () => {
  const { summary, mw, folder } = await beacon();
  // A frame of 62 bytes is 68 × 32 = 2,176 µs on the air: 21.76% of the time. 3 V × (24 + 5 × 0.2176) mA.
  expect(mw).toEqual([75.264, 72]);
  expect(summary.energy).toMatchObject({ meanMw: 73.632, maxMw: 75.264, maxNode: '0', dutyCycle: 1, maxDutyCycle: 1 });
  expect(read(folder, 'out/report.html')).toContain('75.3 mW');
});

test('a radio that is off draws little and hears nothing, and is on to send', async () => {
  const { summary, mw } = await beacon('--set protocol.sleep=true --set radio.csma=off --set radio.current.volts=2V');
  // Each frame also takes the turnaround of 192 µs, and 16 µs on average to start. 2 V × (29 × 0.2176 + 24 × 0.0208) mA.
  // Waking adds 2 V × 8 mA × 0.07, and sleep 2 V × 1 µA × 0.69.
  expect(mw[0]).toBeCloseTo(13.619 + 1.12 + 0.0014, 2);
  // The driver wakes once in the 20 s, for the wrap of its timer: 2 V × (1 µA + 8 mA × 0.7 ms / 20 s).
  expect([mw[1], summary.frames.received]).toEqual([0.00256, 0]);
});

test.for([
  ['pause', [{ at: '70s', pause: 1, for: '20s' }]],
  [
    'restart',
    [
      { at: '70s', kill: 1 },
      { at: '90s', restart: 1 },
    ],
  ],
])('a %s between two triggers saves no energy', async ([, events]) => {
  const { all } = await emulate({ topology: { line: 2 }, duration: '4m', measure: { every: '1m', warmup: 0 }, events });
  expect(all('energy')[0].nodes.map(({ dutyCycle }) => dutyCycle)).toEqual([1, 1]);
});

describe('with protocol.sleep', () => {
  const line = { topology: { line: 25 }, duration: '20m', protocol: { sleep: true } };

  test('the line is on under 2% of the time, nearly as accurate, and misses no frame of a parent or child', async () => {
    const { summary } = await emulate({ ...line, expect: { maxDutyCycle: '2%' } });
    const awake = await emulate({ ...line, protocol: {}, expect: { maxDutyCycle: '2%' } });
    expect(summary.expectations).toMatchObject([{ met: true }]);
    expect(summary.globalErrorUs.mean).toBeLessThan(1.5 * awake.summary.globalErrorUs.mean);
    expect(summary.frames.received).toBeGreaterThan(0.99 * awake.summary.frames.received);
    expect(awake.summary.expectations).toMatchObject([{ actual: 1, met: false }]);
  });

  test.for(['0%', '20%'])('at %s loss a dead root is replaced within 4 periods, at little cost', async (loss) => {
    const events = [{ at: '10m', kill: 0 }];
    const limits = { failoverWithin: 4, maxGlobalError: '50us', maxDutyCycle: '4%' };
    const { summary } = await emulate({ ...line, duration: '30m', links: { loss }, events, expect: limits });
    expect(summary).toMatchObject({ roots: ['1'], expectations: [{ met: true }, { met: true }, { met: true }] });
  });

  test.for([
    ['the default crystals', {}],
    ['crystals that part by tenths of a second', { wander: '1ppm' }],
  ])('a partition of an hour heals, with %s', async ([, clock]) => {
    const events = [
      { at: '10m', partition: ['3-5'] },
      { at: '70m', heal: 'all' },
    ];
    const { summary } = await emulate({ ...line, topology: { line: 6 }, duration: '80m', clock, events });
    expect(summary.roots).toEqual(['0']);
    expect(summary.energy.dutyCycle).toBeLessThan(0.04);
  });

  test.for(['rdc-kalman', 'rmts', 'pulsesync', 'pulsepisync'])('%s keeps its time on the fork too', async (name) => {
    const errorOf = async (sleep) =>
      (await emulate({ topology: { line: 6 }, duration: '40m', protocol: { name, sleep }, measure: { warmup: '20m' } }))
        .summary.globalErrorUs.mean;
    expect(await errorOf(true)).toBeLessThan(1.5 * (await errorOf(false)));
  });

  test('two sides that have never met find each other, though their rounds are at other moments', async () => {
    const events = [
      { at: 0, partition: ['3-5'] },
      { at: '10m', heal: 'all' },
    ];
    expect((await emulate({ ...line, topology: { line: 6 }, events })).summary.roots).toEqual(['0']);
  });

  test('nodes sleep again soon after a fixed root has set their time back', async () => {
    const events = [
      { at: '10m', kill: 0 },
      { at: '601s', restart: 0 },
    ];
    const protocol = { sleep: true, election: false };
    const { summary } = await emulate({ ...line, topology: { line: 3 }, protocol, events, measure: { warmup: '13m' } });
    expect(summary.energy.dutyCycle).toBeLessThan(0.03);
  });

  test('a bad clock costs energy', async () => {
    const slow = {
      topology: { line: 2 },
      duration: '10h',
      protocol: { sleep: true, period: '10m' },
      measure: { warmup: '1h' },
    };
    const mwAt = async (wander) => (await emulate({ ...slow, clock: { wander } })).summary.energy.meanMw;
    // At 1 ppm a second, a period's drift is some 12 ms, and the guard several times that. A steady node is on for 200 ms.
    expect(await mwAt('1ppm')).toBeGreaterThan(1.1 * (await mwAt('0ppm')));
  });

  test('slow flooding is refused', () =>
    expect(emulate({ ...line, protocol: { sleep: true, name: 'ftsp' } })).rejects.toThrow('no round to wake for'));
});
