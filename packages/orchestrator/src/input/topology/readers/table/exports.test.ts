// Tables as other tools write them, and tables that could be read in two ways.
import { describe, expect, test } from 'vitest';
import { read, refusal } from '../../../../../../../test/support/topology-files.ts';

const LINE = ['gw>m', 'm>gw', 'm>n', 'n>m'];
const columnsIn = (message) => /columns=\[(.*?)\]/.exec(message)[1].split(',');

describe('NetworkX', () => {
  test.each([' ', ',', '\t', ';', ', '])('writes attributes after %j', async (delimiter) => {
    const rows = [
      ['1', '2', `{'weight': 3, 'note': "it's, # {", 'loss': np.float64(0.25), 'at': {'loss': (1, 2)}}`],
      ['2', '3', "{'loss': nan, 'delay': '2us', 'pdr': None}"],
      ['3', '4', '{}'],
    ];
    const text = rows.map((row) => `${row.join(delimiter)}\n`).join('');
    expect(await read('a.edgelist', text)).toMatchObject({
      links: ['1>2 loss=0.25', '2>1 loss=0.25', '2>3 delay=2000', '3>2 delay=2000', '3>4', '4>3'],
      ignored: ['edge attributes "weight", "note", "at"'],
      notes: [],
    });
  });

  test.each([' {}', ''])("names a grid's nodes by tuples, with %j after them", async (end) => {
    expect((await read('a.txt', `(0, 0) (0, 1)${end}\n`)).links).toEqual(['(0, 0)>(0, 1)', '(0, 1)>(0, 0)']);
  });

  test('a row with attributes is a link, whatever its names and the range', async () => {
    expect((await read('a.txt', 'x y {}\n1 2 {}\n', { range: 5 })).names).toEqual(['x', 'y', '1', '2']);
  });
});

test.each([
  ["R's write.csv", '"V1","V2"\n"gw","m"\n"m","n"\n'],
  ["R's write.csv with row numbers", '"","X1","X2"\n"1","gw","m"\n"2","m","n"\n'],
  ["R's write.table", '"from" "to" "loss"\n"1" "gw" "m" NA\n"2" "m" "n" NaN\n'],
  ["pandas's to_csv", ',0,1\n0,gw,m\n1,m,n\n'],
  ['a spreadsheet', 'Column1;Column2\ngw;m\nm;n\n'],
  ["RIOT's zep_dispatch", 'gw := 0A:0B:0C:0D:0E:0F:10:11\nm\t:=\t0a:01\ngw\tm\nm\tn\n'],
])('reads a line of three from %s', async (_, text) => {
  expect(await read('a.txt', text)).toMatchObject({ names: ['gw', 'm', 'n'], links: LINE, notes: [] });
});

test("a TOSSIM gain is a link if it is 4 dB above the receiver's noise", async () => {
  const text = 'gain 1 2 -94\ngain 2 1 -94\ngain 1 3 -101\ngain 2 3 -102\nnoise 1 -97 4\nnoise 2 -98 4\n';
  const { links, notes } = await read('a.txt', text);
  expect(links).toEqual(['1>2', '1>3']);
  expect(notes).toEqual([expect.stringContaining('leaves out 2 of the 4 gains')]);
});

test("TOSSIM's nodes are numbers, however a spreadsheet wrote them", async () => {
  const text = 'gain\t0\t1\t−70\ngain\t1.0\t0E+00\t-71\nnoise\t0\t-99\t4\n';
  expect(await read('a.txt', text)).toMatchObject({ names: ['0', '1'], links: ['0>1', '1>0'], notes: [] });
});

test.each([
  ['gw -> m\nm -> n\n', 'from,ignore,to'],
  ['gw pp m\nm pp n\n', 'from,ignore,to'],
  ['gw m good\nm n weak\n', 'from,to,ignore'],
])('%j is refused with advice that works', async (text, columns) => {
  const advised = columnsIn(await refusal('a.txt', text));
  expect(advised.join()).toBe(columns);
  expect((await read('a.txt', text, { columns: advised })).links).toEqual(LINE);
});

test('the adjacency list of a line is an edge list too', async () => {
  expect((await read('a.txt', '#save.py\n# GMT Mon Jan  1 00:00:00 2024\n# \ngw m\nm n\nn\n')).links).toEqual(LINE);
});

test.each(['1 2\n2 3\n#\n3 1\n', '1 gw\n2 gw\n#\n3 gw\n'])('a bare # in %j is a comment', async (text) => {
  expect((await read('a.txt', text)).links).toHaveLength(6);
});

describe('a first row whose names never appear again', () => {
  test.each(['Ende1,Ende2\ngw,m\n', 'here,there\ngw,m\n', '0,1\ngw,m\n', 'Topology\ngw,m\n', '0,0\n5,9\n'])(
    'is refused in %j, and the advice makes it the root, with a warning',
    async (text) => {
      const message = await refusal('a.csv', text);
      expect(message).toMatch(/^a.csv:1: .* could be a (header|title)/);
      const { names, notes } = await read('a.csv', text, { columns: columnsIn(message) });
      expect(text.startsWith(names[0])).toBe(true);
      expect(notes).toEqual([expect.stringContaining('On line 1')]);
    },
  );

  test.each(['n1,n2\nn3,n4\n', '1,2\n3,4\n', 'V1,V2\nV3,V4\n', 'gw,m,0.5\nnorth,south,1\n'])(
    'is a link with a warning in %j, where it is like the other rows',
    async (text) => {
      const { names, notes } = await read('a.csv', text);
      expect(names).toHaveLength(4);
      expect(notes).toContainEqual(expect.stringContaining('could be a header'));
    },
  );

  test('is looked for in the whole file', async () => {
    const rows = Array.from({ length: 1500 }, (_, node) => `${node},${node + 1}\n`).join('');
    expect((await read('a.csv', `gw,relay\n${rows}relay,0\n`)).notes).toEqual([]);
  });
});

