// Random DOT programs, read by Graphviz's own parser and by ours.
import { execa } from 'execa';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { needs, onPath } from '../../../../../../../test/support/cli.ts';
import { read } from '../../../../../../../test/support/topology-files.ts';

const SETTINGS = { seed: 14, numRuns: 300 };
const DUMP = String.raw`
  BEG_G { printf("G\n"); }
  N { printf("N|%s|%s\n", $.name, hasAttr($, "pos") ? aget($, "pos") : ""); }
  E { printf("E|%s|%s", $.tail.name, $.head.name);
      printf("|%s|%s\n", hasAttr($, "loss") ? aget($, "loss") : "", hasAttr($, "dir") ? aget($, "dir") : ""); }`;

const name = fc.constantFrom('a', 'b', 'c', '"a"', 'd:n', '7', '"e f"', '"e" + " f"');
const listOf = (...choices) =>
  fc.array(fc.constantFrom(...choices), { maxLength: 2 }).map((attributes) => `[${attributes.join(', ')}]`);
const LOSSES = ['loss=0.1', 'loss=0.2', 'loss="0.3"', 'loss=""'];
const DIRECTIONS = ['dir=forward', 'dir=back', 'dir=both', 'dir=none', 'dir=""'];
const nodeAttributes = listOf('pos="1,2"', 'pos="3,4"', 'pos="5,6,7"', 'pos=""', 'color=red');

function programs(strict, directed) {
  // A new key inside a subgraph makes Graphviz add a parallel edge even to a strict graph. dot.test.ts has strict keys.
  const edgeAttributes = listOf(...LOSSES, ...DIRECTIONS, ...(strict ? [] : ['key=k', 'key=l']));
  const body = (depth) => {
    const names = fc.array(name, { minLength: 1, maxLength: 2 }).map((list) => list.join(', '));
    const end = depth === 0 ? names : fc.oneof(names, subgraph(depth - 1));
    const chain = fc.array(end, { minLength: 2, maxLength: 3 }).map((ends) => ends.join(directed ? ' -> ' : ' -- '));
    const statement = fc.oneof(
      fc.tuple(chain, fc.option(edgeAttributes)),
      fc.tuple(end, fc.option(nodeAttributes)),
      fc.tuple(fc.constant('edge'), edgeAttributes),
      fc.tuple(fc.constant('node'), nodeAttributes),
    );
    return fc.array(statement, { maxLength: 5 }).map((list) => list.map((parts) => parts.join(' ')).join('; '));
  };
  const subgraph = (depth) =>
    fc
      .tuple(fc.constantFrom('', 'subgraph s', 'subgraph s', 'subgraph t'), body(depth))
      .map((parts) => `${parts.join(' { ')} }`);
  const head = `${strict ? 'strict ' : ''}${directed ? 'digraph' : 'graph'}`;
  // The last edge keeps a graph from being a list of positions.
  return body(2).map((statements) => `${head} {\n${statements}\ny ${directed ? '->' : '--'} z }\n`);
}

/**
 * What the manual says of the nodes and edges that gvpr printed. Of parallel edges the first counts. gvpr lists edges by
 * their tail, so it does not show whether a -- b or b -- a came first, and a link has the first loss of each tail.
 */
function networkOf(dump, directed) {
  const rows = dump.split('\n').map((line) => line.split('|'));
  const nodes = rows.filter(([kind]) => kind === 'N');
  const links = new Map();
  const edges = rows.filter(([kind, tail, head]) => kind === 'E' && tail !== head);
  for (const [, tail, head, loss, written] of edges) {
    const dir = written || (directed ? 'forward' : 'none');
    const ways = [dir !== 'back' && `${tail}>${head}`, dir !== 'forward' && `${head}>${tail}`];
    for (const way of ways.filter(Boolean)) links.set(way, { [tail]: loss, ...links.get(way) });
  }
  return { names: nodes.map((row) => row[1]), places: nodes.map((row) => row[2]), links };
}

test.for([
  { strict: false, directed: false },
  { strict: false, directed: true },
  { strict: true, directed: false },
  { strict: true, directed: true },
])('random graphs are read as gvpr reads them: %o', async ({ strict, directed }, context) => {
  needs(context, onPath('gvpr'), "Graphviz's gvpr");
  const texts = fc.sample(programs(strict, directed), SETTINGS);
  const dumps = (await execa('gvpr', [DUMP], { input: texts.join('') })).stdout.split(/^G$/m).slice(1);
  expect(dumps).toHaveLength(texts.length);
  for (const [index, text] of texts.entries()) {
    const expected = networkOf(dumps[index], directed);
    const { names, positions, links } = await read('a.gv', text);
    expect(names, text).toEqual(expected.names);
    const places = names.map((_, node) => Object.values(positions[node] ?? {}).join());
    expect(places, text).toEqual(expected.places);
    const found = links.map((link) => link.split(' loss='));
    expect(new Set(found.map(([way]) => way)), text).toEqual(new Set(expected.links.keys()));
    for (const [way, loss = ''] of found) expect(Object.values(expected.links.get(way)), text).toContain(loss);
  }
});
