import { expect, test } from 'vitest';
import { combinations, parseAxes } from './axes.ts';

const values = (text) => parseAxes([text])[0].values.map(({ value }) => value);

test('splits at commas, but not inside brackets or quotes', () => {
  expect(values('links.loss=0%, 10%')).toEqual(['0%', '10%']);
  expect(values('events=[],[{at: 1m, kill: [a, b]}]')).toEqual([[], [{ at: '1m', kill: ['a', 'b'] }]]);
  expect(values(`root="a,b",o'clock,it's,['],']`)).toEqual(['a,b', "o'clock", "it's", ['],']]);
});

test('the last key changes fastest', () => {
  const rows = combinations(parseAxes(['a=1,2', 'b=x,y']));
  expect(rows.map((row) => row.map(({ text }) => text).join(''))).toEqual(['1x', '1y', '2x', '2y']);
});

test.for([
  [['links.loss'], 'expected KEY=A,B,C'],
  [['links.loss=1%,,2%'], 'a value is empty'],
  [['protocol.forward=[1ms,2ms'], '--vary protocol.forward=[1ms,2ms'],
  [['seed=1,2'], 'use --seeds'],
  [['links.loss=1%', 'links.loss=2%'], '--vary links.loss would overwrite --vary links.loss'],
  [['links.loss=1%', 'links={delay: 1us}'], '--vary links would overwrite --vary links.loss'],
])('refuses %j', ([texts, message]) => {
  expect(() => parseAxes(texts)).toThrow(message);
});
