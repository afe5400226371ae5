// Faults of the real network between attached agents, each in a network namespace. Node n is on host n + 2.
import { resolve } from 'node:path';
import { describe, expect, test } from 'vitest';
import { faultsOf, inlineProbes, onHosts } from './support/attached.ts';
import { journal, read } from './support/cli.ts';

const EXPECT = { invariants: true, failoverWithin: 4, roots: 1 };
const line = (more = {}) =>
  JSON.stringify({ topology: { line: 3 }, duration: '12m', measure: { warmup: '2m' }, expect: EXPECT, ...more });
/** A period takes a second. */
const REAL = ['--speed', '30'];
const outage = (host, bridge) => `after 120; unplug ${host} ${bridge}; sleep 7; plug ${host} ${bridge} 99`;
const readingsOf = (run, node) =>
  read(run, 'probes.csv')
    .split('\n')
    .filter((row) => row.split(',')[1] === node);

describe('in real time', () => {
  test.for([
    ['the root loses its air', 'unicast', '0', { AIR: 'on', FAULT: outage(2, 'air') }],
    ['a follower loses its only network', 'multicast', '2', { FAULT: outage(4, 'control') }],
  ] as const)(
    '%s, returns with another address, and is measured throughout, by %s',
    async ([, transport, node, env], context) => {
      const { exitCode, stdout, stderr, run, folder } = await onHosts(
        context,
        line(),
        env,
        ...REAL,
        '--transport',
        transport,
      );
      expect(exitCode, stderr).toBe(0);
      expect(faultsOf(run)).toEqual([`outside partition ${node}`, 'outside heal undefined']);
      expect(JSON.parse(stdout)).toMatchObject({ failovers: [{ oldRoot: '0', outcome: 'elected' }], roots: ['0'] });
      expect(stderr).not.toContain('dropped');
      // Every trigger from the first minute on, by when all have booted.
      expect(readingsOf(run, node).length).toBeGreaterThan(11 * 6);
      expect(JSON.parse(stdout).scenario.events).toMatchObject([{ partition: node }, { heal: 'all' }]);
      expect(await inlineProbes(folder, 'run/replay.yaml')).toContain('\n720000000000,2,0,');
    },
  );

  test('a link that is dead one way is recorded as that', async (context) => {
    const deaf = (state) => `bridge link set dev air4 mcast_flood ${state}`;
    const env = { AIR: 'on', FAULT: `after 120; ${deaf('off')}; sleep 7; ${deaf('on')}` };
    const { exitCode, stderr, run } = await onHosts(context, line({ expect: { invariants: true } }), env, ...REAL);
    expect(exitCode, stderr).toBe(0);
    expect(journal(run).filter(({ type }) => type === 'fault')).toMatchObject([
      { origin: 'outside', links: { from: '1', to: '2', loss: '100%' } },
      { origin: 'outside', links: { from: '1', to: '2', loss: '0%' } },
    ]);
  });

  test('a protocol that never fails over does not pass', async (context) => {
    const protocol = { module: resolve('test/support/broken-protocols.mjs'), params: { bug: 'no-failover', at: 0 } };
    const { exitCode, stdout } = await onHosts(
      context,
      line({ protocol }),
      { AIR: 'on', FAULT: outage(2, 'air') },
      ...REAL,
    );
    expect(exitCode).toBe(1);
    expect(JSON.parse(stdout).expectations[0]).toMatchObject({ name: 'failoverWithin', verdict: 'failed' });
  });

  test('a node that never returns leaves a gap in the evidence, and its agent gives up', async (context) => {
    const env = { FAULT: 'after 120; unplug 4 control', AGENT_FLAGS: '--reconnect-timeout 6s' };
    const scenario = line({ duration: '8m', expect: { maxGlobalError: '1ms' } });
    const { exitCode, stdout, stderr, run } = await onHosts(context, scenario, env, ...REAL);
    expect(exitCode, stderr).toBe(0);
    expect(faultsOf(run)).toEqual(['outside partition 2']);
    expect(stderr).toContain('it did not come back within 6 s');
    const { complete, measuredS, warnings, failovers, expectations } = JSON.parse(stdout);
    expect([complete, measuredS, failovers]).toEqual([true, 480, []]);
    expect(warnings).toContainEqual(expect.stringContaining('control connection to node "2" went down'));
    expect(expectations[0].judgedFraction).toBeLessThan(0.9);
  });
});

describe('in virtual time', () => {
  test('a lost network ends the run with its cause', async (context) => {
    const { exitCode, stderr } = await onHosts(context, line({ duration: '30d' }), {
      FAULT: 'after 120; unplug 3 control',
    });
    expect([exitCode, stderr]).toEqual([3, expect.stringContaining('the network to node "1" has been down')]);
  });

  test('lost air changes no reading, and gets a warning', async (context) => {
    const scenario = line({ duration: '3h', expect: {} });
    const { exitCode, stderr, folder, run } = await onHosts(context, scenario, {
      AIR: 'on',
      FAULT: 'after 10; unplug 2 air',
    });
    expect([exitCode, stderr]).toEqual([0, expect.stringContaining('use --time real')]);
    expect(read(run, 'probes.csv')).toBe(await inlineProbes(folder, 's.yaml'));
  });
});
