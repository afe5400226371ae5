// With no flag, `explain` starts from what failed.
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { CLI, floodlab, read, scratch } from './support/cli.ts';
import { ask, saved } from './support/explain.ts';
import { needsClang, protocolInC } from './support/toolchain.ts';

const line = { topology: { line: 6 }, duration: '12m' };
const INLINE = ['--fleet', 'inline'];

const withModule = (source) => ({ ...line, protocol: { module: join(scratch({ 'p.mjs': source }), 'p.mjs') } });

describe('a step in the warm-up', () => {
  const events = [
    { at: '1s', partition: ['3-5'] },
    { at: '3m', heal: 'all' },
  ];
  const merger = { ...line, clock: { boot: '10s' }, events };

  test('is explained if it fails the run', async () => {
    const { origin, atS, errorUs, failure, text } = await ask(
      await saved({ ...merger, expect: { maxTimeStep: '25us' } }),
    );
    expect(failure.expectation).toBe('maxTimeStep');
    expect(origin).toMatchObject({ node: '0', cause: 'root-change' });
    // The first round after the heal brings it.
    expect(atS).toBeGreaterThan(180);
    expect(atS).toBeLessThanOrEqual(215);
    expect(errorUs).toBeGreaterThan(1e6);
    expect(text).toContain('had never shared a time');
  });

  test('wins over the noise after it, though nothing is expected', async () => {
    const { errorUs, failure } = await ask(await saved(merger));
    expect(Math.abs(errorUs)).toBeGreaterThan(1e6);
    expect(failure).toBeUndefined();
  });
});

test('the step of a root that nobody hears is explained, though it makes no error', async () => {
  const events = [
    { at: '135s', links: { loss: '100%' } },
    { at: '318s', stepReference: '-1h' },
  ];
  const { origin } = await ask(await saved({ ...line, protocol: { externalClock: true }, events }));
  expect(origin).toMatchObject({ node: '0', cause: 'reference-step' });
});

describe('an expectation', () => {
  const deaf = { links: { loss: '100%', overrides: [{ between: [0, 1], loss: '0%' }] } };
  const slowLink = { links: { overrides: [{ from: 2, to: 3, delay: '900us' }] } };
  const briefHeat = { at: '9m', temperature: 60, nodes: 5 };

  test.each([
    ['maxLocalError', '10us', slowLink, '3', 'asymmetry'],
    ['meanGlobalError', '10us', { ...slowLink, events: [briefHeat] }, '3', 'asymmetry'],
    ['maxGlobalError', '10us', { events: [briefHeat] }, '5', 'temperature'],
    ['convergedWithin', 5, slowLink, '3', 'asymmetry'],
    ['failoverWithin', 1, { events: [{ at: '8m', kill: 'root' }] }, '1', 'root-change'],
    ['roots', 1, deaf, '2', 'missed-rounds'],
    ['roots', 1, { ...slowLink, events: [{ at: '8m', partition: '4-5' }] }, '4', 'missed-rounds'],
    ['syncedFraction', '99%', { ...deaf, protocol: { election: false } }, '2', 'missed-rounds'],
  ])('%s: %s is traced to its cause', async (name, limit, more, node, cause) => {
    const { origin, failure } = await ask(await saved({ ...line, ...more, expect: { [name]: limit } }));
    expect(failure.expectation).toBe(name);
    expect(origin).toMatchObject({ node, cause });
  });

  test('on failover is traced to the slower of two', async () => {
    const events = [
      { at: '6m', kill: 0 },
      { at: '12m', kill: 1 },
      // Its successor is away, so the second election takes longer.
      { at: '12m', pause: '2-5', for: '2m' },
    ];
    const folder = await saved({ ...line, duration: '20m', events, expect: { failoverWithin: 0.1 } });
    const [first, second] = JSON.parse(read(folder, 'summary.json')).failovers;
    expect(second.waitedPeriods).toBeGreaterThan(first.waitedPeriods);
    expect((await ask(folder)).atS).toBe(second.atS);
  });

  test('that was not judged is traced to the nodes that were left out', async () => {
    const { origin, text } = await ask(await saved({ ...line, ...deaf, expect: { maxGlobalError: '10us' } }));
    expect(origin).toMatchObject({ node: '2', cause: 'missed-rounds' });
    expect(text).toMatch(/^Not judged: maxGlobalError/);
  });

  test('that heavy loss left unjudged is not put down to the protocol', async () => {
    const scenario = { ...line, duration: '25m', links: { loss: '93%' }, expect: { invariants: true } };
    expect((await ask(await saved(scenario))).origin.cause).toBe('missed-rounds');
  });

  test('on true time is traced to a step that the nodes had yet to follow', async () => {
    const more = { protocol: { externalClock: true }, events: [{ at: '495s', stepReference: '5ms' }] };
    const { origin, errorUs } = await ask(await saved({ ...line, ...more, expect: { maxTrueTimeError: '50us' } }));
    expect(origin).toEqual({ node: '0', atS: 495, cause: 'reference-step' });
    expect(errorUs).toBeCloseTo(-5000, -2);
  });

  test('that noise alone exceeds is put down to noise', async () => {
    const { origin, text } = await ask(await saved({ ...line, expect: { maxGlobalError: '500ns' } }));
    expect(origin.cause).toBe('noise');
    expect(text).toMatch(/^Failed: maxGlobalError/);
  });

  test.each([
    [{ duration: '2m', measure: { warmup: '5m' }, expect: { maxGlobalError: '10us' } }, 'ended within its warm-up'],
    [{ events: [{ at: '1m', kill: '0-5' }], expect: { maxGlobalError: '10us' } }, 'Too few nodes were up'],
    [{ expect: { failoverWithin: 4 } }, 'No root was lost'],
    [{ expect: { maxDutyCycle: '1%' } }, 'used the most power'],
  ])('with no error behind it says so: %j', async (more, words) => {
    const { origin, errorUs, text } = await ask(await saved({ ...line, ...more }));
    expect([origin.cause, errorUs]).toEqual(['unknown', null]);
    expect(text).toContain(words);
  });

  test('is left aside if a node is asked about', async () => {
    const { node, failure } = await ask(await saved({ ...line, ...slowLink, expect: { maxLocalError: '10us' } }), '1');
    expect([node, failure]).toEqual(['1', undefined]);
  });
});

