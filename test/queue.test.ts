import { appendFileSync, cpSync, existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Queue } from 'bullmq';
import { execa } from 'execa';
import { expect, onTestFinished, test } from 'vitest';
import { buildId } from '../packages/orchestrator/src/study/executor/build-id.ts';
import { normalise } from '../packages/orchestrator/src/scenario/schema/schema.ts';
import { CLI, eventually, floodlab, needs, read, scratch } from './support/cli.ts';
import {
  finishedRuns,
  freePort,
  needsRedis,
  redis,
  STUDIES,
  STUDY_FILES,
  tablesOf,
  watched,
  worker,
} from './support/queue.ts';
import { needsClang } from './support/toolchain.ts';

const SMALL = ['sweep', '--set', 'topology.line=3', '--set', 'duration=10m', '--seeds', '2'];
const KINDS = Object.keys(STUDIES);
const STATUS = { sweep: 0, fuzz: 1 };

let local;

async function expectLocalTables(folder) {
  local ??= await (async () => {
    const home = scratch(STUDY_FILES);
    await Promise.all(KINDS.map((kind) => floodlab(home, [...STUDIES[kind], '--jobs', '1', '--out', kind])));
    return KINDS.map((kind) => tablesOf(home, kind));
  })();
  expect(KINDS.map((kind) => tablesOf(folder, kind))).toEqual(local);
}

/** A sweep and a fuzz at once, on one queue. */
function bothStudies(url) {
  const folder = scratch(STUDY_FILES);
  const studies = KINDS.map((kind) => watched(folder, [...STUDIES[kind], '--queue', url, '--out', kind]));
  return {
    say: (text) => Promise.all(studies.map(({ says }) => says(text))),
    begun: () => eventually(() => KINDS.every((kind) => finishedRuns(folder, kind) > 0)),
    async finish() {
      for (const [place, { child }] of studies.entries()) {
        const { exitCode, stderr } = await child;
        expect(exitCode, stderr).toBe(STATUS[KINDS[place]]);
      }
      await expectLocalTables(folder);
    },
  };
}

test('two studies wait for workers, outlast a killed one, and leave no keys', async (context) => {
  const server = await redis(context);
  const studies = bothStudies(server.url);
  await studies.say('no worker takes these runs');
  const doomed = await worker(server.url);
  await studies.begun();
  await eventually(async () => {
    doomed.child.kill('SIGSTOP');
    const holdsJob = (await server.ask('llen', `floodlab:jobs:${buildId()}-plain:active`)) === '1';
    doomed.child.kill(holdsJob ? 'SIGKILL' : 'SIGCONT');
    return holdsJob;
  });
  const workers = await Promise.all([worker(server.url), worker(server.url)]);
  await studies.finish();
  expect(await server.ask('keys', '*')).toBe('floodlab:workers');
  for (const { child, home } of workers) {
    child.kill('SIGTERM');
    expect((await child).exitCode).toBe(0);
    expect(readdirSync(home)).toEqual([]);
  }
  await eventually(async () => (await server.ask('dbsize')) === '0');
});

test('studies and workers outlast a server that restarts empty', async (context) => {
  const server = await redis(context);
  const studies = bothStudies(server.url);
  await studies.say('no worker');
  const workers = await Promise.all([worker(server.url), worker(server.url)]);
  await studies.begun();
  await server.kill();
  await studies.say('lost the connection');
  await workers[0].says('lost the connection');
  await server.start();
  await studies.say('again');
  await studies.finish();
});

test('workers on other hosts need no sight of the input files', async (context) => {
  needsRedis(context);
  const own = ['--map-root-user', '--net', '--mount', '--pid', '--fork', '--kill-child'];
  const trial = await execa('unshare', [...own, 'sh', '-c', 'ip link add type veth && ip link add type bridge'], {
    reject: false,
  });
  needs(context, !trial.failed, 'iproute2, and user and network namespaces');
  const cwd = scratch(STUDY_FILES);
  for (const kind of KINDS) {
    const script = ['sh', resolve('test/support/queue-hosts.sh'), process.execPath, CLI];
    const child = execa('unshare', [...own, ...script, ...STUDIES[kind], '--out', kind], { cwd, reject: false });
    onTestFinished(() => void child.kill('SIGKILL'));
    const { exitCode, stderr } = await child;
    expect(exitCode, stderr).toBe(STATUS[kind]);
    expect(stderr).toContain('2 workers with 2 threads');
  }
  await expectLocalTables(cwd);
});

