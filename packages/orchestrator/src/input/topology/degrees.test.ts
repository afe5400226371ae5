import { expect, test } from 'vitest';
import { soleTargetOf } from './degrees.ts';

const siteAt = (lat: number, lon: number) => ({ origin: { lat, lon }, positions: [{ x: 0, y: 0 }] });

// A degree is 111,195 m northwards, and half that eastwards at 60° north.
test.for([
  [
    [60.0003, 10.001],
    [55.6, 33.36],
  ],
  [
    [10.001, 60.0003, 2],
    [55.6, 33.36, 2],
  ],
  [
    [60, 10],
    [0, 0],
  ],
  [
    [30, 40],
    [30, 40],
  ],
  [
    [60.5, 10.25],
    [60.5, 10.25],
  ],
])('at 60° north and 10° east, a move to %j is to %j m', ([to, metres]) => {
  expect(soleTargetOf(to!, siteAt(60, 10))).toEqual(metres!.map((each) => expect.closeTo(each, 2)));
});

test('whole numbers are metres, and so is all in a topology of metres', () => {
  expect(soleTargetOf([30, 40], siteAt(30.01, 40.01))).toEqual([30, 40]);
  expect(soleTargetOf([0.001, 0.002], { positions: [{ x: 0, y: 0 }] })).toEqual([0.001, 0.002]);
});

test('degrees that fit in both orders are refused', () => {
  expect(() => soleTargetOf([0.001, 0], siteAt(0, 0))).toThrow('[0, 111.19] if the latitude is first, or [111.19, 0]');
});
