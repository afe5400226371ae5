// Tables that can be read in two ways.
import { expect, test } from 'vitest';
import { read, refusal } from '../../../../../../../test/support/topology-files.ts';

test.for([
  '3 2\n1 2\n2 3\n',
  '3 2\n0 1\n1 2\n',
  '# with an isolated node\n4,2\n1,2\n2,4\n',
  '3 2\n1 2 0.9\n2 3 0.8\n',
  '3 2\n1 2\n2 1\n2 3\n3 2\n',
])('a count line is no link: %j', async (text) => {
  expect(await refusal('net.txt', text)).toMatch(/could be a link, or a count of the 3 nodes.*Put # before a count/);
});

test('a first link that cannot be a count is read, and so is one under named columns', async () => {
  expect(await read('net.txt', '3 2\n2 1\n3 4\n')).toMatchObject({ names: ['3', '2', '1', '4'], notes: [] });
  const { links, notes } = await read('net.txt', '3 2\n1 2\n1 3\n', { columns: ['from', 'to'] });
  expect([links.length, notes]).toEqual([6, [expect.stringContaining('It is taken as a link')]]);
});

test('a count alone on the first line gets a warning', async () => {
  expect((await read('net.txt', '3\n1 2\n2 3\n')).notes).toEqual([expect.stringContaining('put # before a count')]);
});

test.for(['1 2 5\n2 3 7\n3 4 1\n', '0 0 0\n1 5 2\n2 4 1\n'])('whole numbers with a range: %j', async (text) => {
  expect((await read('net.txt', text, { range: 10 })).notes).toEqual([
    expect.stringMatching(/taken for names.*\[x,y,z\].*\[from,to,ignore\]/),
  ]);
  expect((await read('net.txt', `name x y\n${text}`, { range: 10 })).notes).toEqual([]);
});

test('numbered nodes that lack a coordinate get a warning', async () => {
  const { notes } = await read('site.csv', '1,21.5,\n2,24.5,\n3,19.5,\n', { range: 6 });
  expect(notes).toEqual([expect.stringContaining('a coordinate is missing')]);
});

test.for([
  ['X,Y,name\n13.405,52.52,a\n13.405,52.525,b\n', 'name x lon and y lat'],
  ['a 37.42 -122.08\nb 37.421 -122.081\n', 'name x lat and y lon'],
  ['name,x,y\na,0.1,0.9\nb,0.8,0.2\n', undefined],
  ['name,x,y\na,13.4,52.5\nb,15.4,52.5\n', undefined],
  ['name,x_km,y_km\na,13.405,52.52\nb,13.405,52.525\n', undefined],
  ['name,lon,lat\na,13.405,52.52\nb,13.405,52.525\n', undefined],
])('degrees under x and y: %j', async ([text, advice]) => {
  for (const options of [{ byDistance: true }, { range: 40 }]) {
    expect((await read('site.csv', text, options)).notes).toEqual(advice ? [expect.stringContaining(advice)] : []);
  }
});
