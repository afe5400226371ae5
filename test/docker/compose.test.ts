import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectSmoothRecovery, inlineProbes, united } from '../support/attached.ts';
import { read } from '../support/cli.ts';
import { cluster, DOCKER_TEST, docker } from '../support/docker.ts';

const summaryOf = (run) => JSON.parse(read(run, 'summary.json'));

test.for(['multicast', 'unicast'])(
  'paper-line in 26 containers gives the local probes, by %s',
  DOCKER_TEST,
  async (transport, context) => {
    const { home, up, runs, containers } = await cluster(context, {}, 'paper-line', '--transport', transport);
    const { exitCode, all } = await up();
    expect(exitCode, all).toBe(0);
    expect(Object.keys(await containers())).toHaveLength(26);
    expect(summaryOf(runs()[0]).host).toMatchObject({ fleet: 'attach', transport });
    expect(read(runs()[0], 'probes.csv')).toBe(await inlineProbes(home, 'paper-line'));
  },
);

test(
  'a scripted failover among oddly named nodes runs twice, and exits with its status',
  DOCKER_TEST,
  async (context) => {
    const names = ['the "root"', "it's $HOME", '${X:?} $$ é\u2028{{.}}', '--help'];
    const files = {
      'site.json': JSON.stringify({
        topology: { edges: names.slice(1).map((name, place) => [names[place], name]) },
        duration: '20m',
        events: [
          { at: '6m', kill: 'root' },
          { at: '12m', restart: 'all' },
        ],
        expect: { roots: 1, maxGlobalError: '1ns' },
      }),
    };
    const { home, up, runs, containers } = await cluster(context, files, 'site.json', '--seed', '7', '--pcap');
    for (const _ of ['first', 'second']) {
      const { exitCode, all } = await up();
      expect(exitCode, all).toBe(1);
      expect(all).toContain('FAILED');
    }
    const probes = await inlineProbes(home, 'site.json', '--seed', '7');
    expect(runs().map((run) => read(run, 'probes.csv'))).toEqual([probes, probes]);
    expect(readdirSync(runs()[1])).toEqual(expect.arrayContaining(['air.pcap', 'report.html']));
    expect(summaryOf(runs()[1])).toMatchObject({
      failovers: [{ oldRoot: names[0], newRoot: expect.any(String) }],
      expectations: expect.arrayContaining([expect.objectContaining({ name: 'roots', met: true })]),
    });

    for (const { Config, HostConfig, NetworkSettings } of Object.values(await containers())) {
      expect(Config.User).toMatch(/^[1-9]\d*:[1-9]\d*$/);
      expect(HostConfig).toMatchObject({ Privileged: false, ReadonlyRootfs: true, CapDrop: ['ALL'] });
      const networks = JSON.parse(await docker('network', 'inspect', ...Object.keys(NetworkSettings.Networks)));
      expect(networks).toMatchObject([{ Internal: true }]);
    }
  },
);

test(
  "a user's topology and protocol travel with the folder, and the nodes stop by themselves",
  DOCKER_TEST,
  async (context) => {
    const files = {
      'site.csv': 'from,to\na,b\nb,c\n',
      'mine.mjs': "export { default } from './helper.mjs';",
      'helper.mjs':
        'export default () => ({ receive() {}, time: (ticks) => 2 * ticks, root: 0, synced: true, hop: 0 });',
    };
    const args = ['site.csv', '--set', 'protocol.module=mine.mjs', '--set', 'duration=10m'];
    const { home, compose, runs, containers } = await cluster(context, files, ...args);
    const probes = await inlineProbes(home, ...args);
    for (const file of Object.keys(files)) rmSync(join(home, file));
    // With no flag that makes Compose stop anything, this returns only once every container has ended.
    const { all } = await compose('up', '--build');
    for (const { State, HostConfig } of Object.values(await containers())) {
      expect(State, all).toMatchObject({ Status: 'exited', ExitCode: 0 });
      expect(HostConfig.RestartPolicy.Name).toBe('no');
    }
    expect(read(runs()[0], 'probes.csv')).toBe(probes);
  },
);

test(
  'docker kill, start and pause are faults in real time, and stopping the cluster is not',
  DOCKER_TEST,
  async (context) => {
    const files = { 's.yaml': '{ topology: { ring: 3 }, duration: 3h, measure: { warmup: 0s } }' };
    const { compose, firstRun, containers } = await cluster(context, files, 's.yaml', '--speed', '20');
    const { exitCode, all } = await compose('up', '--build', '--detach');
    expect(exitCode, all).toBe(0);
    const { 'node-0': root, 'node-2': other } = await containers();
    const run = await firstRun();
    await united(run, ['0', '1', '2']);
    await docker('kill', root.Id);
    await united(run, ['1', '2']);
    await docker('start', root.Id);
    await united(run, ['0', '1', '2']);
    await docker('pause', other.Id);
    await united(run, ['0', '1']);
    await docker('unpause', other.Id);
    await united(run, ['0', '1', '2']);
    await compose('stop');

    expect((await containers()).orchestrator.State.ExitCode).toBe(130);
    expectSmoothRecovery(run);
  },
);
