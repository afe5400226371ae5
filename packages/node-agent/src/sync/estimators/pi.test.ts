import { expect, test } from 'vitest';
import { PiController } from './pi.ts';

/** The skews in ppm after each error. With a period of a second, the greatest gain is 1 ppm a tick. */
function skews(errors) {
  const clock = { skew: 0 };
  const controller = new PiController(clock, 1e6, 1e-3);
  return errors.map((error) => {
    const skew = controller.update(0, 0, error);
    clock.skew = skew ?? 0;
    return skew && Number((skew * 1e6).toFixed(9));
  });
}

test('takes the first error for offset and the second for skew', () => {
  expect(skews([3, 50])).toEqual([undefined, 50]);
});

test('lowers its gain when the error changes sign, and raises it when it does not', () => {
  // 30 / (30 + 10) makes the gain 0.75, and 10 / (10 + 10) then 0.375. 10 / (10 − 5) doubles it.
  expect(skews([0, 30, -10, 10, 5])).toEqual([undefined, 30, 22.5, 26.25, 30]);
});

test('keeps its gain between a thousandth of the greatest and the greatest', () => {
  expect(skews([0, 10, 9]).at(-1)).toBe(19);
  const [before, after] = skews([0, ...Array.from({ length: 41 }, (_, n) => (-1) ** n)]).slice(-2);
  expect(after - before).toBeCloseTo(0.001, 8);
});

test('starts again on an error of more than 200 ppm of a period', () => {
  expect(skews([0, 199])).toEqual([undefined, 199]);
  expect(skews([0, 30, -10, 201, 40])).toEqual([undefined, 30, 22.5, undefined, 40]);
});
