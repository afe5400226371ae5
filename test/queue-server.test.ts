// Servers that are set up in a way that would keep a study waiting.
import { once } from 'node:events';
import { connect } from 'node:net';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { buildId } from '../packages/orchestrator/src/study/executor/build-id.ts';
import { eventually, floodlab, needs, onPath, read, scratch } from './support/cli.ts';
import { redis, watched, worker } from './support/queue.ts';

const SMALL = ['sweep', '--set', 'topology.line=3', '--set', 'duration=10m', '--seeds', '2'];

test.for(['list', 'data'])("a study outlasts the eviction of its jobs' %s", async (lost, context) => {
  const server = await redis(context, '--maxmemory-policy', 'allkeys-lru');
  const study = watched(scratch(), [...SMALL, '--queue', server.url]);
  await study.says('maxmemory-policy allkeys-lru');
  const prefix = `floodlab:jobs:${buildId()}-plain`;
  await eventually(async () => (await server.ask('llen', `${prefix}:wait`)) === '2');
  const names = lost === 'list' ? ['wait'] : (await server.ask('lrange', `${prefix}:wait`, '0', '-1')).split('\n');
  expect(await server.ask('del', ...names.map((name) => `${prefix}:${name}`))).toBe(String(names.length));
  await worker(server.url);
  expect((await study.child).exitCode).toBe(0);
});

test('a user without channels is told which it needs, at the start or when it loses them', async (context) => {
  const server = await redis(context);
  const user = (name, ...rights) => server.ask('acl', 'setuser', name, 'on', '>pw', '~floodlab:*', '+@all', ...rights);
  const as = (name) => server.url.replace('//', `//${name}:pw@`);
  const refused = { exitCode: 2, stderr: expect.stringContaining('the channels &floodlab:*') };
  await Promise.all([user('none', 'resetchannels'), user('w', '&floodlab:*'), user('s', '&floodlab:*')]);
  for (const args of [['worker'], SMALL])
    expect(await floodlab(scratch(), [...args, '--queue', as('none')])).toMatchObject(refused);

  const { child } = await worker(as('w'));
  await user('w', 'resetchannels');
  const study = watched(scratch(), [...SMALL, '--queue', as('s')]);
  expect(await child).toMatchObject(refused);
  await user('s', 'resetchannels');
  expect(await study.child).toMatchObject(refused);
});

test('TLS sends the host name, and a certificate that will not do is named', async (context) => {
  needs(context, onPath('openssl'), 'openssl');
  const [server, folder] = [await redis(context), scratch()];
  const request =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert -subj /CN=localhost';
  await execa('openssl', request.split(' '), { cwd: folder });
  // As a host of many servers does, it goes by the name.
  const proxy = createServer({ key: read(folder, 'key'), cert: read(folder, 'cert') }, (socket) => {
    socket.on('error', () => {});
    if (socket.servername !== 'localhost') return void socket.destroy();
    const behind = connect(Number(server.port), '127.0.0.1').on('error', () => {});
    socket.pipe(behind).pipe(socket);
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void proxy.close());
  await once(proxy, 'listening');
  const url = `rediss://localhost:${Object(proxy.address()).port}`;
  const env = { NODE_EXTRA_CA_CERTS: join(folder, 'cert') };
  const refused = (cause) => ({ exitCode: 2, stderr: expect.stringContaining(cause) });
  for (const args of [['worker'], SMALL])
    expect(await floodlab(folder, [...args, '--queue', url])).toMatchObject(refused('certificate is not trusted'));
  const byAddress = ['worker', '--queue', url.replace('localhost', '127.0.0.1')];
  expect(await floodlab(folder, byAddress, { env })).toMatchObject(refused('for another host name'));
  await worker(url, [], env);
  expect((await floodlab(folder, [...SMALL, '--queue', url], { env })).exitCode).toBe(0);
});

test.for(['run --queue=URL', 'run URL', 'URL', 'sweep --seeds URL', 'run --fleet URL'])(
  'floodlab %s does not repeat the password',
  async (line) => {
    const args = line.replace('URL', 'redis://u:sesame@127.0.0.1').split(' ');
    const { exitCode, stdout, stderr } = await floodlab(scratch(), args);
    expect([exitCode, stderr]).toEqual([2, expect.stringContaining('***@127.0.0.1')]);
    expect(stdout + stderr).not.toContain('sesame');
  },
);
