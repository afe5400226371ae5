import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished } from 'vitest';
import { eventually, floodlab, needs, onPath, read, scratch } from './cli.ts';

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = Object(server.address());
  await new Promise((resolve) => server.close(resolve));
  return port;
}

export function needsRedis(context) {
  needs(context, onPath('redis-server') && onPath('redis-cli'), 'redis-server and redis-cli');
}

/** A server of the test's own. It is killed before it saves, so a restart finds it empty. */
export async function redis(context, ...settings) {
  needsRedis(context);
  const [port, cwd] = [String(await freePort()), scratch()];
  const ask = async (...words) => (await execa('redis-cli', ['-p', port, ...words], { reject: false })).stdout;
  let child;
  const start = async () => {
    child = execa('redis-server', ['--port', port, '--bind', '127.0.0.1', ...settings], { cwd, reject: false });
    await eventually(() => ask('ping'));
  };
  const kill = async () => {
    child.kill('SIGKILL');
    await child;
  };
  onTestFinished(kill);
  await start();
  return { url: `redis://127.0.0.1:${port}`, port, ask, start, kill };
}

/** The command, with a way to wait for its standard error. */
export function watched(cwd, args, options = {}) {
  const child = floodlab(cwd, args, options);
  let said = '';
  child.stderr.on('data', (text) => (said += text));
  const says = async (text) => {
    await eventually(() => said.includes(text) || child.exitCode !== null);
    expect(said).toContain(text);
  };
  return { child, says };
}

/** Its temporary files go to `tmp`, which lies in the otherwise empty `home`. */
export async function worker(url, flags = [] as string[], env = {}) {
  const home = scratch();
  const started = watched(home, ['worker', '--queue', url, '--jobs', '1', ...flags], { env: { TMPDIR: home, ...env } });
  await started.says('takes runs');
  return { ...started, home };
}

export function finishedRuns(...folder) {
  const path = join(...folder, 'outcomes.jsonl');
  return existsSync(path) ? read(path).split('\n').length - 1 : 0;
}

/** What must not depend on where or in how many attempts a study ran. Only runs.csv is in the order of arrival. */
export function tablesOf(...folder) {
  const names = ['sweep.json', 'sweep.csv', 'runs.csv', 'fuzz.json', 'maxTimeStep.yaml', 'worst-globalErrorUs.yaml'];
  const found = names.filter((name) => existsSync(join(...folder, name)));
  expect(found.length).toBeGreaterThanOrEqual(3);
  const textOf = (name) =>
    name === 'runs.csv'
      ? read(...folder, name)
          .split('\n')
          .sort()
      : read(...folder, name);
  return Object.fromEntries(found.map((name) => [name, textOf(name)]));
}

export const STUDY_FILES = {
  'line.csv': 'from,to\na,b\nb,c\n',
  'heat.csv': 'when,barn\n05/07/23 23:55,20\n05/08/23 00:05,45\n',
  's.yaml':
    'topology: { file: line.csv }\nevents: [{ at: 6m, temperature: { file: heat.csv, columns: { time: when, celsius: barn }, dates: mdy }, nodes: b }, { at: 20m, kill: root }]',
};

/** A row that never gets a new root, and a fuzz that has something to shrink. */
export const STUDIES = {
  sweep: ['sweep', 's.yaml', '--vary', 'protocol.election=true,false', '--seeds', '8'],
  fuzz: ['fuzz', 'line.csv', '--set', 'protocol.election=false', '--set', 'expect.maxTimeStep=1s', '--runs', '12'],
};
