import { join } from 'node:path';
import { expect, test } from 'vitest';
import { explain } from '../packages/orchestrator/src/explain/explain.ts';
import { loadScenario, run } from '../packages/orchestrator/src/api/run.ts';
import { read, scratch } from './support/cli.ts';

const line = { topology: { line: 3 }, duration: '8m', measure: { trigger: 'stamped' } };

test.for([
  ['the default links', async () => line],
  ['no jitter', async () => ({ ...line, links: { jitter: '0ns' } })],
  [
    'paper-testbed',
    () => loadScenario('paper-testbed', { 'topology.line': 3, duration: '8m', 'measure.warmup': '5m' }),
  ],
] as const)('with %s, a stamped run gives the inline bytes as processes, and is explained', async ([, scenarioOf]) => {
  const [inline, processes] = [join(scratch(), 'run'), join(scratch(), 'run')];
  await run(await scenarioOf(), { fleet: 'inline', out: inline });
  const { globalErrorUs } = await run(await scenarioOf(), { fleet: 'process', out: processes });
  expect(read(processes, 'probes.csv')).toBe(read(inline, 'probes.csv'));
  // Two triggers' spikes of 5 µs at most, and a few ticks.
  expect(globalErrorUs?.max).toBeLessThan(15);
  await expect(explain(processes, {})).resolves.toBeDefined();
});