describe('with a range of 5', () => {
  test.each([
    ['two columns', '0,0\n3,4\n3,10\n'],
    ["R's column numbers", '"","V1","V2"\n"1",0,0\n"2",3,4\n"3",3,10\n'],
    ['longer names for the axes', 'node location_x location_y\n0 0 0\n1 3 4\n2 3 10\n'],
    ['an altitude', 'id,x,y,Altitude (m)\n0,0,0,0\n1,3,0,4\n2,3,0,10\n'],
    ['z beside a height', 'id,x,y,z,height\n0,0,0,0,1\n1,3,0,4,90\n2,3,0,10,1\n'],
  ])('%s are positions', async (_, text) => {
    expect(await read('a.csv', text, { range: 5 })).toMatchObject({ links: ['0>1', '1>0'], notes: [] });
  });

  test("pandas's row labels are the names", async () => {
    expect((await read('a.csv', ',0,1\ngw,0,0\nm,3,4\n', { range: 5 })).links).toEqual(['gw>m', 'm>gw']);
  });

  test("a first row that may be pandas's column numbers gets a warning", async () => {
    const { notes } = await read('a.csv', '0,1\n0.5,0.5\n3.5,0.5\n', { range: 5 });
    expect(notes).toEqual([expect.stringContaining('column numbers')]);
  });

  test.each([
    'id,x,y,floor\na,0,0,1\nb,0,1,7\n',
    'id,x,y,width,height\na,0,0,30,30\nb,0,1,30,90\n',
    'id,x,y,height_cm\na,0,0,30\nb,0,1,90\n',
    'id,x,y,height\na,0,0,2 m\nb,0,1,9 m\n',
    '0,0,0\n40,0,3\n',
  ])('%j gets a warning about a third axis', async (text) => {
    const { links, notes } = await read('a.csv', text, { range: 5 });
    expect(links).toHaveLength(2);
    expect(notes).toEqual([expect.stringMatching(/third axis|"x y z"/)]);
  });

  test.each([
    ['mote east north\na 0 0\nb 3 4\n', 'name,x,y'],
    ['east,north\n0,0\n3,4\n', 'x,y'],
    ['0.5,0,0\n0.5,3,4\n', 'x,y,z'],
    ['0,0,0\n0,3,4\n', 'x,y,z'],
  ])('%j is refused with advice for positions, which works', async (text, columns) => {
    const message = await refusal('a.txt', text, { range: 5 });
    expect(message).not.toMatch(/link|from/);
    expect(columnsIn(message).join()).toBe(columns);
    expect((await read('a.txt', text, { range: 5, columns: columnsIn(message) })).links).toHaveLength(2);
  });
});

test.each([
  ['1 2.5 7\n2 4.5 9\n', 'topology.range', 'columns'],
  ['a 10 20\nb 30 40\n', 'topology.range', 'columns'],
  ['1 2 -60\n1 3 -70\n', '[from,to,ignore]', 'range'],
  ['name,x,y\na,0,0,5\n', '[name,x,y,ignore]', 'from'],
  ['name,x,y\na,0,0\na,1,1\n', 'somewhere else', 'links'],
])('the advice for %j leaves out what the rows rule out', async (text, offered, ruledOut) => {
  const message = await refusal('a.txt', text);
  expect(message).toContain(offered);
  expect(message).not.toContain(ruledOut);
});

test('topology.directed means links', async () => {
  expect((await read('a.txt', '1 2 0.75\n', { directed: true })).links).toEqual(['1>2 loss=0.25']);
});

test.each([
  ["a b {}\nb c {'loss': 0.1, 'wei", 'a.txt:2: the attributes are cut short'],
  ["a b {'loss': 3}\n", 'a.txt:1: the loss "3" is more than 1'],
  ["room 1 room 2 {'a': 1, 'b': 2}\n", 'a.txt:1: "room 1 room 2" is not two names'],
  ['gain 1 2 -60\ngain 2 1\n', 'a.txt:2: "gain 2 1" is neither "gain FROM TO dB"'],
  [',a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n', 'adjacency matrix'],
  ['a,b\n#REF!,c\n', 'a.txt:2: "#REF!" is a spreadsheet'],
  ['0 1 0\n1 0 1\n0 1 0\n', 'adjacency matrix'],
  ['#save.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n2 0 1\n0\n1\n', 'adjacency list'],
  ['#save.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n0 1\n1 {}\n1 0\n', 'adjacency list'],
  ['1 sink\n2 a\n3 b\n#\n1 2\n2 3\n', 'Trivial Graph Format'],
  ['1 1\n2 2\n#\n1 2\n', 'Trivial Graph Format'],
  ['%%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n2 1\n', 'Save the graph as GraphML'],
  ['gain 0 1 -60\ngain 1 NaN -60\n', 'a.txt:2: "NaN" is not a node number'],
  ['Room 1 Room 2\nRoom 2 Room 3\n', 'two names with spaces'],
])('refuses %j', async (text, message) => {
  expect(await refusal('a.txt', text)).toContain(message);
});