test('a sweep that was killed locally goes on on the queue, and its password is written nowhere', async (context) => {
  const server = await redis(context, '--requirepass', 'open/sesame');
  const url = server.url.replace('//', '//:open%2Fsesame@');
  const folder = scratch(STUDY_FILES);
  const first = floodlab(folder, [...STUDIES.sweep, '--jobs', '1', '--out', 'out']);
  await eventually(() => finishedRuns(folder, 'out') > 0);
  first.kill('SIGKILL');
  await first;
  const { child } = await worker(url);
  const resumed = await floodlab(folder, ['sweep', '--resume', 'out', '--queue', url]);
  expect(resumed.exitCode, resumed.stderr).toBe(0);
  await floodlab(folder, [...STUDIES.sweep, '--out', 'whole']);
  expect(tablesOf(folder, 'out')).toEqual(tablesOf(folder, 'whole'));
  child.kill();
  const refusals = [
    ['sweep', '--queue', server.url],
    ['sweep', '--queue', url.replace('open', 'shut')],
    ['worker', '--queue', url.replace('open', 'shut')],
    ['sweep', '--queue', url.replace('%2F', '/')],
  ].map((args) => floodlab(folder, args));
  for (const refusal of refusals) expect((await refusal).exitCode).toBe(2);
  const said = (await Promise.all([child, ...refusals])).concat(resumed).map((each) => each.stdout + each.stderr);
  const entries = readdirSync(join(folder, 'out'), { recursive: true, withFileTypes: true });
  const written = entries.filter((each) => each.isFile()).map((each) => read(each.parentPath, each.name));
  expect([...said, ...written].join()).not.toContain('sesame');
});

test('Ctrl-C ends a study and a worker whose server is away', async (context) => {
  const server = await redis(context);
  const both = [
    watched(scratch(), [...SMALL, '--set', 'duration=30d', '--queue', server.url]),
    await worker(server.url),
  ];
  await both[0].says('1 worker');
  await server.kill();
  for (const { child, says } of both) {
    await says('lost the connection');
    child.kill('SIGINT');
  }
  expect(await Promise.all(both.map(async ({ child }) => (await child).exitCode))).toEqual([130, 0]);
});

test('with no server a study ends and leaves no folder, and a worker waits', async () => {
  const [folder, url] = [scratch(), `redis://127.0.0.1:${await freePort()}`];
  const waiting = watched(folder, ['worker', '--queue', url]);
  expect(await floodlab(folder, ['reproduce', '--queue', url])).toMatchObject({
    exitCode: 2,
    stderr: `error: no Redis or Valkey server answers at ${url} (ECONNREFUSED)`,
  });
  await waiting.says('waiting for one');
  waiting.child.kill('SIGINT');
  expect((await waiting.child).exitCode).toBe(0);
  expect(readdirSync(folder)).toEqual([]);
});

test("a user's protocol needs --allow-code, and clang on the worker", async (context) => {
  needsClang(context);
  const [server, folder] = [await redis(context), scratch()];
  const modules = ['own-protocol.mjs', 'starter/ts/protocol.ts', 'rdc-rmts/rdc-rmts.c'].map((path) =>
    resolve('examples', path),
  );
  const args = [...SMALL, '--vary', `protocol.module=${modules.join()}`];
  const plain = await worker(server.url);
  const study = watched(folder, [...args, '--queue', server.url, '--out', 'queue']);
  await study.says('refused by 1 worker without --allow-code');
  await plain.says('needs --allow-code');
  expect(finishedRuns(folder, 'queue')).toBe(0);

  const lacking = await worker(server.url, ['--allow-code'], { FLOODLAB_CLANG: 'no-clang' });
  await study.says(`refused a run: ${modules[2]} cannot be used`);
  expect((await study.child).exitCode).toBe(3);
  lacking.child.kill();
  await lacking.child;

  await worker(server.url, ['--allow-code']);
  await floodlab(folder, ['sweep', '--resume', 'queue', '--queue', server.url], { reject: true });
  await floodlab(folder, [...args, '--out', 'local']);
  expect(tablesOf(folder, 'queue')).toEqual(tablesOf(folder, 'local'));
});

/** A second installation, whose build `rebuild` changes. */
function installation() {
  const home = scratch();
  for (const name of ['package.json', 'dist', 'include', 'topologies'])
    cpSync(name, join(home, name), { recursive: true });
  const cli = join(home, 'dist/cli.js');
  const startWorker = (url) => {
    const child = execa(process.execPath, [cli, 'worker', '--queue', url], { env: { TMPDIR: home }, reject: false });
    onTestFinished(() => void child.kill('SIGKILL'));
    return child;
  };
  return { cli, startWorker, rebuild: () => appendFileSync(join(home, 'dist/study-worker.js'), '// another build\n') };
}

