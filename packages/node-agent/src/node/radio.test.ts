import { expect, test } from 'vitest';
import { LinkMedium } from '../medium/link-medium.ts';
import type { MoteSetup } from './messages.ts';
import { Radio } from './radio.ts';

const radioOf = (incarnation) => new Radio({ address: 1, incarnation } as MoteSetup, new LinkMedium(1, 1, false));

test('frame numbers go on rising after a restart, since they key the draws and name frames in grants', () => {
  const numbersOf = (radio) => [0, 1e7].map((atNs) => radio.transmit({ payload: () => [] }, atNs, 0).number);
  expect([0, 1].flatMap((incarnation) => numbersOf(radioOf(incarnation)))).toEqual([0, 1, 2 ** 32, 2 ** 32 + 1]);
});

test('with the receiver off, the radio is still on while the MAC has a frame', () => {
  const { power } = radioOf(0);
  power.listen(false, 0);
  power.update(1e6, true, true);
  power.update(4e6, true, false);
  expect(power.onNs(9e6)).toBe(3e6);
});
