import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { floodlab, journal, read, scratch } from './support/cli.ts';
import { liveRun } from './support/live.ts';

const LINE = { topology: { line: 4 }, duration: '1d' };
const INLINE = ['--fleet', 'inline'];

test('runs in real time, and listens on 127.0.0.1 alone', async () => {
  const { url, call } = await liveRun(LINE, ...INLINE);
  expect(url.href).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\?token=[0-9a-f]{32}$/);
  expect(await call('/api/network')).toMatchObject({
    speed: 1,
    durationS: 86_400,
    nodes: { length: 4 },
    links: { length: 6 },
  });
  if (process.platform !== 'linux') return;
  // A server on the wildcard address would answer on this other loopback address too.
  await expect(call('/api/state', { host: '127.0.0.2' })).rejects.toMatchObject({ code: 'ECONNREFUSED' });
});

test('refuses a request without the token, or with a foreign Host or Origin, and does nothing for it', async () => {
  const { url, token, call, until } = await liveRun(LINE, ...INLINE, '--speed', '50');
  const Authorization = `Bearer ${token}`;
  const refusals = [
    [{ headers: {} }, 401, 'the token is missing'],
    [{ headers: { Authorization: 'Bearer 0' } }, 401, 'the token is wrong'],
    [{ headers: { Authorization, Host: `example.test:${url.port}` } }, 403, 'the Host "example.test'],
    [{ headers: { Authorization, Host: '127.0.0.1:1' } }, 403, 'the Host "127.0.0.1:1"'],
    [{ headers: { Authorization }, setHost: false }, 403, 'the Host ""'],
    [{ headers: { Authorization, Origin: 'http://example.test' } }, 403, 'the Origin "http://example.test"'],
    [{ headers: { Authorization, Origin: 'null' } }, 403, 'the Origin "null"'],
  ];
  for (const [options, status, reason] of refusals) {
    const expected = { status, error: expect.stringContaining(reason) };
    for (const path of ['/', '/live.js', '/api/network', '/api/state'])
      expect(await call(path, options)).toEqual(expected);
    expect(await call('/api/events', { ...options, body: { kill: '1' } })).toEqual(expected);
  }
  const headers = { Host: `localhost:${url.port}`, Origin: `http://localhost:${url.port}` };
  expect(await call(`/api/events?token=${token}`, { headers, body: { kill: '3' } })).toEqual({
    status: 202,
    accepted: true,
  });
  const { nodes } = await until((state) => state.nodes[3].state === 'dead');
  expect(nodes[1].state).not.toBe('dead');
});

test('a bad request gets a 4xx that says why, and the run goes on', async () => {
  const { call, child, folder } = await liveRun(LINE, ...INLINE);
  const cases = [
    ['/api/nodes', undefined, 404, 'there is no "/api/nodes"'],
    ['//', undefined, 404, 'there is no "//"'],
    ['*', undefined, 400, 'is not a path'],
    ['/api/events', undefined, 405, 'takes POST'],
    ['/api/state', {}, 405, 'takes GET'],
    ['/api/events', '', 400, 'must be JSON'],
    ['/api/events', 'kill=1', 400, 'must be JSON'],
    ['/api/events', ' '.repeat(2 ** 21), 413, '1 MB'],
    ['/api/events', 'null', 422, 'needs one of kill'],
    ['/api/events', [], 422, 'expected keys'],
    ['/api/events', { kil: '1' }, 422, 'nearest valid key is "kill"'],
    ['/api/events', { at: '5m', kill: '1' }, 422, 'leave out "at"'],
    ['/api/events', { kill: '9' }, 422, 'there is no node "9"'],
    ['/api/events', { restart: '1' }, 422, 'it is running'],
    ['/api/events', { pause: '1', for: 5 }, 422, 'needs a unit'],
    ['/api/speed', { speed: 0 }, 422, 'from 0.001 to 1,000,000'],
    ['/api/speed', { speed: '5' }, 422, 'speed'],
    ['/api/speed', { speed: null }, 422, 'needs a number for its speed'],
    ['/api/pause', { paused: true }, 422, 'real time cannot be paused'],
    ['/api/pause', { paused: 1 }, 422, 'true or false'],
    ['/api/events', { partition: '0-3' }, 422, 'must leave a node'],
    ['/api/events', { links: { between: ['0', '2'], loss: '1%' } }, 422, 'no link between "0" and "2"'],
  ];
  for (const [path, body, status, reason] of cases) {
    expect(await call(path, { body })).toEqual({ status, error: expect.stringContaining(reason) });
  }
  child.kill('SIGINT');
  expect((await child).exitCode).toBe(130);
  expect(journal(folder, 'out').filter(({ type }) => type === 'fault')).toEqual([]);
});

test('a paused run stands still, goes on to the same readings, and can be interrupted', async () => {
  const scenario = { ...LINE, duration: '30d', expect: { maxGlobalError: '20us' } };
  const { call, until, child, folder } = await liveRun(scenario, '--time', 'virtual');
  expect(await call('/api/network')).toMatchObject({ limits: [{ limit: 20 }], reference: { us: 20 } });
  const pause = async () => {
    expect((await call('/api/pause', { body: { paused: true } })).status).toBe(202);
    // The stretch under way ends first. The host is sampled once a second, paused or not.
    const samples = () => read(folder, 'out/host.csv').split('\n').length;
    const timeLater = async (from = samples()) => (await until(() => samples() > from + 1)).timeS;
    const timeS = await timeLater();
    expect(await timeLater()).toBe(timeS);
    return timeS;
  };
  const pausedS = await pause();
  await call('/api/pause', { body: { paused: false } });
  await until(({ paused, timeS }) => !paused && timeS > pausedS + 600);
  const endS = await pause();
  child.kill('SIGINT');
  expect((await child).exitCode).toBe(130);
  await floodlab(folder, ['run', 'scenario.json', ...INLINE, '--set', `duration=${endS + 60}s`, '--out', 'plain']);
  expect(read(folder, 'plain/probes.csv').startsWith(read(folder, 'out/probes.csv'))).toBe(true);
});

