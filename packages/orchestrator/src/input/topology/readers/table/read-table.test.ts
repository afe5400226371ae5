import { describe, expect, test } from 'vitest';
import { read, refusal } from '../../../../../../../test/support/topology-files.ts';

describe('one edge list, as people save it', () => {
  const links = [
    '007>1e3 loss=0.1 delay=3300',
    '1e3>007 loss=0.1 delay=3300',
    '1e3>Küche 2 loss=0.25 delay=1250',
    'Küche 2>1e3 loss=0.25 delay=1250',
  ];
  test.each([
    ['commas', 'from,to,loss,delay\n007,1e3,0.1,3.3us\n1e3,Küche 2,25%,1250ns\n'],
    ['semicolons and decimal commas', 'from;to;loss;delay_us\n007;1e3;0,1;3,3\n1e3;Küche 2;0,25;1,250'],
    ['quoted decimal commas', 'from,to,loss,delay\n007,1e3,"0,1","3,3 µs"\n1e3,Küche 2,"0,25","1,25 μs"\n'],
    ['tabs', 'Source\tTarget\tPDR\tLatency [ms]\n007\t1e3\t0.9\t0.0033\n1e3\tKüche 2\t0.75\t0.00125\n'],
    ['tabs that line up', 'from\t\tto\tloss\tdelay\n007\t\t1e3\t.1\t3.3us\n1e3\tKüche 2\t\t.25\t1.25us\n'],
    ['spaces', 'src  dst  loss (%)  delay (µs)\n007  1e3  10  3,3\n1e3 "Küche 2"\t25 % 1.25 us\n'],
    ['capitals', 'FROM,TO,LOSSPCT,DELAYUS\n007,1e3,10,3.3\n1e3,Küche 2,25,1.25\n'],
    ['stray spaces', ' from , to , loss , delay \n 007 ,1e3, 0.1 ,3.3us \n1e3, "Küche 2" , 0.25,1.25us\n'],
    ['empty rows', '\n,,,\nfrom,to,loss,delay,\n\n007,1e3,.1,3.3us,\n,,,\n1e3,Küche 2,.25,1.25us,\n\n'],
    ['an empty first column', ',from,to,loss,delay\n,007,1e3,.1,3.3us\n,1e3,Küche 2,.25,1.25us\n'],
    ['comments', '# "site\nfrom,to,loss,delay\n007,1e3,.1,3.3us # a, b\n// c\n1e3,Küche 2,.25,1.25us\n'],
    ['a title', 'Links from hall to yard, 2024\n\nfrom;to;loss;delay\n007;1e3;10%;3,3us\n1e3;Küche 2;25%;1,25us\n'],
    ["Excel's sep line", 'sep=;\nfrom;to;loss;delay\n007;1e3;10%;3,3us\n1e3;Küche 2;25%;1,25us\n'],
    ['the header as a comment', '# from to loss delay\n007,1e3,0.1,3.3us\n1e3,Küche 2,0.25,1.25us\n'],
    ['no header', '007,1e3,0.9,3.3us\n1e3,Küche 2,0.75,1.25us\n'],
    ['other columns', 'id,delay,note,dst,src,loss\n1,3.3us,"a,\nb",1e3,007,.1\n2,1.25us,,Küche 2,1e3,.25\n'],
    ['ends under any name', 'A,B,loss,delay\n007,1e3,.1,3.3us\n1e3,Küche 2,.25,1.25us\n'],
    ['two files joined', 'from,to,loss,delay\n007,1e3,.1,3.3us\nfrom,to,loss,delay\n1e3,Küche 2,.25,1.25us\n'],
  ])('%s', async (_, text) => {
    expect(await read('site.csv', text)).toMatchObject({ names: ['007', '1e3', 'Küche 2'], links });
  });
});

describe('direction', () => {
  test('a list with both directions is one-way, and says so', async () => {
    const { links, notes } = await read('a.txt', 'a b\nb a\nb c\n');
    expect(links).toEqual(['a>b', 'b>a', 'b>c']);
    expect(notes).toEqual([expect.stringMatching(/Line 2 .* 1 link one-way.*topology.directed=false/)]);
  });

  test('topology.directed decides instead', async () => {
    expect((await read('a.txt', 'a b\nb a\nb c\n', { directed: false })).links).toEqual(['a>b', 'b>a', 'b>c', 'c>b']);
    expect((await read('a.txt', 'a b\nb c\n', { directed: true })).links).toEqual(['a>b', 'b>c']);
  });

  test('a fourth column is the way back, and 0 is no link', async () => {
    const { links, ignored } = await read('a.txt', 'a\tb 0.9 0.5\nb c 1 0\nc d\n');
    expect(links).toEqual(['a>b loss=0.1', 'b>a loss=0.5', 'b>c loss=0', 'c>d', 'd>c']);
    expect(ignored).toEqual(['1 link with no delivery']);
  });

  test("Gephi's Type column decides for each row", async () => {
    const { links } = await read('a.csv', 'Source,Target,Type\na,b,Directed\nb,c,Undirected\n');
    expect(links).toEqual(['a>b', 'b>c', 'c>b']);
  });
});

