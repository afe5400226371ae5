import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bitErrorRate, fromDecibels, survival } from './bit-errors.ts';
import { Outages } from './outages.ts';
import { PhysicalLink } from './physical-link.ts';
import { PhysicalMedium } from './physical-medium.ts';

const RADIO = { powerDbm: 0, noiseDbm: -100, ccaDbm: -81, floorDbm: -110, fadingDb: 0, fadingEveryNs: 10e9 };
const IDEAL = { delayNs: 0, jitterNs: 0, distribution: 'normal', loss: 0, spikeProbability: 0, spikeMaxNs: 0 } as const;
const linkAt = (from, dbm, more = {}) => ({ ...IDEAL, from, attenuationDb: -dbm, ...more });
/** 44 bytes are 1.6 ms on the air, which is 400 bits. */
const frameAt = (sender, startNs, number = 0) => ({
  sender,
  number,
  sfdNs: startNs + 160_000,
  frame: new Uint8Array(44),
});

/** Senders 1, 2, ... arrive with these powers. */
function mediumWith(...powersDbm) {
  const medium = new PhysicalMedium(1, 0, RADIO);
  medium.setLinks(
    0,
    powersDbm.map((dbm, index) => linkAt(index + 1, dbm)),
  );
  return medium;
}

function fatesOf(medium, frames) {
  for (const frame of frames) medium.admit(frame);
  return Array.from({ length: medium.arrivals.length }, () => medium.takeNext());
}

// From the tests of ns-3's lr-wpan module, which cut them off after these digits.
test.for([
  [5, 7.38e-14, 1e-16],
  [2, 5.13e-7, 1e-9],
  [-1, 0.00114, 1e-5],
  [-4, 0.0391, 1e-4],
  [-7, 0.175, 1e-3],
])('the bit error rate at %d dB is %d', ([db, published, lastDigit]) => {
  expect(bitErrorRate(fromDecibels(db))).toBeGreaterThanOrEqual(published);
  expect(bitErrorRate(fromDecibels(db))).toBeLessThan(published + lastDigit);
});

test('twenty bytes arrive 99% of the time at 0.40 dB', () => {
  expect(survival(fromDecibels(0.4), 20 * 32_000)).toBeCloseTo(0.99, 3);
});

test.for([
  ['a stronger frame that comes first is captured', [-60, -70], ['received', 'collided']],
  ['a stronger one that comes second spoils both', [-70, -60], ['collided', 'collided']],
  ['one too weak to lock on to does not hold the receiver', [-106, -60], ['lost', 'received']],
  ['one that is locked on to does, though it cannot be decoded', [-104, -60], ['lost', 'collided']],
] as const)('%s', ([, powers, fates]) => {
  expect(fatesOf(mediumWith(...powers), [frameAt(1, 1e6), frameAt(2, 1.5e6)])).toEqual(fates);
});

test('interferers add up, and spoil only the bits that they overlap', () => {
  // Two at 2.01 dB under the frame make an SINR of −1 dB, for 200 bits: (1 − 0.001149)^200.
  const medium = mediumWith(-60, -62.01, -62.01);
  const firsts = Array.from({ length: 4000 }, (_, number) => {
    const atNs = 1e7 * (number + 1);
    medium.forgetBefore(atNs);
    return fatesOf(medium, [frameAt(1, atNs, number), frameAt(2, atNs + 8e5), frameAt(3, atNs + 8e5)])[0];
  });
  expect(firsts.filter((fate) => fate === 'received').length / firsts.length).toBeCloseTo(0.795, 1.5);
});

test.for([
  [[-80], true],
  [[-83], false],
  [[-83, -83], true],
])('frames at %j dBm make the channel busy: %s', ([powers, busy]) => {
  const medium = mediumWith(...powers);
  for (const index of powers.keys()) medium.admit(frameAt(index + 1, 1e6));
  expect(medium.isBusy(1.5e6, 1.628e6)).toBe(busy);
});

test.for([
  [64_000, true],
  [32_000, false],
] as const)('a frame 4 dB over the threshold that fills %i ns of an assessment makes it busy: %s', ([spanNs, busy]) => {
  // The power is averaged over 128 µs: half of that costs 3 dB, and a quarter 6 dB.
  const medium = mediumWith(-77);
  medium.admit(frameAt(1, 1_128_000 - spanNs));
  expect(medium.isBusy(1e6, 1_128_000)).toBe(busy);
});

test("a link's own loss applies however strong its signal is", () => {
  const medium = new PhysicalMedium(1, 0, RADIO);
  medium.setLinks(0, [linkAt(1, -40, { loss: 1 })]);
  expect(fatesOf(medium, [frameAt(1, 1e6)])).toEqual(['lost']);
});