test('events sent in virtual time run again from replay.yaml to the same readings', async () => {
  const { call, until, child, folder } = await liveRun({ ...LINE, duration: '30d' }, ...INLINE, '--time', 'virtual');
  const events = [
    { kill: 'root' },
    { restart: '0' },
    { pause: '2', for: '2m' },
    { partition: ['3'] },
    { heal: 'all' },
    { links: { between: ['1', '2'], loss: '30%' } },
  ];
  // A change of speed cuts the run into other stretches, which must not show in its readings.
  expect((await call('/api/speed', { body: { speed: 13 } })).status).toBe(202);
  const paced = await until(({ speed }) => speed === 13);
  await until(({ timeS }) => timeS > paced.timeS + 5);
  await call('/api/speed', { body: { speed: null } });
  for (const body of events) {
    const { timeS } = await until(({ roots }) => roots.length > 0);
    expect((await call('/api/events', { body })).status).toBe(202);
    const sentS = (await call('/api/state')).timeS;
    await until(
      (state) => state.moments.some(({ kind, atS }) => kind === 'fault' && atS >= timeS) && state.timeS > sentS + 1500,
    );
  }
  child.kill('SIGINT');
  const { scenario, measuredS } = JSON.parse((await child).stdout);
  expect(scenario.events).toMatchObject([
    { kill: '0' },
    events[1],
    events[2],
    { partition: '3' },
    events[4],
    events[5],
  ]);
  const again = await floodlab(folder, [
    'run',
    'out/replay.yaml',
    '--set',
    `duration=${measuredS}s`,
    '--out',
    'again',
    ...INLINE,
  ]);
  expect(again.exitCode).toBe(0);
  expect(read(folder, 'again/probes.csv') === read(folder, 'out/probes.csv')).toBe(true);
});

test('clients that stop reading or sending hold up neither the run nor its end', async () => {
  const { url, token, until, call, child } = await liveRun(
    { ...LINE, duration: '30d' },
    ...INLINE,
    '--time',
    'virtual',
  );
  const head = (line) => `${line}?token=${token} HTTP/1.1\r\nHost: ${url.host}\r\n`;
  // The answers to the first are far more than the sockets' buffers hold.
  const stalls = [
    `${head('GET /live.js')}\r\n`.repeat(200),
    `${head('POST /api/events')}Content-Length: 99\r\n\r\n{`,
    'GET /',
  ];
  for (const sent of stalls) {
    const socket = connect(Number(url.port), url.hostname)
      .pause()
      .on('error', () => {});
    onTestFinished(() => void socket.destroy());
    await new Promise((resolve) => socket.write(sent, resolve));
  }
  const { timeS } = await call('/api/state');
  await until((state) => state.timeS > timeS + 10_000);
  child.kill('SIGINT');
  expect((await child).exitCode).toBe(130);
});

test('a port that is taken is bad input, and leaves no folder', async () => {
  const other = createServer().listen(0, '127.0.0.1');
  onTestFinished(() => void other.close());
  await once(other, 'listening');
  const { port } = other.address();
  const folder = scratch();
  const { exitCode, stderr } = await floodlab(folder, ['run', '--live-port', String(port), '--out', 'out']);
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(`cannot be served on port ${port}`)]);
  expect(existsSync(join(folder, 'out'))).toBe(false);
});

test.for(['inline', 'process'])(
  'the speed of a run on the %s fleet changes, and true time goes on from where it was',
  async (fleet) => {
    const { call, until, child } = await liveRun(LINE, '--fleet', fleet, '--speed', '0.01');
    const setSpeed = (speed) => call('/api/speed', { body: { speed } });
    expect((await setSpeed(50)).status).toBe(202);
    // At the first speed this would take hours.
    const fast = await until(({ nodes }) => nodes.every(({ synced }) => synced));
    expect((await setSpeed(0.001)).status).toBe(202);
    const slow = await call('/api/state');
    const later = await until(({ timeS }) => timeS > slow.timeS + 0.0005);
    expect([slow.speed, slow.timeS >= fast.timeS, later.timeS < slow.timeS + 1]).toEqual([0.001, true, true]);
    await setSpeed(50);
    await until(({ history }) => history.globalErrorUs.at(-1)[0] > later.timeS + 20);
    await call('/api/events', { body: { pause: '3', for: '1h' } });
    await until(({ nodes }) => nodes[3].state === 'paused');
    expect(await setSpeed(1)).toMatchObject(
      fleet === 'process' ? { status: 422, error: expect.stringContaining('pause of node "3"') } : { status: 202 },
    );
    child.kill('SIGINT');
    expect(JSON.parse((await child).stdout)).toMatchObject({ roots: ['0'], scenario: { events: [{ pause: '3' }] } });
  },
);