test('lists what it left out', async () => {
  const text = 'Site A\nfrom,to,rssi\n# old\na,b,-70\na,b,-71\nb,b,0\nc\n';
  expect(await read('a.csv', text, { range: 5, channel: 11 })).toMatchObject({
    names: ['a', 'b', 'c'],
    links: ['a>b', 'b>a'],
    columns: ['from', 'to', 'ignored'],
    ignored: [
      '1 comment (line 3)',
      '1 title row (line 1)',
      '1 repeated link (line 5)',
      '1 self-link (line 6)',
      'column "rssi"',
      'topology.range, which does not apply to this file',
      'topology.channel, which does not apply to this file',
    ],
  });
});

test.each([
  ['node1,node2\nnode2,node3\n', ['node1', 'node2', 'node3']],
  ['node1,node2\n', ['node1', 'node2']],
  ['node1,node2\na,b\n', ['a', 'b']],
  ['x y\ny z\n', ['x', 'y', 'z']],
  ['a,b\nc,d\n', ['a', 'b', 'c', 'd']],
  ['# FromNodeId\tToNodeId\n0\t1\n', ['0', '1']],
  ['0 1 {}\n1 2 {}\n', ['0', '1', '2']],
  ['Room #1,Room #2\n', ['Room #1', 'Room #2']],
  ['Room 1.2\tHall, east\nHall, east\tno\n', ['Room 1.2', 'Hall, east', 'no']],
  ['Site plan\na,b\nb,c\nKüche 2\n', ['a', 'b', 'c', 'Küche 2']],
  ['a b\nb c\nlonely', ['a', 'b', 'c', 'lonely']],
  ['a,Küche 2\nKu\u0308che\u00a02,b\n', ['a', 'Küche 2', 'b']],
  ['__proto__,constructor\n', ['__proto__', 'constructor']],
])('tells names from headers, titles and comments in %j', async (text, names) => {
  expect((await read('a.csv', text)).names).toEqual(names);
});

describe('positions', () => {
  test.each([
    ['no header', 'a 0 0\nb 1.5 2\nc 1.5 4.501\n'],
    ['decimal commas among spaces', 'a 0 0\nb 1,5 2\nc 1,5 4,501\n'],
    ['a header in another order', 'Y (m);X (m);Node ID\n0;0;a\n2;1,5;b\n4,501;1,5;c\n'],
    ['typeset minus signs', 'a 0 0\nb −1.5 −2\nc −1.5 −4.501\n'],
    ['a height', 'Raum,x,y,z\na,0,0,0\nb,1.5,0,2\nc,1.5,0,4.501\n'],
  ])('links nodes that are at most the range apart, with %s', async (_, text) => {
    expect(await read('a.txt', text, { range: 2.5 })).toMatchObject({ names: ['a', 'b', 'c'], links: ['a>b', 'b>a'] });
  });

  test('rows without names are numbered', async () => {
    expect((await read('a.csv', 'x,y\n0,0\n1,0\n', { range: 1 })).links).toEqual(['0>1', '1>0']);
  });

  test('degrees become metres', async () => {
    // A thousandth of a degree is 111.19 m northward, and half of that eastward at 60° north.
    const { positions } = await read('a.csv', 'id,lat,lon\na,60,10\nb,60.001,10.001\n', { range: 200 });
    expect(positions[1]).toEqual({ x: expect.closeTo(55.6, 1), y: expect.closeTo(111.2, 1) });
  });
});

describe('what is ambiguous is refused with its line, and the advice works', () => {
  test.each([
    ['# x\n1 2 0.5\n', 'a.txt:2:', 'from,to,pdr', '1>2 loss=0.5'],
    ['from,to,delay\n\na,b,5\n', 'a.txt:3: the delay "5" needs a unit', 'from,to,delay_us', 'a>b delay=5000'],
    ['from,to,delays\na,b,1\n', 'a.txt:2: the delay "1" needs a unit', 'from,to,delay_us', 'a>b delay=1000'],
    ['from,to,loss\na,b,10\n', 'a.txt:2: the loss "10" is more than 1', 'from,to,loss_percent', 'a>b loss=0.1'],
    ['Anfang;Ende;Güte\na;b;0,9\n', 'a.txt:1:', 'from,to,pdr', 'a>b loss=0.1'],
    ['gateway relay\n1 2\n', 'a.txt:1: "gateway relay" could be a header', 'from,to', 'gateway>relay'],
  ])('%j', async (text, start, columns, link) => {
    const message = await refusal('a.txt', text);
    expect(message).toContain(start);
    expect(message).toContain(`topology.columns=[${columns}]`);
    expect((await read('a.txt', text, { columns: columns.split(',') })).links).toContain(link);
  });
});

