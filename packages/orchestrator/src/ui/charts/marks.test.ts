import fc from 'fast-check';
import { expect, test } from 'vitest';
import { placeMarks } from './marks.ts';

const index = (moments) => placeMarks(moments, (atS) => atS, 1000);

test('a label crosses neither another label nor a line, and stays in the drawing', () => {
  const moment = fc.record({
    atS: fc.integer({ min: 60, max: 980 }),
    kind: fc.constantFrom('fault', 'root'),
    text: fc.string({ maxLength: 50, size: 'max' }),
  });
  const property = fc.property(fc.array(moment, { maxLength: 30, size: 'max' }), (moments) => {
    const labelled = index(moments.sort((a, b) => a.atS - b.atS)).filter(({ label }) => label);
    expect(labelled.length > 0).toBe(moments.length > 0);
    for (const { label } of labelled) {
      const crosses = (other) =>
        other.label.lane === label.lane
          ? other.label.left < label.right && other.label.right > label.left
          : other.label.lane > label.lane && other.x > label.left && other.x < label.right;
      expect(labelled.filter((other) => other.label !== label && crosses(other))).toEqual([]);
      expect(label.left >= 0 && label.right <= 1000).toBe(true);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('a burst of root changes is one mark with its count, and leaves the fault its own', () => {
  const burst = Array.from({ length: 60 }, (_, node) => ({
    atS: 305 + node / 100,
    kind: 'root',
    text: `${node} leads`,
  }));
  const marks = index([{ atS: 300, kind: 'fault', text: 'kill 0' }, ...burst, { ...burst.at(-1), count: 5 }]);
  expect(marks.map(({ x, label }) => [x, label.text])).toEqual([
    [300, 'kill 0'],
    [305, '65 root changes'],
  ]);
});

test('a fault keeps its label in a crowd of root changes', () => {
  const changes = [0, 10, 20].map((atS) => ({ atS, kind: 'root', text: 'a node with a long name leads' }));
  const marks = placeMarks([...changes, { atS: 30, kind: 'fault', text: 'kill 0' }], (atS) => atS, 1000);
  expect(marks.map(({ label }) => label !== undefined)).toEqual([true, true, false, true]);
});
