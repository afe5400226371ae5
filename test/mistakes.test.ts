import { join } from 'node:path';
import { expect, test } from 'vitest';
import { load } from '../packages/orchestrator/src/scenario/files/load.ts';
import { floodlab, scratch } from './support/cli.ts';

const LINE = 'topology: { line: 3 }';

async function mistakesOf(lines) {
  const path = join(scratch({ 's.yaml': lines.join('\n') }), 's.yaml');
  const message = await load(path, [], { allMistakes: true }).then(
    () => '',
    (error) => error.message,
  );
  return message.replaceAll(`${path}:`, '').split('\n');
}

test('check lists mistakes of every kind, by line', async () => {
  const lines = [
    LINE,
    'root: 7',
    'links: { dely: 3us, colour: red }',
    'seed: x',
    'protocol: { forward: [50ms, 10ms] }',
    'expect: { batteryLife: 2y }',
    'events:',
    '  - { at: 1m, kil: 1 }',
    '  - { at: 2m, kill: 9 }',
    '  - { at: 3m, kill: 2 }',
    '  - { at: 4m, kill: 8 }',
    '  - { at: 2h, kill: 1 }',
  ];
  const { exitCode, stderr } = await floodlab(scratch({ 's.yaml': lines.join('\n') }), ['check', 's.yaml']);
  expect(exitCode).toBe(2);
  expect(String(stderr).split('\n')).toEqual(
    [
      'error: the scenario has 10 mistakes:',
      's.yaml:2: root: there is no node "7"',
      's.yaml:3: links: unknown key "colour". The keys here are delay, jitter',
      's.yaml:3: links: unknown key "dely". The nearest valid key is "delay"',
      's.yaml:4: seed: "x" is not a number',
      's.yaml:5: protocol.forward: the shorter wait',
      's.yaml:6: expect.batteryLife:',
      's.yaml:8: events[0]: unknown key "kil"',
      's.yaml:9: events[1].kill: there is no node "9"',
      's.yaml:11: events[3].kill: there is no node "8"',
      's.yaml:12: events[4]: 2h is not before the end',
    ].map((start) => expect.stringContaining(start)),
  );
});

test.for([
  [LINE, 'duration: 3', 'events: [{ at: 2h, kill: 1 }]'],
  [LINE, 'durration: 3h', 'events: [{ at: 2h, kill: 1 }]'],
  [LINE, 'events: [{ at: 1, kill: 1 }, { at: 2m, restart: 1 }]'],
  [LINE, 'radio: { model: physcal, power: 0dBm }', 'events: [{ at: 1m, noise: -80dBm }]'],
  [LINE, 'battery: { capacity: 5 }', 'expect: { batteryLife: 2y }'],
  [LINE, 'battery: { capasity: 5Ah }'],
  [LINE, 'protocol: { period: 5 }', 'measure: { warmup: 4 periods }'],
  [LINE, 'protocol: { modul: a.ts, params: { gain: 1 } }'],
  ['topolgy: { line: 3 }', 'root: 7'],
  ['mobility: { fiel: a.csv }'],
])('one mistake does not make others appear: %j', async (lines) => {
  expect(await mistakesOf(lines)).toEqual([expect.stringMatching(/^\d+: /)]);
});

test.for(['{ at: 1, kill: 1 }', '{ at: 1m, kill: 9 }'])('the list is bounded for many of %s', async (event) => {
  const [title, ...shown] = await mistakesOf([LINE, 'events:', ...Array(500).fill(`  - ${event}`)]);
  expect(title).toContain('more than 20 mistakes');
  expect(shown.map((line) => parseInt(line))).toEqual(Array.from({ length: 20 }, (_, index) => index + 3));
});
