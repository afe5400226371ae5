// The experiment of docs/clusters.md: cut the root off with Docker's own commands, and connect it again.
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { faultsOf, united } from '../support/attached.ts';
import { read } from '../support/cli.ts';
import { COMPOSES, cluster, DOCKER_TEST, docker } from '../support/docker.ts';

const SCENARIO = {
  topology: { line: 3 },
  duration: '14m',
  measure: { warmup: '1m' },
  expect: { invariants: true, failoverWithin: 4, roots: 1 },
};

test.for([
  { networks: ['air'], tool: COMPOSES[1] },
  { networks: ['control', 'air'], tool: COMPOSES[0] },
])(
  'a root that is disconnected from $networks is replaced, and leads again',
  DOCKER_TEST,
  async ({ networks, tool }, context) => {
    const files = { 's.json': JSON.stringify(SCENARIO) };
    const { name, compose, firstRun, containers } = await cluster(context, tool, files, 's.json', '--speed', '20');
    const { exitCode, all } = await compose('up', '--detach');
    expect(exitCode, all).toBe(0);
    const { orchestrator, 'node-0': root } = await containers();
    const run = await firstRun();
    await united(run, ['0', '1', '2']);
    for (const network of networks) await docker('network', 'disconnect', `${name}_${network}`, root.Id);
    await sleep(9000);
    for (const network of networks) await docker('network', 'connect', `${name}_${network}`, root.Id);

    expect([await docker('wait', orchestrator.Id), await docker('wait', root.Id)]).toEqual(['0', '0']);
    expect(faultsOf(run)).toEqual(['outside partition 0', 'outside heal undefined']);
    expect(JSON.parse(read(run, 'summary.json'))).toMatchObject({
      failovers: [{ oldRoot: '0', newRoot: '1' }],
      roots: ['0'],
    });
  },
);
