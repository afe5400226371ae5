// These hashes guard against unintended change, and prove nothing right: they are our own output.
// After a change that is meant to move readings, renew them with: npm run test:pin
import { createHash } from 'node:crypto';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { floodlab, read, scratch } from './support/cli.ts';

const FAULTS = [
  { at: '6m', kill: 'root' },
  { at: '9m', restart: 'all' },
  { at: '12m', pause: 4, for: '3m' },
  { at: '13m', temperature: 60, nodes: [4, 5], over: '1m' },
  { at: '17m', partition: ['6-8'] },
  { at: '22m', heal: 'all' },
  { at: '25m', links: { delay: '50us', between: [0, 1] } },
  { at: '27m', pause: 'root', for: '2m' },
];
const faulty = (protocol) => ({
  topology: { grid: '3x3' },
  duration: '35m',
  links: { loss: '10%' },
  protocol,
  events: FAULTS,
});
const PROTOCOLS = ['fcsa', 'floodpisync', 'pulsesync', 'pulsepisync', 'rmts', 'rdc-rmts', 'rdc-kalman'];

const SCENARIOS = {
  ...Object.fromEntries(PROTOCOLS.map((name) => [name, faulty({ name })])),
  ftsp: faulty({ name: 'ftsp', params: { throwoutLimit: 0 } }),
  'ftsp that drops bad samples': faulty({ name: 'ftsp' }),
  module: faulty({ module: resolve('examples/own-protocol.mjs') }),
  'external clock': faulty({ externalClock: true, float32: true }),
  'fixed root': faulty({ election: false, window: 4, burst: 3 }),
  line: { topology: { line: 25 } },
  testbed: {
    topology: { line: 9 },
    radio: { csma: 'slotted', interference: 'everyone' },
    links: { spike: { probability: '5%' } },
  },
  crowd: { topology: { random: { nodes: 30, side: 40, range: 25 } }, duration: '20m', chaos: { every: '6m' } },
  'no configured root': {
    topology: { ring: 8 },
    duration: '20m',
    radio: { csma: 'off' },
    events: [{ at: 0, kill: 0 }],
  },
  sleeping: { ...faulty({ sleep: true }), measure: { warmup: '3m' } },
  physical: {
    topology: { random: { nodes: 12, side: 80 } },
    duration: '20m',
    radio: { model: 'physical', pathLoss: { exponent: 3.5 }, shadowing: '4dB', fading: { sigma: '3dB', every: '10s' } },
    protocol: { sleep: true },
    events: [
      { at: '11m', move: 2, to: [120, 20], over: '2m' },
      { at: '15m', noise: '-85dBm', nodes: [1, 3], for: '1m' },
    ],
  },
};

test.for(Object.keys(SCENARIOS))('%s gives the readings that it gave before', async (name) => {
  const folder = scratch({ 's.json': JSON.stringify(SCENARIOS[name]) });
  expect((await floodlab(folder, ['run', 's.json', '--fleet', 'inline', '--out', 'out'])).exitCode).toBe(0);
  const hashOf = (file) =>
    createHash('sha256')
      .update(read(folder, 'out', file))
      .digest('hex');
  expect(hashOf('probes.csv')).toMatchSnapshot();
  if (SCENARIOS[name].protocol?.sleep) expect(hashOf('energy.csv')).toMatchSnapshot();
});
