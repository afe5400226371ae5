import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { Connection, fromAgent, toAgent, WIRE_VERSION } from '@floodlab/node-agent/agent';
import { describe, expect, onTestFinished, test } from 'vitest';
import { expectSmoothRecovery, faultsOf, inlineProbes, onHosts, united } from './support/attached.ts';
import { eventually, floodlab, needs, read, scratch } from './support/cli.ts';

const TOKEN = 'a token for this test';
const NODES = ['0', '1', '2'];
const SCRIPTED = `
topology: { line: 3 }
duration: 20m
links: { loss: 10% }
events: [{ at: 6m, kill: root }, { at: 11m, restart: 0 }, { at: 15m, pause: 2, for: 1m }]
`;

/** Starts a command and keeps what it has said so far. */
function start(folder, args, token = TOKEN) {
  const child = floodlab(folder, args, { env: { FLOODLAB_TOKEN: token } });
  let said = '';
  child.stderr.on('data', (chunk) => {
    said += chunk;
  });
  return { child, says: (pattern) => eventually(() => said.match(pattern)) };
}

function agent(address, node, token = TOKEN) {
  return start('.', ['agent', '--join', address, '--node', node], token);
}

async function orchestrator(scenario, ...args) {
  const folder = scratch({ 's.yaml': scenario });
  const started = start(folder, ['run', 's.yaml', '--fleet', 'attach', '--out', 'run', '--json', ...args]);
  const [, address] = await started.says(/--join (\S+)/);
  return { ...started, address, folder, run: join(folder, 'run') };
}

/** A port on which the test listens, and which closes every connection, as a proxy with nothing behind it does. */
async function deadEnd() {
  const server = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  return { server, address: `127.0.0.1:${server.address().port}` };
}

/** A hand-made agent. `heard` fills with the orchestrator's messages. */
function caller(address) {
  const [host, port] = address.split(':');
  const heard = [];
  const listener = { message: (message) => heard.push(message), malformed() {}, closed() {} };
  const connection = new Connection(connect(Number(port), host), toAgent, fromAgent, listener);
  onTestFinished(() => void connection.socket.destroy());
  return { connection, heard, refusal: () => eventually(() => heard[0]?.refusal?.reason) };
}

describe('joining', () => {
  test.for(['multicast', 'unicast'])('agents play scripted faults as inline motes do, by %s', async (transport) => {
    const { child, address, folder, run } = await orchestrator(SCRIPTED, '--transport', transport);
    const agents = ['2', '0', '1'].map((node) => agent(address, node).child);
    expect((await child).exitCode).toBe(0);
    expect((await Promise.all(agents)).map(({ exitCode }) => exitCode)).toEqual([0, 0, 0]);
    expect(read(run, 'probes.csv')).toBe(await inlineProbes(folder, 's.yaml'));
  });

  test('an agent outlasts the writing of the results', async () => {
    const { child, address, run } = await orchestrator('topology: { line: 1 }');
    expect((await agent(address, '0').child).exitCode).toBe(0);
    expect(read(run, 'report.html')).toContain('</html>');
    expect((await child).exitCode).toBe(0);
  });

  test('an agent that starts first keeps trying', async () => {
    const { server, address } = await deadEnd();
    const early = agent(address, '0');
    await early.says(/Waiting for the orchestrator/);
    server.close();
    await early.says(/nothing listens there/);
    const { child } = await orchestrator('topology: { line: 1 }', '--listen', address);
    expect((await child).exitCode).toBe(0);
    expect((await early.child).exitCode).toBe(0);
  });

  test('the orchestrator says whom it waits for, and gives up on them', async () => {
    const { child, folder } = await orchestrator('topology: { edges: [[a, b]] }', '--join-timeout', '1s');
    const { exitCode, stderr } = await child;
    expect(stderr).toContain('Waiting for nodes "a", "b".');
    expect(stderr).toContain('error: no agent has joined for 1 s. Still missing: nodes "a", "b"');
    expect(exitCode).toBe(3);
    // It measured nothing, so its folder is free for the next try.
    expect((await floodlab(folder, ['run', 's.yaml', '--fleet', 'inline', '--out', 'run'])).exitCode).toBe(0);
  });

  test('an agent that goes during start-up is a node that died at once', async () => {
    const { child, address, run } = await orchestrator('{ topology: { line: 2 }, duration: 10m }');
    const { connection, heard } = caller(address);
    connection.send({ hello: { wireVersion: WIRE_VERSION, token: TOKEN, node: '1', pid: 1 } });
    agent(address, '0');
    await eventually(() => heard.some(({ setup }) => setup));
    connection.socket.destroy();
    expect((await child).exitCode).toBe(0);
    expect(faultsOf(run)).toEqual(['outside kill 1']);
  });

  test('an agent gives up when told to', async () => {
    const { address } = await deadEnd();
    const { exitCode, stderr } = await start('.', ['agent', '--join', address, '--node', '0', '--join-timeout', '1s'])
      .child;
    expect(stderr).toContain(`error: no orchestrator answered at ${address} within 1 s`);
    expect(exitCode).toBe(3);
  });

  test('an agent ends when its orchestrator is killed, even before the run', async () => {
    const { child, address } = await orchestrator(SCRIPTED);
    const joined = agent(address, '1');
    await joined.says(/Joined/);
    child.kill('SIGKILL');
    expect(await joined.child).toMatchObject({ exitCode: 3, stderr: expect.stringContaining('was lost') });
  });

  test.for(['127.0.0.1', '127.0.0.1:0', '127.0.0.1:70000'])('an agent refuses the address %s', async (address) => {
    const { exitCode, stderr } = await agent(address, '0').child;
    expect(stderr).toContain(`--join: "${address}" is not HOST:PORT`);
    expect(exitCode).toBe(2);
  });

  test('an agent needs a token', async () => {
    const { exitCode, stderr } = await agent((await deadEnd()).address, '0', '').child;
    expect(stderr).toContain('FLOODLAB_TOKEN is not set');
    expect(exitCode).toBe(2);
  });
});

