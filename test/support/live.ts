import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { eventually, floodlab, scratch } from './cli.ts';

/** Starts a live run of the scenario, with its results in `out`, and waits until it takes events. */
export async function liveRun(scenario, ...flags) {
  const folder = scratch({ 'scenario.json': JSON.stringify(scenario) });
  const child = floodlab(folder, ['run', 'scenario.json', '--live', '--json', '--out', 'out', ...flags]);
  let said = '';
  child.stderr.on('data', (chunk) => (said += chunk));
  const url = new URL(await eventually(() => /Live page: (\S+)\n/.exec(said)?.[1]));
  const token = url.searchParams.get('token');

  // Not fetch, which will not send a Host of the caller's choice.
  const call = (path, { body, headers = { Authorization: `Bearer ${token}` }, ...options } = {}) =>
    new Promise((resolve, reject) => {
      const method = body === undefined ? 'GET' : 'POST';
      request({ host: url.hostname, port: url.port, path, method, headers, agent: false, ...options }, (response) => {
        resolve(text(response).then((answer) => ({ status: response.statusCode, ...JSON.parse(answer) })));
      })
        .on('error', reject)
        .end(typeof body === 'object' ? JSON.stringify(body) : body);
    });
  const until = (holds) => eventually(() => call('/api/state').then((state) => holds(state) && state));
  await until(({ started }) => started);
  // An object, since the child is a promise of its own end.
  return { folder, child, url, token, call, until };
}
