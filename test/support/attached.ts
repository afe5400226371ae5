import { expect } from 'vitest';
import { eventually, floodlab, journal, read, scratch } from './cli.ts';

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
