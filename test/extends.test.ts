import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadScenario, run, sweep } from '../packages/orchestrator/src/api/index.ts';
import { read, scratch } from './support/cli.ts';

/** site.yaml, and the files of the folder base/ beside it. */
function site(text, base = {}) {
  const home = scratch({ 'site.yaml': text });
  mkdirSync(join(home, 'base'));
  for (const [name, content] of Object.entries(base)) writeFileSync(join(home, 'base', name), String(content));
  return { home, path: join(home, 'site.yaml') };
}

test('maps merge, while lists and the topology are replaced, and overrides come last', async () => {
  const { path } = site(
    '$schema: x\nextends: base/b.yaml\ntopology: { ring: 4 }\nclock:\nlinks: { spike: { max: 7us } }\nevents: [{ at: 2m, kill: 2 }]',
    { 'b.yaml': 'extends: paper-testbed\nseed: 5\nevents: [{ at: 1m, kill: 1 }, { at: 3m, kill: 3 }]' },
  );
  const scenario = await loadScenario(path, { seed: 6 });
  expect(scenario).toMatchObject({
    seed: 6,
    clock: { skew: '5ppm' },
    links: { jitter: '350ns', spike: { probability: '10%', max: '7us' } },
    events: [{ at: '2m', kill: '2' }],
  });
  expect(scenario.topology).toEqual({ ring: 4 });
  expect((await loadScenario(path, { extends: 'grid' })).clock.skew).toBe('50ppm');
});

test('a name replaces a module and how it is compiled', async () => {
  const { path } = site('extends: base/b.yaml\nprotocol: { name: rmts }', {
    'b.yaml': 'topology: { line: 3 }\nprotocol: { module: none.c, c: { checks: false }, burst: 3 }',
  });
  expect((await loadScenario(path)).protocol).toMatchObject({ name: 'rmts', burst: 3 });
});

test("a base's paths are relative to it, and a run folder does not need it", async () => {
  const { home, path } = site('extends: base/b.yaml\nduration: 2m', {
    'b.yaml': 'topology: { file: net.csv }',
    'net.csv': 'from,to\na,b\nb,c\n',
  });
  const out = join(home, 'run');
  const { frames } = await run({ extends: path }, { fleet: 'inline', out });
  rmSync(join(home, 'base'), { recursive: true });
  for (const file of ['replay.yaml', 'summary.json']) {
    expect(read(out, file)).not.toMatch(/extends"?:/);
    expect(await run(join(out, file), { fleet: 'inline' })).toMatchObject({ nodes: 3, frames });
  }
});

test('a sweep can vary the base', async () => {
  const { rows } = await sweep(
    { extends: 'grid', duration: '1m', topology: { line: 2 } },
    { vary: { extends: ['paper-line', 'long-delay'] }, seeds: 1, jobs: 1, onMessage() {} },
  );
  expect(rows).toHaveLength(2);
});

test.for([
  [
    'extends: base/b.yaml\nlinks: { loss: 1% }',
    'topology: { line: 3 }\n\nlinks: { dely: 1us }',
    /b\.yaml:3: links: unknown key/,
  ],
  [
    'extends: base/b.yaml\nevents: [{ kill: 1 }]',
    'topology: { line: 3 }\nevents: [{ at: 1m, kill: 1 }]',
    /site\.yaml:2: events\[0\]\.at/,
  ],
  [
    'seed: 1\nextends: base/b.yaml',
    'extends: ../site.yaml',
    /b\.yaml:1: extends: .*itself, but .*site\.yaml extends .*b\.yaml extends .*site\.yaml$/,
  ],
  ['seed: 1\nextends: base/c.yaml', '', /site\.yaml:2: extends: .*c\.yaml is neither a file nor a shipped/],
  ['extends: paper-testbd', '', /Did you mean "paper-testbed"/],
  ['extends: [a, b]', '', /site\.yaml:1: extends: needs one shipped name/],
  ['extends: base/b.yaml', '- a', /b\.yaml is not a scenario/],
] as const)('%j over %j is refused', async ([text, base, message]) => {
  await expect(loadScenario(site(text, { 'b.yaml': base }).path)).rejects.toThrow(message);
});
