import fc from 'fast-check';
import { expect, test } from 'vitest';
import { indexesOf, readNames, writeNames } from './names.ts';

test('reads names and ranges as people type them', () => {
  expect(readNames(' 3,12-24 , north gate,, "a,b", "open')).toEqual(['3', '12-24', 'north gate', 'a,b', '"open']);
});

test('any names come back from the box as they went in', () => {
  const name = fc.string({ unit: fc.constantFrom('a', ' ', ',', '"', '\\', '\n', '<'), minLength: 1 });
  fc.assert(
    fc.property(fc.array(name), (names) => {
      expect(readNames(writeNames(names))).toEqual(names);
    }),
    { seed: 1 },
  );
});

test("a node's own name wins over reading it as a range", () => {
  const indexes = new Map(['1', '2', '3', '1-2'].map((name, index) => [name, index]));
  expect([...indexesOf(['1-2', '2-3', 'nobody'], indexes)]).toEqual([3, 1, 2]);
});