test('those who may not join are told why, and the run goes on', async () => {
  const { child, address, folder, run, says } = await orchestrator(SCRIPTED);
  await agent(address, '0').says(/Joined/);
  for (const [node, token, reason] of [
    ['1', 'another token', 'the token is wrong'],
    ['0', TOKEN, 'the name "0" is already taken'],
    ['7', TOKEN, 'the scenario has no node "7"'],
  ]) {
    const { exitCode, stderr } = await agent(address, node, token).child;
    expect(stderr).toBe(`error: ${address} refused node "${node}": ${reason}`);
    expect(exitCode).toBe(2);
  }
  const hello = { wireVersion: WIRE_VERSION, token: TOKEN, node: '1', pid: 1 };
  const [newer, wordy, admitted] = [caller(address), caller(address), caller(address)];
  newer.connection.send({ hello: { ...hello, wireVersion: WIRE_VERSION + 1 } });
  expect(await newer.refusal()).toContain(`wire version ${WIRE_VERSION + 1}`);
  wordy.connection.send({ hello: { ...hello, node: 'x'.repeat(5000) } });
  expect(await wordy.refusal()).toContain('over the limit of 4096');
  admitted.connection.send({ hello });
  await eventually(() => admitted.heard.length);
  admitted.connection.send({ failure: { reason: 'x'.repeat(2 ** 24) } });
  await says(/Dropped the agent of node "1": a control message of \d+ bytes is over the limit/);

  for (const node of ['1', '2']) agent(address, node);
  expect((await child).exitCode).toBe(0);
  expect(read(run, 'probes.csv')).toBe(await inlineProbes(folder, 's.yaml'));
});

test.for(['multicast', 'unicast'])(
  'real time records kills, returns and pauses from outside, by %s',
  async (transport, context) => {
    needs(context, process.platform !== 'win32', 'SIGSTOP');
    const scenario = '{ topology: { ring: 3 }, duration: 2h, measure: { warmup: 0s } }';
    const { child, address, folder, run } = await orchestrator(scenario, '--speed', '30', '--transport', transport);
    const agents = NODES.map((node) => agent(address, node).child);
    await united(run, NODES);
    agents[0].kill('SIGTERM');
    await united(run, ['1', '2']);
    agent(address, '0');
    await united(run, NODES);
    agents[2].kill('SIGSTOP');
    await united(run, ['0', '1']);
    agents[2].kill('SIGCONT');
    await united(run, NODES);
    child.kill('SIGINT');

    expect((await child).exitCode).toBe(130);
    expectSmoothRecovery(run);
    expect(await inlineProbes(folder, 'run/replay.yaml')).toContain('\n7200000000000,2,');
  },
);

describe('hosts with their own networks and clocks', () => {
  test('give the same probes in virtual time', async (context) => {
    const { exitCode, stderr, folder, run } = await onHosts(context, SCRIPTED, {});
    expect(exitCode, stderr).toBe(0);
    expect(read(run, 'probes.csv')).toBe(await inlineProbes(folder, 's.yaml'));
  });

  test('sync and fail over in real time', async (context) => {
    const scenario = `{ topology: { line: 3 }, duration: 12m, measure: { warmup: 3m },
      events: [{ at: 4m, kill: root }, { at: 8m, restart: 0 }], expect: { roots: 1, maxGlobalError: 25us } }`;
    const { exitCode, stdout, stderr, run } = await onHosts(context, scenario, {}, '--speed', '40');
    expect(exitCode, stderr).toBe(0);
    expect(faultsOf(run)).toEqual(['scenario kill 0', 'scenario restart 0']);
    expect(JSON.parse(stdout).failovers).toMatchObject([{ oldRoot: '0', newRoot: expect.any(String) }]);
  });

  test('measure the real delay with host stamps', async (context) => {
    const scenario = `{ topology: { line: 3 }, duration: 15s, clock: { boot: 1s }, links: { delay: 500ms },
      protocol: { period: 1s }, measure: { every: 500ms, warmup: 8s } }`;
    const { exitCode, stdout, stderr } = await onHosts(context, scenario, {}, '--stamps', 'host');
    expect(exitCode, stderr).toBe(0);
    // No host delivers a datagram in 5 µs, and the link's own 500 ms must have played no part.
    expect(JSON.parse(stdout).delayEstimateUs).toSatisfy((us) => us > 5 && us < 250_000);
  });

  test('are told to use unicast where multicast is blocked, and that works', async (context) => {
    const blocked = await onHosts(context, SCRIPTED, { MULTICAST: 'off' });
    expect(blocked.stderr).toContain('This network seems to carry no multicast. Use --transport unicast');
    expect(blocked.exitCode).toBe(3);
    const { exitCode, stderr, folder, run } = await onHosts(
      context,
      SCRIPTED,
      { MULTICAST: 'off' },
      '--transport',
      'unicast',
    );
    expect(exitCode, stderr).toBe(0);
    expect(read(run, 'probes.csv')).toBe(await inlineProbes(folder, 's.yaml'));
  });
});
