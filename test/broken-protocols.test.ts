// The invariants must catch each plainly broken protocol, and pass each healthy one, whatever else is going on.
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { fuzz } from '../dist/index.js';
import { emulate } from './support/inline.ts';
import { save } from './support/topology-files.ts';

const module = fileURLToPath(new URL('support/broken-protocols.mjs', import.meta.url));
const withBug = (bug) => ({ module, params: { bug, at: 5 } });
const line = { topology: { line: 6 }, expect: { invariants: true } };
const site = fileURLToPath(new URL('support/line-of-six.csv', import.meta.url));
/** The odd nodes pace to and fro all hour, which keeps making and breaking their links to nodes two places away. */
const pacing = Array.from({ length: 181 }, (_, step) =>
  [1, 3, 5].map((node) => `${20 * step},${node},${35 * node + ((step + (node >> 1)) % 2 ? 15 : -15)},0\n`),
);

const ENVIRONMENTS = {
  'a quiet network': {},
  loss: { links: { loss: '30%' } },
  fading: {
    topology: { file: site },
    radio: { model: 'physical', pathLoss: { at1m: '40dB', exponent: 3.3 }, fading: { sigma: '6dB' } },
  },
  movement: {
    topology: { file: site },
    radio: { model: 'physical', pathLoss: { at1m: '40dB', exponent: 3.3 } },
    get mobility() {
      return { file: save('pacing.csv', `time,node,x,y\n${pacing.flat().join('')}`) };
    },
  },
  sleep: { protocol: { sleep: true } },
  chaos: { chaos: { every: '4m' } },
};
const BUGS = {
  'two-roots': 'one-root',
  'no-failover': 'one-root',
  'never-synced': 'one-root',
  'wrong-time': 'one-root',
  'step-back': 'continuity',
  'sleeps-for-ever': 'one-root',
};

async function run(environment, protocol) {
  const events = [{ at: '30m', kill: 0 }];
  return (await emulate({ ...line, events, ...environment, protocol: { ...protocol, ...environment.protocol } }))
    .summary;
}

describe.for(Object.entries(ENVIRONMENTS))('with %s', ([, environment]) => {
  test.for(Object.entries(BUGS))('%s breaks %s', async ([bug, invariant]) => {
    const { violations, expectations } = await run(environment, withBug(bug));
    expect(violations.map((each) => each.invariant)).toContain(invariant);
    expect(expectations).toMatchObject([{ verdict: 'failed' }]);
  });

  const slow = environment.protocol?.sleep ? [] : ['ftsp', 'fcsa', 'floodpisync'];
  test.for(['rdc-rmts', 'rdc-kalman', 'rmts', 'pulsesync', 'pulsepisync', ...slow, 'none'])(
    '%s passes',
    async (name) => {
      const { violations, expectations } = await run(environment, name === 'none' ? withBug(name) : { name });
      expect([violations, expectations]).toMatchObject([[], [{ verdict: 'met' }]]);
    },
  );
});

test.for(Object.entries(BUGS))('fuzz catches %s within 20 schedules at a tenth lost', async ([bug, invariant]) => {
  const { findings } = await fuzz(
    { ...line, links: { loss: '10%' }, protocol: withBug(bug) },
    { runs: 20, jobs: 1, onMessage() {} },
  );
  expect(findings.map(({ kind }) => kind)).toContain(invariant);
});

test('one radio that never sleeps passes the mean duty cycle, and fails that of the worst node', async () => {
  const { summary } = await emulate({
    topology: { line: 25 },
    duration: '15m',
    protocol: { ...withBug('always-on'), sleep: true },
    expect: { maxDutyCycle: '6%', maxNodeDutyCycle: '6%' },
  });
  expect(summary.expectations).toMatchObject([
    { name: 'maxDutyCycle', verdict: 'met' },
    { name: 'maxNodeDutyCycle', verdict: 'failed', actual: expect.closeTo(1, 1) },
  ]);
});

const killed = { at: '35m', kill: 0 };
const pauses = Array.from({ length: 24 }, (_, n) => ({ at: `${36 + n}m`, pause: 5, for: '1s' }));

test.for([
  { title: 'triggers six periods apart', more: { measure: { every: '3m' }, events: [killed] } },
  { title: 'a short pause of a leaf each minute', more: { events: [killed, ...pauses] } },
])('a root that is never replaced is caught with $title', async ({ more }) => {
  const scenario = { ...line, ...more };
  const verdictOf = async (bug) =>
    (await emulate({ ...scenario, protocol: withBug(bug) })).summary.expectations[0].verdict;
  expect([await verdictOf('no-failover'), await verdictOf('none')]).toEqual(['failed', 'met']);
});