test.each([
  ['', 'a.csv is empty'],
  ['# nothing\n', 'has no rows'],
  ['from,to\n', 'has no links'],
  ['name,x,y\na,0,0\n', 'topology.range'],
  ['name,x,y\na,0,0\nb,1\n', 'a.csv:3: "b" lacks a coordinate'],
  ['name,x,y\na,0,0\na,1,1\n', 'a.csv:3: an earlier row puts "a" somewhere else'],
  ['name,x,y\na,1,1\nTotal,1,1\n', 'a.csv:3: "Total" looks like a sum'],
  ['name,x (m),y (cm)\na,0,0\n', 'a.csv:1: the coordinates are in m and cm'],
  ['name;x;y\na;0,5;1.250\n', 'a.csv:2: "1.250" has a point'],
  ['name\tx\ty\na\t0.5\t1,250\n', 'a.csv:2: "1,250" could mean'],
  ['a,b,0.9\na,b,0.8\n', 'a.csv:2: an earlier row gives the link from "a" to "b" other values'],
  ['from,to,loss\na,b,0,1\n', 'a.csv:2: the row has 4 cells for 3 columns'],
  ['from,to,loss,pdr\na,b,0.1,0.5\n', 'a.csv:2: a loss of 0.1 and a delivery ratio of 0.5 contradict'],
  ['from,to,delay\na,b,2s\n', 'a.csv:2: the delay 2s is above the limit'],
  ['from,to,loss\na,,0.1\n', 'a.csv:2: the link lacks a name'],
  ['from,to,pdr,prr\na,b,1,1\n', 'a.csv:1: "pdr" and "prr" both mean pdr'],
  ['from to packet loss\na b 0.1\n', 'a.csv:1: the header has more words'],
  ['a,b\nb,c\nc d\n', 'a.csv:3: "c d" could be one name or a link'],
  ['a,b\nb,c #new\n', 'a.csv:2: "#new" could be a comment'],
  ['a,b\n"b,c\nc,d\n', 'a.csv:2: a quote is not closed'],
  ['a,"b\nc"\n', 'a.csv:1: the name "b\\x0ac" holds a line break'],
  ['from,to,loss\na,b,0.1\nb,c', 'a.csv:3: the file seems cut short'],
  ['n10 n11\nn11 n12\nn1', 'a.csv:3: the file seems cut short'],
  ['graph [\n node [ id 1 ]\n]\n', 'this is not an edge list'],
])('refuses %j', async (text, message) => {
  expect(await refusal('a.csv', text)).toContain(message);
});

test('lists a missing value, and warns of names from another code page', async () => {
  const { ignored, notes } = await read('a.csv', Buffer.from('from,to,loss\n\xca\xf3\xf5\xed\xff,b,NA\n', 'latin1'));
  expect(ignored).toEqual(['1 missing value (line 2)']);
  expect(notes).toEqual([expect.stringContaining('save the file as UTF-8')]);
});

test.each(['GATEWAY', 'gateway.', 'gate way', 'ｇａｔｅｗａｙ'])('warns that %s is not gateway', async (slip) => {
  const { names, notes } = await read('a.csv', `from,to\ngateway,a\n${slip},b\na,b\n`);
  expect(names).toEqual(['gateway', 'a', slip, 'b']);
  expect(notes).toEqual([expect.stringContaining(`"gateway" and "${slip}" are taken as two nodes`)]);
});

test('suggests the column that was meant', async () => {
  expect(await refusal('a.csv', 'a,b,1\n', { columns: ['from', 'to', 'dealay'] })).toContain('Did you mean "delay"?');
});

test('refuses input past the limits', async () => {
  const star = Array.from({ length: 30_000 }, (_, leaf) => `hub ${leaf}\n`).join('');
  expect(await refusal('a.txt', star)).toBe('a.txt:30000: there are more nodes than the limit of 30,000');
  expect(await refusal('a.txt', 'a b\n'.repeat(1_000_001))).toContain('limit of 1,000,000 lines');
  expect(await refusal('a.txt', `a b\n${','.repeat(70_000)}`)).toContain('a.txt:2: the line is longer');
});
