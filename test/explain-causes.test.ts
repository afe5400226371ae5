// `explain` blames a cause only if it could make an error of that size at those nodes.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { read, scratch } from './support/cli.ts';
import { ask, saved } from './support/explain.ts';

const line = { topology: { line: 8 }, duration: '25m' };
const lossy = { ...line, links: { loss: '10%' } };

describe('a step of the external clock', () => {
  test.each([
    ['pulsesync', '5ms', 1],
    ['pulsesync', '-1s', 2],
    ['rmts', '300us', 3],
    ['rdc-rmts', '-5ms', 4],
  ])('is blamed, and not a lost round: %s, %s', async (name, stepReference, seed) => {
    const protocol = { name, externalClock: true };
    const { origin } = await ask(await saved({ ...lossy, seed, protocol, events: [{ at: '15m', stepReference }] }));
    expect(origin).toEqual({ node: '0', atS: 900, cause: 'reference-step' });
  });

  test('is found when it is small, and all have followed it by the next trigger', async () => {
    const events = [{ at: '865s', stepReference: '300us' }];
    const scenario = { topology: { grid: '3x3' }, duration: '25m', seed: 33, protocol: { externalClock: true } };
    const { origin, errorUs } = await ask(await saved({ ...scenario, links: { loss: '20%' }, events }));
    expect(origin).toEqual({ node: '0', atS: 865, cause: 'reference-step' });
    expect(Math.abs(errorUs)).toBeCloseTo(300, -1);
  });
});

test('a late stamp on the link back to the parent is blamed, since it spoils the estimate of the delay', async () => {
  const uplink = (probability) => ({ from: 3, to: 2, spike: { probability, max: '900us' } });
  const events = [
    { at: '15m', links: uplink('100%') },
    { at: '17m', links: uplink('0%') },
  ];
  const { origin } = await ask(await saved({ ...line, protocol: { name: 'rdc-rmts' }, events }), '3');
  // Node 2 takes the late stamps, and node 3 gets the error.
  expect(origin).toMatchObject({ node: '2', cause: 'late-stamp' });
});

describe('jitter', () => {
  test.each([
    ['pulsesync', 4, 1],
    ['pulsesync', 7, 2],
    ['rdc-rmts', 2, 3],
  ])('is blamed on its link, and not on a lost round above it: %s, node %i', async (name, node, seed) => {
    const events = [{ at: '15m', links: { jitter: '100us', delay: '3.3us', between: [node - 1, node] } }];
    const { origin } = await ask(await saved({ ...lossy, seed, protocol: { name }, events }));
    expect(origin).toEqual({ node: String(node), atS: 900, cause: 'jitter' });
  });

  test('is not blamed for a node above the link', async () => {
    const folder = await saved({ ...line, links: { overrides: [{ between: [3, 4], jitter: '100us' }] } });
    expect((await ask(folder, '6')).origin).toEqual({ node: '4', atS: 0, cause: 'jitter' });
    expect((await ask(folder, '2')).origin.cause).toBe('noise');
  });
});

describe('a lasting offset', () => {
  // A two-way estimate takes the mean of the two delays, so it is wrong by half their difference.
  test.each([
    [3, 4, -(200 - 3.3) / 2],
    [4, 3, (200 - 3.3) / 2],
  ])('is an asymmetry if frames from %i to %i are slow', async (from, to, expectedUs) => {
    const folder = await saved({ ...line, links: { overrides: [{ from, to, delay: '200us' }] } });
    const { origin, errorUs } = await ask(folder);
    expect(origin).toEqual({ node: '4', atS: 0, cause: 'asymmetry' });
    expect(Math.abs(errorUs - expectedUs)).toBeLessThan(6);
    expect((await ask(folder, '3')).origin.cause).toBe('noise');
  });

  test('is neither noise nor an asymmetry if the protocol assumes too short a delay', async () => {
    const { origin, text } = await ask(await saved({ ...line, protocol: { name: 'rmts' }, links: { delay: '20us' } }));
    expect(origin.cause).toBe('unknown');
    expect(text).toContain("The link's delay is 20 µs");
  });
});

describe("a fault of the protocol's own is unknown", () => {
  // Node 3 is 1 s ahead for 40 s, from 665 s on the network's time.
  const module = `import inner from './inner.mjs';
    export default (firmware, toolkit) => {
      const protocol = inner(firmware, toolkit);
      const time = (at) => {
        const right = protocol.time(at);
        return firmware.address === 3 && right > 665e6 && right < 705e6 ? right + 1e6 : right;
      };
      return {
        time,
        receive: (...frame) => protocol.receive(...frame),
        get synced() { return protocol.synced; },
        get root() { return protocol.root; },
        get parent() { return protocol.parent; },
      };
    };`;

  test.each([
    ['nothing', {}],
    ['lost rounds', { links: { loss: '45%' } }],
    ['late stamps', { links: { spike: { probability: '5%' } } }],
    ['an asymmetry', { links: { overrides: [{ from: 2, to: 3, delay: '200us' }] } }],
    ['jitter', { events: [{ at: '650s', links: { to: 3, jitter: '100us' } }] }],
    ['heat', { events: [{ at: '650s', temperature: 60, nodes: 3 }] }],
    ['a pause', { events: [{ at: '500s', pause: 3, for: '100s' }] }],
    ['a new root', { events: [{ at: '600s', kill: 0 }] }],
    ['a partition', { events: [{ at: '500s', partition: '3-5' }] }],
    [
      'a restart',
      {
        events: [
          { at: '560s', kill: 3 },
          { at: '570s', restart: 3 },
        ],
      },
    ],
  ])('beside %s', async (_, more) => {
    const home = scratch({ 'mine.mjs': module, 'inner.mjs': read('examples/own-protocol.mjs') });
    const protocol = { module: join(home, 'mine.mjs') };
    const { origin, errorUs } = await ask(await saved({ topology: { line: 6 }, duration: '14m', protocol, ...more }));
    expect(origin).toMatchObject({ node: '3', cause: 'unknown' });
    expect(Math.abs(errorUs) / 1e6).toBeCloseTo(1, 1);
  });
});
