import { join, resolve } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished } from 'vitest';
import { CLI, eventually, floodlab, journal, needs, read, scratch } from './cli.ts';

const OWN_NAMESPACES = ['--map-root-user', '--net', '--mount', '--pid', '--fork', '--kill-child'];

/** Runs the scenario of nodes 0, 1 and 2 by hosts.sh, which says what `env` may hold. */
export async function onHosts(context, scenario, env, ...args) {
  const trial = 'ip link add type veth && ip link add type bridge && bridge link && unshare --time true';
  const { failed } = await execa('unshare', [...OWN_NAMESPACES, 'sh', '-c', trial], { reject: false });
  needs(context, !failed, 'iproute2, and user, network and time namespaces');
  const folder = scratch({ 's.yaml': scenario });
  const script = ['sh', resolve('test/support/hosts.sh'), process.execPath, CLI];
  const child = execa('unshare', [...OWN_NAMESPACES, ...script, 's.yaml', '--out', 'run', '--json', ...args], {
    cwd: folder,
    env: { FLOODLAB_TOKEN: 'a token for this test', NODES: '0 1 2', ...env },
    reject: false,
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const { exitCode, stdout, stderr } = await child;
  return { exitCode, stdout, stderr, folder, run: join(folder, 'run') };
}

/** The probes.csv of the same scenario with every mote in one process. */
export async function inlineProbes(folder, ...args) {
  const out = scratch();
  await floodlab(folder, ['run', ...args, '--fleet', 'inline', '--out', out]);
  return read(out, 'probes.csv');
}

/** Faults as "origin kind nodes". */
export function faultsOf(run) {
  return journal(run).flatMap(({ type, origin, fault, nodes }) =>
    type === 'fault' ? `${origin} ${fault} ${nodes}` : [],
  );
}

/** The whole rows of a run's probes.csv so far, for nodes with plain names. */
function probesOf(run) {
  const rows = read(run, 'probes.csv').split('\n').slice(1, -1);
  return rows.map((row) => {
    const [timeNs, node, root, , synced] = row.split(',');
    return { timeNs: Number(timeNs), node, root, synced: synced === '1' };
  });
}

/** Waits for a trigger, later than any so far, at which exactly `nodes` answer, all synced to one of themselves. */
export async function united(run, nodes) {
  const sinceNs = probesOf(run).at(-1)?.timeNs ?? 0;
  await eventually(() => {
    const rows = probesOf(run);
    const last = rows.filter(({ timeNs }) => timeNs === rows.at(-1).timeNs && timeNs > sinceNs);
    const agree = last.every(({ synced, root }) => synced && root === last[0].root && nodes.includes(root));
    return agree && String(last.map(({ node }) => node)) === String(nodes);
  });
}

/** After the root has been killed and has come back, and node 2 has been paused, all from outside. */
export function expectSmoothRecovery(run) {
  expect(faultsOf(run)).toEqual(['outside kill 0', 'outside restart 0', 'outside pause 2', 'outside resume 2']);
  const summary = JSON.parse(read(run, 'summary.json'));
  expect(summary.failovers[0]).toMatchObject({ oldRoot: '0', newRoot: expect.stringMatching(/^[12]$/) });
  // A node that brought its cold timer's time back with it would be minutes out.
  expect(summary.globalErrorUs.max).toBeLessThan(100);
  expect(summary.maxTimeStepUs).toBeLessThan(100);
  expect(summary.scenario.events).toMatchObject([{ kill: '0' }, { restart: '0' }, { pause: '2' }]);
}