test('a frame on a weak link interferes, and is no arrival', () => {
  const medium = new PhysicalMedium(1, 0, RADIO);
  medium.setLinks(0, [linkAt(1, -99), ...[2, 3, 4, 5, 6, 7, 8].map((from) => linkAt(from, -106, { weak: true }))]);
  const frames = [1, 2, 3, 4, 5, 6, 7, 8].map((sender) => frameAt(sender, 1e6 + sender));
  expect(fatesOf(medium, frames)).toEqual(['collided']);
});

test('a jammer drowns frames and fills the channel while it lasts', () => {
  const medium = mediumWith(-70);
  medium.jam({ atNs: 5e6, untilNs: 9e6, powerDbm: -60 });
  const frames = [1e6, 4e6, 6e6, 9e6].map((atNs) => frameAt(1, atNs));
  expect(fatesOf(medium, frames)).toEqual(['received', 'lost', 'lost', 'received']);
  expect([medium.isBusy(8e6, 8.128e6), medium.isBusy(11e6, 11.128e6)]).toEqual([true, false]);
});

test('a node hears nothing while it sends', () => {
  const medium = mediumWith(-60);
  medium.sending(frameAt(0, 2e6));
  expect(fatesOf(medium, [frameAt(1, 1e6)])).toEqual(['collided']);
});

test.for([
  [192_000, 'collided'],
  [191_999, 'received'],
] as const)('a receiver that wakes %i ns before a weak frame leaves a later, stronger one %s', ([leadNs, fate]) => {
  const medium = mediumWith(-90, -60);
  medium.listen(false, 0);
  medium.listen(true, 1e6 - leadNs);
  expect(fatesOf(medium, [frameAt(1, 1e6), frameAt(2, 1.5e6)])[1]).toBe(fate);
});

test('fates depend neither on the order in which frames are handed over nor on when old ones are forgotten', () => {
  const gaps = fc.array(fc.tuple(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 15 })), {
    minLength: 300,
    maxLength: 400,
  });
  const property = fc.property(gaps, (steps) => {
    let atNs = 0;
    const frames = steps.map(([sender, gap], number) => frameAt(sender, (atNs += gap * 1e5), number));
    const [eager, lazy] = [0, 1].map(() => new PhysicalMedium(1, 0, RADIO));
    const links = [linkAt(1, -70), linkAt(2, -95), linkAt(3, -103, { weak: true }), linkAt(4, -104, { weak: true })];
    for (const medium of [eager, lazy]) medium.setLinks(0, links);
    const fates: string[] = [];
    for (const frame of frames) {
      const nowNs = frame.sfdNs - 160_000;
      while (eager.arrivals[0]?.dueNs <= nowNs) fates.push(eager.takeNext());
      eager.forgetBefore(nowNs);
      eager.admit(frame);
    }
    expect([...fates, ...fatesOf(eager, [])]).toEqual(fatesOf(lazy, frames.toReversed()));
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test('fading has the deviation asked for, holds for its interval, and is the same both ways', () => {
  const radio = { ...RADIO, fadingDb: 4 };
  const [forth, back] = [new PhysicalLink(linkAt(1, -70), radio, 1, 2), new PhysicalLink(linkAt(2, -70), radio, 1, 1)];
  const series = (link) =>
    Array.from({ length: 20_000 }, (_, step) => 10 * Math.log10(link.powerAt(step * 2.5e9)) + 70);
  const fades = series(forth);
  expect(series(back)).toEqual(fades);
  expect(Math.abs(new Set(fades).size - 5000)).toBeLessThanOrEqual(1);
  expect(fades.reduce((sum, db) => sum + db) / fades.length).toBeCloseTo(0, 0.5);
  expect(Math.sqrt(fades.reduce((sum, db) => sum + db ** 2, 0) / fades.length)).toBeCloseTo(4, 0.5);
});

test.for([0.1, 0.7])('outages take a share of %d of the time, and their lengths are exponential', (share) => {
  const outages = new Outages(share, 10e9, 1, 2, 3);
  const lengthsS: number[] = [];
  let [steps, down] = [0, 0];
  for (let runS = 0; lengthsS.length < 2000; steps++) {
    if (outages.covers(steps * 0.2e9)) [runS, down] = [runS + 0.2, down + 1];
    else if (runS > 0) {
      lengthsS.push(runS);
      runS = 0;
    }
  }
  expect(down / steps).toBeCloseTo(share, 1.5);
  expect(lengthsS.reduce((sum, each) => sum + each) / lengthsS.length / 10).toBeCloseTo(1, 0.7);
  expect(lengthsS.filter((each) => each > 20).length / lengthsS.length).toBeCloseTo(Math.exp(-2), 1.2);
});
