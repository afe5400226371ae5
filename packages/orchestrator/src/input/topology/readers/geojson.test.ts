import { expect, test } from 'vitest';
import { read, refusal, save } from '../../../../../../test/support/topology-files.ts';
import { load } from '../../../scenario/files/load.ts';

const point = (coordinates, properties = {}, more = {}) => ({
  type: 'Feature',
  properties,
  geometry: { type: 'Point', coordinates },
  ...more,
});
const collection = (features, more = {}) => JSON.stringify({ type: 'FeatureCollection', ...more, features });
const RANGE = { range: 40 };
// 0.0003° are 33.36 m northwards. At 60° north, 0.001° are 111.19 m × cos 60° = 55.60 m eastwards.
const SITE = [point([10, 60], { name: 'a' }), point([10, 60.0003], { name: 'b' }), point([10.001, 60], { name: 'c' })];

test.for(['site.geojson', 'site.txt', 'site.json'])('%s has the longitude first', async (name) => {
  const { plan } = await load(save(name, collection(SITE)), [{ key: 'topology.range', value: '40', written: '' }]);
  const { positions, links } = plan.network;
  expect(positions.map((each) => [each!.x.toFixed(2), each!.y.toFixed(2)].join())).toEqual([
    '0.00,0.00',
    '0.00,33.36',
    '55.60,0.00',
  ]);
  expect(links.map(({ from, to }) => `${from}>${to}`).sort()).toEqual(['0>1', '1>0']);
});

test.for([
  [collection([point([10, 60], { fid: 1, id: 7, Name: 'a' })]), ['a']],
  [collection([point([10, 60], { name: null, label: 'a' })]), ['a']],
  [collection([point([10, 60], {}, { id: 7 })]), ['7']],
  [collection([point([10, 60], { url: 'http://x/#y' }), point([10, 60.1])]), ['0', '1']],
  ['{"type":"MultiPoint","coordinates":[[10,60],[10,60.1]]}', ['0', '1']],
  ['{"type":"Feature","id":"a","geometry":{"type":"MultiPoint","coordinates":[[10,60],[10,60.1]]}}', ['a-1', 'a-2']],
] as const)('the nodes of %s are %j', async ([text, names]) => {
  expect((await read('site', text, RANGE)).names).toEqual(names);
});

test('says what it leaves out, and which nodes lack a height', async () => {
  const fence = { type: 'Feature', properties: null, geometry: { type: 'Polygon', coordinates: [] } };
  const text = collection([fence, point([10, 60, 500]), point([10, 60.0003]), { type: 'Feature', geometry: null }]);
  expect(await read('site.geojson', text, RANGE)).toMatchObject({
    links: [],
    ignored: ['1 Polygon', '1 unlocated feature'],
    notes: [expect.stringMatching(/no height.* put at 0: "?1/)],
  });
});

test.for([
  [collection([point([37.4, -122.1])]), 'feature 1: the latitude -122.1 is beyond the poles'],
  [collection(SITE, { crs: { properties: { name: 'urn:ogc:def:crs:EPSG::25833' } } }), 'Export the layer in WGS 84'],
  [collection([...SITE, point([10, 61], { name: 'a' })]), 'feature 4: an earlier point is called "a" too'],
  [collection([...SITE, point([10, 61])]), 'feature 4: it has no "name"'],
  [collection([point([null, 60])]), 'is not a longitude and a latitude'],
  [collection([null]), 'feature 1: expected a geometry'],
  [collection([]), 'has no points'],
  [collection(SITE).slice(0, -9), 'cut short'],
])('refuses %s', async ([text, message]) => {
  expect(await refusal('site.geojson', text, RANGE)).toContain(message);
});
