import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { SaxesParser } from 'saxes';
import { expect, test } from 'vitest';
import { writeJunit } from '../packages/orchestrator/src/results/junit.ts';
import { eventually, floodlab, read, scratch } from './support/cli.ts';

const SMALL = ['--set', 'topology.line=3', '--set', 'duration=10m', '--junit', 'ci/j.xml', '--out', 'out'];
const RUN = ['run', '--fleet', 'inline', ...SMALL];

/** The cases of a file, as a strict parser reads them. */
function casesIn(folder) {
  const [parser, cases] = [new SaxesParser(), []];
  parser.on('opentag', ({ name, attributes }) => {
    if (name === 'testcase') cases.push({ ...attributes, text: '' });
    else if (name === 'failure' || name === 'error') cases.at(-1)[name] = attributes.message;
  });
  parser.on('cdata', (text) => (cases.at(-1).text += text));
  parser.write(read(folder, 'ci/j.xml')).close();
  return cases;
}

const FIGURE = /^Mean global error: [\d.]+ µs$/m;

const verdicts = (folder) => casesIn(folder).map(({ name, failure, error }) => [name, failure ?? error ?? 'passed']);

test('names and details stay text', async () => {
  const folder = scratch();
  const text = `<a b="c">&amp;'é😀]]>]]><testcase/>]]>`;
  const cases = [
    { name: text, failure: text, details: [text, text] },
    { name: 'a\0\x1b', error: text, details: [text] },
    { name: 'fine', details: [text] },
  ];
  await writeJunit(join(folder, 'ci/j.xml'), [{ name: text, cases }]);
  expect(casesIn(folder)).toEqual([
    { classname: text, name: text, failure: text, text: `${text}\n${text}` },
    { classname: text, name: 'a\\x00\\x1b', error: text, text },
    { classname: text, name: 'fine', text },
  ]);
});

test('a run has a case for each expectation', async () => {
  const folder = scratch();
  expect((await floodlab(folder, [...RUN, '--set', 'expect={maxGlobalError: 1ms, roots: 2}'])).exitCode).toBe(1);
  expect(verdicts(folder)).toEqual([
    ['runs to its end', 'passed'],
    ['maxGlobalError', 'passed'],
    ['roots', 'roots: 1, expected 2'],
  ]);
  expect(casesIn(folder)[0].text).toMatch(FIGURE);
});

test('a run that breaks is an error, with or without expectations', async () => {
  const folder = scratch({ 'p.mjs': 'export default () => { throw new Error("on purpose"); };' });
  expect((await floodlab(folder, [...RUN, '--set', 'protocol.module=p.mjs'])).exitCode).toBe(3);
  const reason = expect.stringContaining('on purpose');
  expect(casesIn(folder)).toMatchObject([{ error: reason, text: reason }]);
  await floodlab(folder, ['sweep', ...SMALL, '--set', 'protocol.module=p.mjs', '--seeds', '1', '--out', 'sweep']);
  expect(casesIn(folder)).toMatchObject([{ error: reason, text: reason }]);
});

test('a sweep has a case for each run', async () => {
  const folder = scratch();
  await floodlab(folder, ['sweep', ...SMALL, '--vary', 'expect.roots=1,2', '--seeds', '2']);
  const missed = 'roots: 1, expected 2';
  expect(verdicts(folder).map((each) => each.join(': '))).toEqual(
    ['passed', missed].flatMap((verdict) => [`seed 1: ${verdict}`, `seed 2: ${verdict}`]),
  );
  expect(casesIn(folder)[0].text).toMatch(FIGURE);
  expect(casesIn(folder)[3]).toMatchObject({
    classname: 'paper-line: expect.roots=2',
    text: expect.stringMatching(/floodlab run .* --set expect.roots=2 --seed 2$/),
  });
});

test.for([
  { args: RUN, signal: 'SIGINT', reason: /cut short/ },
  { args: ['sweep', ...SMALL], signal: 'SIGINT', reason: /not run/ },
  { args: ['sweep', ...SMALL], signal: 'SIGKILL', reason: /killed/ },
])('a $args.0 that gets $signal leaves only errors', async ({ args, signal, reason }) => {
  const folder = scratch();
  const long = ['--set', 'duration=30d', '--set', 'topology.line=100', '--set', 'expect.roots=1'];
  const child = floodlab(folder, [...args, ...long]);
  await eventually(() => existsSync(join(folder, 'ci/j.xml')));
  child.kill(signal);
  await child;
  expect(casesIn(folder).length).toBeGreaterThan(0);
  for (const { error } of casesIn(folder)) expect(error).toMatch(reason);
});

test.for([
  ['mine.yaml', 'holds something other than JUnit XML'],
  ['.', 'not a plain file'],
  ['mine.yaml/j.xml', 'cannot be written'],
])('refuses --junit %s before it starts', async ([path, message]) => {
  const folder = scratch({ 'mine.yaml': 'seed: 1' });
  const { exitCode, stderr } = await floodlab(folder, [...RUN, '--junit', path]);
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect([readdirSync(folder), read(folder, 'mine.yaml')]).toEqual([['mine.yaml'], 'seed: 1']);
});

test('what was not judged is an error with its reason, in a run and in a sweep', async () => {
  // From 6m on no node hears another, so four of the five minutes after warm-up have no error.
  const deaf = ['--set', 'events=[{at: 6m, links: {loss: 100%}}]', '--set', 'expect.maxGlobalError=1ms'];
  const unjudged = { error: expect.stringContaining('not judged'), text: expect.stringContaining('not judged') };
  const folder = scratch();
  expect((await floodlab(folder, [...RUN, ...deaf])).exitCode).toBe(1);
  expect(casesIn(folder)[1]).toMatchObject(unjudged);

  const sweep = ['sweep', ...SMALL, ...deaf, '--seeds', '2', '--vary', 'expect.roots=3,1', '--out', 'sweep'];
  const { exitCode, stdout } = await floodlab(folder, sweep);
  expect(exitCode).toBe(1);
  const failed = { failure: expect.stringContaining('roots: 3, expected 1') };
  expect(casesIn(folder)).toMatchObject([unjudged, unjudged, failed, failed]);
  expect(stdout).toMatch(/\? {2}3 .*\n {2}✗ {2}1 /);
  expect(stdout).toMatch(/2 of 2 not judged\n {2}\? not judged: maxGlobalError/);
  const { rows } = JSON.parse(read(folder, 'sweep/sweep.json'));
  expect(rows).toMatchObject([
    { met: false, runs: { unmet: 2, unjudged: 2 } },
    { met: false, runs: { unmet: 2, unjudged: 0 } },
  ]);
  const [header, first] = read(folder, 'sweep/runs.csv')
    .split('\n')
    .map((line) => line.split(','));
  expect(first[header.indexOf('unjudged')]).toBe('maxGlobalError');
});