/** The ids of the jobs that wait, once there are that many. */
async function waitingJobs(server, count) {
  const list = async () => (await server.ask('lrange', `floodlab:jobs:${buildId()}-plain:wait`, '0', '-1')).split('\n');
  await eventually(async () => (await list()).filter(Boolean).length >= count);
  return list();
}

test('a worker whose files are replaced stops, and does no run with the new code', async (context) => {
  const [server, other, folder] = [await redis(context), installation(), scratch()];
  const child = other.startWorker(server.url);
  await eventually(async () => (await server.ask('zcard', 'floodlab:workers')) === '1');
  other.rebuild();
  const study = floodlab(folder, [...SMALL, '--queue', server.url, '--out', 'out']);
  expect(await Promise.race([child, study])).toMatchObject({
    exitCode: 3,
    stderr: expect.stringContaining('floodlab was replaced'),
  });
  expect(finishedRuns(folder, 'out')).toBe(0);
});

test('a study queues two jobs for each thread of a worker that joins', async (context) => {
  const server = await redis(context);
  watched(scratch(), [...SMALL, '--seeds', '20', '--queue', server.url]);
  expect(await waitingJobs(server, 2)).toHaveLength(2);
  // It is only listed and takes no job, so the jobs can be counted.
  const listed = { role: 'worker', id: 'w', build: buildId(), code: false, threads: 3 };
  await server.ask('zadd', 'floodlab:workers', String(2 ** 40), JSON.stringify(listed));
  expect(await waitingJobs(server, 6)).toHaveLength(6);
});

test('a run that has taken down five workers ends the study', async (context) => {
  const server = await redis(context);
  const study = watched(scratch(), [...SMALL, '--queue', server.url]);
  const [job] = await waitingJobs(server, 2);
  // BullMQ's count of the times that a job has stalled.
  await server.ask('hset', `floodlab:jobs:${buildId()}-plain:${job}`, 'stc', '5');
  await worker(server.url);
  expect(await study.child).toMatchObject({ exitCode: 3, stderr: expect.stringContaining('5 workers were lost') });
});

test('another build of the same version is refused, on the queue and on resuming', async (context) => {
  const [server, { cli, rebuild, startWorker }, folder] = [await redis(context), installation(), scratch()];
  rebuild();
  void startWorker(server.url);
  const study = watched(folder, [...SMALL, '--queue', server.url, '--out', 'out']);
  await study.says('refused by 1 worker of another version');
  study.child.kill('SIGINT');
  expect((await study.child).exitCode).toBe(130);
  expect(finishedRuns(folder, 'out')).toBe(0);
  expect(await server.ask('keys', 'floodlab:jobs:*')).toBe('');
  const resumed = await execa(process.execPath, [cli, 'sweep', '--resume', 'out'], { cwd: folder, reject: false });
  expect(resumed).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(`version: was ${buildId()}, is`) });
});

test('a worker checks each job for itself', async (context) => {
  const server = await redis(context);
  const folder = scratch({ 'line.csv': STUDY_FILES['line.csv'] });
  const { says, home } = await worker(server.url);
  const [build, far] = [buildId(), String(2 ** 40)];
  await server.ask('zadd', 'floodlab:studies', far, JSON.stringify({ role: 'study', id: 's', build, code: false }));
  const queue = new Queue(`${build}-plain`, {
    prefix: 'floodlab:jobs',
    connection: { host: '127.0.0.1', port: Number(server.port) },
  });
  onTestFinished(() => queue.close());
  const listener = execa('redis-cli', ['-p', server.port, 'subscribe', 'floodlab:replies:s'], { reject: false });
  onTestFinished(() => void listener.kill());
  const scenario = normalise({ topology: { file: 'line.csv' } }, folder);
  const carrying = (entry, ...paths) => ({
    inputs: { 'topology.file': { entry, files: paths.map((path) => [path, 'YQ==']) } },
  });
  for (const [change, reason] of [
    [{}, 'does not carry the file for topology.file'],
    [carrying('a', '../../up.csv'), '"../../up.csv" lies outside'],
    [carrying('a', join(folder, 'new.csv')), 'lies outside'],
    [carrying(join(folder, 'line.csv')), 'lies outside'],
    [{ build: '0.0.1' }, 'from version 0.0.1'],
    [{ scenario: normalise({ topology: { line: 2 }, protocol: { module: 'a.wasm' } }, folder) }, 'needs --allow-code'],
  ] as const) {
    await queue.add('run', { study: 's', build, scenario, inputs: {}, ...change });
    await says(reason);
  }
  expect(existsSync(join(home, 'up.csv'))).toBe(false);
  expect(readdirSync(folder)).toEqual(['line.csv']);
});
