import { expect, test } from 'vitest';
import { read, refusal } from '../../../../../../../test/support/topology-files.ts';

test.each([
  ['graph { 007 -- "Küche 2" }', ['007>Küche 2', 'Küche 2>007']],
  ['STRICT DiGraph "a b" { 1e3 -> no -> -1.50; }', ['1e3>no', 'no>-1.50']],
  ['digraph { {a b} -> {c; d} }', ['a>c', 'a>d', 'b>c', 'b>d']],
  ['digraph { a, b -> c }', ['a>c', 'b>c']],
  ['digraph { subgraph s { a -> b } -> c }', ['a>b', 'a>c', 'b>c']],
  ['digraph { subgraph s { a } x -> subgraph s { b } }', ['x>a', 'x>b']],
  ['digraph { a:n -> b:port:s }', ['a>b']],
  ['digraph { "a" + "b" -> "say \\"c\\\nd\\"" -> <e> }', ['ab>say "cd"', 'say "cd">e']],
  ['# 1 "x"\n/* a -> z */ digraph { // a -> y\n a -> b [label=<<b>}</b>>] }', ['a>b']],
  ['digraph { a -> b [dir=both]; c -> d [dir=back] }', ['a>b', 'b>a', 'd>c']],
  ['graph { a -- b [dir=forward] }', ['a>b']],
  ['digraph { a -> b [PDR=0.9][delay="3.3 µs"; color=red] }', ['a>b loss=0.1 delay=3300']],
  ['digraph { a->b; edge [loss=10%]; { edge [loss=0.2] b->c } c->d }', ['a>b', 'b>c loss=0.2', 'c>d loss=0.1']],
  ['digraph { edge [loss=0.5]; a -> b [pdr=0.9] }', ['a>b loss=0.1']],
  ['digraph { edge [dir=both, loss=0.1]; a -> b [dir="", loss=""] }', ['a>b']],
  ['digraph { a -> b [loss=0.1, pdr=""]; b -> c [loss=NaN] }', ['a>b loss=0.1', 'b>c']],
  ['digraph { subgraph p { subgraph s { a } } c -> subgraph s { b } }', ['c>b']],
  ['digraph { subgraph s { a } edge [loss=0.1]; subgraph s { b -> c } }', ['b>c loss=0.1']],
  ['strict digraph { a -> b; edge [delay="1us"]; a -> b [loss=0.2] }', ['a>b loss=0.2']],
  ['strict digraph { a -> b [key=k]; a -> b [key=k, loss=0.2]; a -> b [key=l, loss=0.3] }', ['a>b loss=0.2']],
  ['graph { a -- b [loss=0.1]; b -- a [loss=0.2] }', ['a>b loss=0.1', 'b>a loss=0.1']],
])('reads %j', async (text, links) => {
  expect((await read('a.txt', text)).links).toEqual(links);
});

test('lists what it left out', async () => {
  const { ignored } = await read('a.gv', 'graph {\nrankdir=LR\na [label=A]\na -- a\na -- b [len=2]\nb -- a\n}');
  expect(ignored).toEqual([
    '1 self-link (line 4)',
    '1 repeated link (line 6)',
    'graph attribute "rankdir"',
    'node attribute "label"',
    'edge attribute "len"',
  ]);
});

test('links by range where there are positions and no edges', async () => {
  const text = 'graph { a [pos="0,0!"]; b [pos="3,4"]; c [pos="9,9"] }';
  expect((await read('a.dot', text, { range: 5 })).links).toEqual(['a>b', 'b>a']);
});

test('a default position goes to the nodes that are made after it', async () => {
  const { positions } = await read('a.dot', 'graph { a; node [pos="1,2"]; a -- b; c [pos=""] }');
  expect(positions).toEqual([undefined, { x: 1, y: 2 }, undefined]);
});

test('warns of a z that is not part of pos', async () => {
  const { notes } = await read('a.dot', 'graph { a [pos="0,0", z=5]; b [pos="0,1"] }', { range: 2 });
  expect(notes).toEqual([expect.stringMatching(/"z" is ignored.*pos="x,y,z"/)]);
});

test.each([
  ['graph {\na -- b', 'cut short'],
  ['graph {\n{ a -- b }\n', 'a.dot:3: the file is cut short'],
  ['graph {\na -> b }', 'a.dot:2: a graph joins nodes with --'],
  ['graph {\nn-1 -- b }', 'a.dot:2: "n-1" would be two nodes'],
  ['graph {\n"a -- b\n}', 'a.dot:2: the quote that begins here is never closed'],
  ['graph {\n\na -- b [delay=5] }', 'a.dot:3: the delay "5" needs a unit'],
  ['graph { a }\ngraph { b }', 'a.dot:2: the graph has ended'],
  ['graph { }', 'has no nodes'],
  [`graph ${'{'.repeat(5000)}}`, 'nested deeper'],
])('refuses malformed DOT (%#)', async (text, message) => {
  expect(await refusal('a.dot', text)).toContain(message);
});

test('refuses groups that multiply past the limit', async () => {
  const group = `{${Array.from({ length: 2000 }, (_, node) => node).join(' ')}}`;
  expect(await refusal('a.dot', `graph { ${group} -- ${group} }`)).toContain('limit of 1,000,000');
});
