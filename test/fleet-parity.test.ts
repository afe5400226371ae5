// A user's protocol behaves alike on every fleet, and has no way to true time or to another node.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { floodlab, read, scratch } from './support/cli.ts';

const IDLE = 'root: 0, hop: 0, synced: true, time: (t) => t, receive() {}';

async function onFleet(fleet, code, scenario = {}, files = {}) {
  const whole = {
    topology: { line: 3 },
    duration: '2m',
    measure: { warmup: 0 },
    protocol: { module: 'p.mjs' },
    ...scenario,
  };
  const folder = scratch({ 'p.mjs': code, 's.json': JSON.stringify(whole), ...files });
  const { exitCode, stdout, stderr } = await floodlab(folder, [
    'run',
    's.json',
    '--json',
    '--fleet',
    fleet,
    '--out',
    'out',
  ]);
  const summary = stdout ? { ...JSON.parse(String(stdout)), host: null, startedAt: null, scenario: null } : undefined;
  const file = (name) => (summary ? read(folder, 'out', name) : '');
  return {
    exitCode,
    stderr: String(stderr).replaceAll(folder, ''),
    summary,
    probes: file('probes.csv'),
    errors: file('errors.csv'),
  };
}

async function onBoth(...args: [code: string, scenario?: object, files?: object]) {
  const [inline, processes] = await Promise.all([onFleet('inline', ...args), onFleet('process', ...args)]);
  expect(processes).toEqual(inline);
  return inline;
}

const odd = fc.constantFrom(
  ...'undefined null NaN Infinity -1 -0 0 1 2 1.5 2**31 2**32+1 "1" true [] {} 1n fw.address'.split(' '),
);
const oddProtocols = fc
  .record({
    state: fc.record({ root: odd, hop: odd, parent: odd, delay: odd, synced: odd }),
    topic: odd,
    mute: fc.constantFrom('0', '-5', 'NaN', '0.5', '3e6', 'Infinity'),
    wait: fc.constantFrom('-1e9', '0', '0.25', '7e6', '1e15'),
    time: fc.constantFrom('t', 'fw.now()', 't + sum / 7', '-t', 't + Object.keys(fw.settings).length'),
    onPayload: fc.constantFrom(
      'p[0]++',
      'new Uint8Array(p.buffer).fill(9)',
      'sum += p.buffer.byteLength + p.byteOffset',
    ),
    also: fc.constantFrom('', 'fw.settings.period++', 'console.log(sum, p)', 'fw.log("\\ud800")', 'shared.count++'),
    length: fc.constantFrom(1, 2, 115),
  })
  .map(
    ({ state, topic, mute, wait, time, onPayload, also, length }) => `import { shared } from './shared.mjs';
    export default (fw) => {
      let [sum, left] = [0, 20];
      const body = new Uint8Array(${length});
      const send = () => left-- > 0 && fw.send({ payload: () => body.fill(sum), topic: ${topic} });
      fw.setTimer(40e6, () => { send(); fw.mute(${mute}); });
      return {
        ${Object.entries(state)
          .map(([key, value]) => `${key}: ${value}`)
          .join(', ')},
        get leastAnswer() { sum++; return 0; },
        time: (t) => ${time} + sum + fw.settings.period + shared.count,
        receive(p) { sum += p[0]; ${onPayload}; ${also}; fw.setTimer(fw.now() + ${wait}, send); },
      };
    };`,
  );

test('odd but legal protocols give the same files inline and as processes', async () => {
  const scenario = {
    topology: { star: 3 },
    events: [
      { at: '45s', pause: 1, for: '7s' },
      { at: '60s', kill: 2 },
      { at: '61s', restart: 2 },
    ],
  };
  const files = { 'shared.mjs': 'export const shared = { count: 0 };' };
  const agree = async (code) => {
    expect((await onBoth(code, scenario, files)).exitCode).toBe(0);
  };
  await fc.assert(fc.asyncProperty(oddProtocols, agree), { seed: 1, numRuns: 16, endOnFailure: true });
});

