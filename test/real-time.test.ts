// Stamps stay exact however late the host is, so these figures do not depend on its load.
import { expect, test } from 'vitest';
import { floodlab, scratch } from './support/cli.ts';

async function run(scenario, ...args) {
  const folder = scratch({ 's.yaml': scenario });
  const { exitCode, stdout, stderr } = await floodlab(folder, ['run', 's.yaml', '--time', 'real', '--json', ...args]);
  return { exitCode, stderr, summary: JSON.parse(String(stdout)) };
}

test('at speed 1 a run takes its own length', async () => {
  const { summary } = await run(`
    topology: { line: 3 }
    duration: 12s
    protocol: { period: 1s }
    clock: { boot: 1s }
    measure: { every: 250ms, warmup: 6s }`);
  expect(summary).toMatchObject({
    complete: true,
    measuredS: 12,
    host: { time: 'real', maxLagMs: expect.any(Number) },
  });
  expect(summary.globalErrorUs.mean).toBeLessThanOrEqual(8);
  expect(summary.host.runS).toBeGreaterThanOrEqual(12);
});

test.for(['process', 'inline'])('a failover passes at speed 20 with the %s fleet', async (fleet) => {
  const scenario = `
    topology: { line: 5 }
    duration: 7m
    measure: { warmup: 2m }
    events: [{ at: 150s, kill: root }, { at: 260s, restart: 0 }]
    expect: { failoverWithin: 3, meanGlobalError: 8us, maxTimeStep: 25us, roots: 1 }`;
  const { exitCode, summary } = await run(scenario, '--speed', '20', '--fleet', fleet);
  expect({ exitCode, ...summary }).toMatchObject({ exitCode: 0, roots: ['0'], failovers: [{ newRoot: '1' }] });
});

test('a speed that no host can hold gets a warning', async () => {
  const { stderr, summary } = await run('topology: { line: 5 }', '--speed', '1000000');
  expect(stderr).toContain('The host cannot hold speed 1000000');
  expect(summary.warnings).toContainEqual(expect.stringContaining('cannot hold'));
});
