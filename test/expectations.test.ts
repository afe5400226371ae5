// Each expectation fails a broken run, passes a healthy one, and is worded in its own unit.
import { expect, test } from 'vitest';
import { summaryText } from '../packages/orchestrator/src/ui/terminal/summary-text.ts';
import { emulate } from './support/inline.ts';

const line = { topology: { line: 5 }, duration: '20m' };
const killed = { ...line, events: [{ at: '10m', kill: 0 }] };
// RMTS assumes 3 µs, so each hop adds 20 µs.
const longDelay = { ...line, protocol: { name: 'rmts' }, links: { delay: '23us' } };

async function judged(scenario, expected) {
  const { summary } = await emulate({ ...scenario, expect: expected });
  return { ...summary.expectations[0], summary, text: summaryText(summary, 'test', []) };
}

test('maxLocalError takes one hop, and p99GlobalError all four', async () => {
  const local = await judged(longDelay, { maxLocalError: '10us' });
  expect(local).toMatchObject({ met: false, actual: expect.closeTo(20, -1) });
  expect(local.text).toMatch(/FAILED {2}maxLocalError: 2\d\.\d+ µs, expected at most 10 µs/);
  const global = await judged(longDelay, { p99GlobalError: '40us' });
  expect(global).toMatchObject({ met: false, actual: expect.closeTo(80, -1) });
  expect(global.text).toMatch(/FAILED {2}p99GlobalError: [\d.]+ µs, expected at most 40 µs/);
  expect((await judged(longDelay, { maxLocalError: '40us' })).met).toBe(true);
  expect((await judged(line, { p99GlobalError: '10us' })).met).toBe(true);
});

test('p99GlobalError forgives one bad round in over 200, which maxGlobalError does not', async () => {
  const events = [
    { at: '60m', links: { delay: '103us' } },
    { at: '3630s', links: { delay: '3us' } },
  ];
  const scenario = { ...line, protocol: { name: 'rmts' }, duration: '4h', events };
  const { summary } = await judged(scenario, { maxGlobalError: '20us', p99GlobalError: '20us' });
  expect(summary.expectations.map(({ met }) => met)).toEqual([false, true]);
});

test.for(['p99GlobalError', 'maxLocalError'])('%s is not met while a node hears nothing', async (name) => {
  const deaf = { ...line, protocol: { election: false }, links: { overrides: [{ to: 4, loss: '99.999%' }] } };
  expect(await judged(deaf, { [name]: '1s' })).toMatchObject({ met: false, reason: expect.stringContaining('"4"') });
});

test('failoverWithin as a duration fails a longer period, which a count of periods forgives', async () => {
  const healthy = await judged(killed, { failoverWithin: '100s' });
  expect(healthy.text).toMatch(/met {5}failoverWithin: [3-9]\d[\d.]* s, expected at most 100 s\n/);
  const slow = { ...killed, duration: '30m', protocol: { period: '2m' } };
  expect((await judged(slow, { failoverWithin: '100s' })).text).toMatch(/FAILED {2}failoverWithin: [12]\d\d[\d.]* s/);
  expect((await judged(slow, { failoverWithin: '4 periods' })).text).toMatch(/met .*expected at most 4 periods/);
  expect((await judged({ ...killed, protocol: { election: false } }, { failoverWithin: '1h' })).text).toContain(
    'FAILED  failoverWithin: not measured, expected at most 3600 s (a part was still without a root at the end)',
  );
});

test('convergedWithin takes a duration', async () => {
  const booted = { ...line, clock: { boot: 0 } };
  // A node needs two rounds, which lie a period apart.
  expect(await judged(booted, { convergedWithin: '15s' })).toMatchObject({ met: false, limit: 0.5 });
  expect((await judged(booted, { convergedWithin: '3m' })).text).toMatch(/met .* s, expected at most 180 s/);
});

test('a warm-up in periods follows the period', async () => {
  const after = (warmup) => judged({ ...line, protocol: { period: '1m' }, measure: { warmup } }, { syncedFraction: 1 });
  const { met, summary } = await after('4 periods');
  expect([met, summary.scenario.measure.warmup]).toEqual([true, '4m']);
  expect((await after('0.5 periods')).met).toBe(false);
});

test('the summary lists a few violations and counts the rest', async () => {
  const { summary } = await emulate(line);
  const textWith = (count) => {
    const violations = Array(count).fill({ invariant: 'one-root', atS: 61, nodes: [], text: 'two\x1b roots' });
    const expectations = [
      { name: 'invariants', limit: 0, actual: count, met: count === 0, verdict: count ? 'failed' : 'met' },
    ];
    return summaryText({ ...summary, violations, expectations }, 'test', []);
  };
  expect(textWith(0)).toContain('met     invariants: 0 violations, expected none');
  expect(textWith(0)).not.toContain('Broken');
  expect(textWith(7)).toContain(`Broken invariants\n${'  0:01:01  one-root: two\\x1b roots\n'.repeat(5)}  and 2 more`);
  expect(textWith(100)).toMatch(/and at least 95 more[^]*FAILED {2}invariants: at least 100 violations/);
});