test('a hop that is no count is an empty cell', async () => {
  const { probes } = await onBoth(`export default (fw) => ({ ${IDLE}, hop: [-1, 1.5, 2][fw.address] });`);
  expect(
    probes
      .trimEnd()
      .split('\n')
      .slice(-3)
      .map((row) => row.split(',')[3]),
  ).toEqual(['', '', '2']);
});

test('CommonJS variables are not shared either', async () => {
  const code = `import counter from './c.cjs'; export default () => { console.log(counter()); return { ${IDLE} }; };`;
  const { stderr } = await onBoth(code, {}, { 'c.cjs': 'let count = 0; module.exports = () => ++count;' });
  expect(stderr.match(/\] \d/g)).toEqual(['] 1', '] 1', '] 1']);
});

test('the console shows with node and time, also in a crowd that imports node:process', async () => {
  const code = `import 'node:process'; console.info('loaded');
    export default (fw) => { fw.setTimer(5e6, () => console.error('at %d', fw.now())); return { ${IDLE} }; };`;
  const { stderr, exitCode } = await onBoth(code, { topology: { star: 6 }, clock: { skew: 0, wander: 0, boot: 0 } });
  const lines = (time, text) => [0, 1, 2, 3, 4, 5].map((node) => `[${time} s, node ${node}] ${text}`);
  expect([exitCode, ...stderr.split('\n')]).toEqual([
    0,
    ...lines('0.000000', 'loaded'),
    ...lines('5.000000', 'at 5000000'),
  ]);
});

test.for([
  ['throw new Error("on purpose")', 'on purpose'],
  ['process.exit(0)', 'called process.exit()'],
])('%s keeps the rows and the log up to that moment', async ([act, message]) => {
  const code = `export default (fw) => { if (fw.address === 1) fw.setTimer(95e6, () => { console.log('last'); ${act}; }); return { ${IDLE} }; };`;
  const { exitCode, stderr, summary } = await onBoth(code, { clock: { boot: 0 } });
  expect([exitCode, summary.measuredS]).toEqual([3, 90]);
  expect(stderr).toContain('node 1] last\nTo see why, run: floodlab explain out\nerror: node "1" crashed: ');
  expect(stderr).toContain(message);
});

test('an endless loop ends the run with its node, and keeps the rows', async () => {
  const code = `export default (fw) => { if (fw.address === 1) fw.setTimer(95e6, () => { for (;;); }); return { ${IDLE} }; };`;
  for (const run of await Promise.all(
    ['inline', 'process'].map((fleet) => onFleet(fleet, code, { clock: { boot: 0 } })),
  )) {
    expect(run).toMatchObject({
      exitCode: 3,
      stderr: expect.stringMatching(/node "1" .*hung/),
      summary: { measuredS: 90 },
    });
  }
});

test.for([
  ['time: () => ++calls * 10e6', 'one answer for one argument'],
  ['time: (t) => (fw.setTimer(t, () => {}), t)', 'firmware.setTimer() was called from time()'],
])('%s is refused', async ([member, message]) => {
  const run = await onFleet('inline', `export default (fw) => { let calls = 0; return { ${IDLE}, ${member} }; };`);
  expect(run).toMatchObject({ exitCode: 3, stderr: expect.stringContaining(message) });
});

test.for([
  'time(t) { calls += t !== last; last = t; return calls * 10e6; }',
  'get synced() { return ++calls; }, time: () => calls * 10e6',
])('counting readings tells nothing of true time: %s', async (member) => {
  const code = `export default () => { let calls = 0, last; return { root: 0, receive() {}, ${member.includes('synced') ? '' : 'synced: true,'} ${member} }; };`;
  expect((await onFleet('inline', code, { clock: { boot: 0 } })).summary.globalErrorUs.max).toBeGreaterThan(1e6);
});