test('a broken invariant is explained, though none is expected', async () => {
  const twoRoots = `export default ({ address }) =>
    ({ root: address < 3 ? 0 : 5, synced: true, time: (at) => at, receive() {} });`;
  const { origin, failure, text } = await ask(await saved({ ...withModule(twoRoots), duration: '20m' }));
  expect(failure.expectation).toBeNull();
  expect(origin.cause).toBe('unknown');
  expect(text).toContain('The first broken invariant is');
});

test('a root that nobody replaces is blamed, and not a pause before its death', async () => {
  const events = [
    { at: '350s', pause: 3, for: '2m' },
    { at: '400s', kill: 0 },
  ];
  const module = `import inner from './inner.mjs';
    export default (firmware, toolkit) => {
      const protocol = inner(firmware, toolkit);
      return {
        root: 0,
        time: (at) => protocol.time(at),
        receive: (...frame) => protocol.receive(...frame),
        get synced() { return protocol.synced; },
      };
    };`;
  const home = scratch({ 'mine.mjs': module, 'inner.mjs': read('examples/own-protocol.mjs') });
  const scenario = { ...line, duration: '25m', protocol: { module: join(home, 'mine.mjs') }, events };
  const { origin, text } = await ask(await saved({ ...scenario, expect: { invariants: true } }));
  expect(origin).toEqual({ node: '0', atS: 400, cause: 'root-change' });
  expect(text).toContain('no node had yet taken over');
});

describe('a crash', () => {
  async function crashed(home, module) {
    const args = ['run', 'paper-line', '--set', 'topology.line=3', '--set', `protocol.module=${module}`];
    const { exitCode, stdout } = await floodlab(home, [...args, ...INLINE, '--out', 'run']);
    expect(exitCode).toBe(3);
    expect(stdout).toContain('To see why, run: floodlab explain run');
    const { origin, steps } = JSON.parse((await floodlab(home, ['explain', 'run', '--json'])).stdout);
    return { origin, text: steps[0].text };
  }

  test('in C is named with its file and line', async (context) => {
    needsClang(context);
    const code = protocolInC({ top: 'void f(int n) { fl_log("", INT32_MAX + n); }', act: 'f(id + 1);' });
    const { origin, text } = await crashed(scratch({ 'p.c': code }), 'p.c');
    expect(origin).toMatchObject({ node: '1', cause: 'crash' });
    expect(text).toContain('signed overflow in f (p.c:2)');
  });

  test('before the first reading is named too', async () => {
    const { origin, text } = await crashed(scratch({ 'p.mjs': 'export default () => {\n  null.x;\n};' }), 'p.mjs');
    expect(origin.cause).toBe('crash');
    expect(text).toContain('p.mjs:2');
  });
});

describe('the command that a run prints', () => {
  const short = ['run', 'paper-line', '--set', 'topology.line=3', '--set', 'duration=7m', ...INLINE];
  const run = (limit, ...flags) => [...short, '--set', `expect.maxGlobalError=${limit}`, ...flags];

  test.each(["it's $HOME; a run", '-dash'])('works in a shell for the folder %s', async (folder) => {
    const home = scratch();
    const { exitCode, stdout } = await floodlab(home, run('1ns', `--out=${folder}`));
    expect(exitCode).toBe(1);
    const [, command] = /^To see why, run: (.*)$/m.exec(stdout);
    const shell = await execa('sh', ['-c', `floodlab() { "$NODE" "$CLI" "$@"; }; ${command}`], {
      cwd: home,
      env: { NODE: process.execPath, CLI },
    });
    expect(shell.stdout).toMatch(/^Failed: maxGlobalError/);
  });

  test('stays out of the JSON, and is not printed for a run that passes', async () => {
    const [failed, passed] = await Promise.all([
      floodlab(scratch(), run('1ns', '--json')),
      floodlab(scratch(), run('1s')),
    ]);
    expect(JSON.parse(failed.stdout).complete).toBe(true);
    expect(failed.stderr).toContain('floodlab explain runs/');
    expect(passed.exitCode).toBe(0);
    expect(passed.stdout + passed.stderr).not.toContain('explain');
  });
});
