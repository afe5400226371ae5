import { expect, test } from 'vitest';
import { read, refusal } from '../../../../../../test/support/topology-files.ts';

const node = (number, x, z, site = 'lille') => ({ uid: 'ab', network_address: `m3-${number}`, site, x, y: '1.0', z });
const ITEMS = [node(1, '0', '0'), node(2, 3, 4), node(3, '3', '9.5'), node(4, ' ', null)];

test.each([
  ['a list', JSON.stringify(ITEMS)],
  ["FIT IoT-LAB's items", JSON.stringify({ items: ITEMS }, null, 4)],
])('links the nodes of %s by range, in three dimensions', async (_, text) => {
  expect(await read('nodes.txt', text, { range: 5 })).toMatchObject({
    names: ['m3-1', 'm3-2', 'm3-3', 'm3-4'],
    links: ['m3-1>m3-2', 'm3-2>m3-1'],
    notes: [expect.stringContaining('no position, and so no links: m3-4')],
  });
});

test.each([
  [[node(1, 0, 0), node(2, 0, 0, 'paris')], 'the sites lille, paris each have coordinates of their own'],
  [[node(1, 0, 0), node(1, 1, 0)], 'item 2: an earlier item is called "m3-1" too'],
  [[node(1, 'left', 0)], 'item 1: "left" is not a number'],
  [[{ source: 1, target: 2 }], 'no item of the list has x and y'],
  [{ nodes: [{ id: 1, x: 0, y: 0 }], links: [] }, 'JSON with links is not read'],
  [[[1, 2]], 'is a list of nodes'],
])('refuses %j', async (value, message) => {
  expect(await refusal('a.json', JSON.stringify(value), { range: 5 })).toContain(message);
});

test('refuses a list that is cut', async () => {
  expect(await refusal('a.json', JSON.stringify(ITEMS).slice(0, -9))).toContain('cut short');
});
