import { expect, test } from 'vitest';
import { testMote } from '../../../../../test/support/harness.ts';
import { ForkTime } from './fork-time.ts';

/** The fork is exact, so time on it is true time. The main crystal is off by some hundred ppm. */
function onFork() {
  const mote = testMote({ skewPpm: 1000, crystal: { maxForkSkewPpm: 0 } });
  const forkTime = new ForkTime(mote.firmware);
  forkTime.start();
  return { mote, forkTime, firmware: forkTime.firmware };
}

test('ticks pass at one rate, awake and asleep', () => {
  const { mote, firmware } = onFork();
  mote.runTo(1e9);
  const lead = mote.firmware.now() - firmware.now();
  expect(Math.abs(lead)).toBeGreaterThan(100);
  firmware.setTimer(1.5e6, () => firmware.listen(false));
  mote.runTo(3e9);
  // At 25 °C a fork is at most 0.0436 × 5² = 1.1 ppm slow.
  expect(Math.abs(firmware.now() - 3e6)).toBeLessThan(3 * 1.1 + 1);
});

test('a timer fires within a tick of its time', () => {
  const { mote, firmware } = onFork();
  const lateBy = [];
  for (const at of [10, 12_000.4, 5e6]) firmware.setTimer(at, () => lateBy.push(firmware.now() - at));
  firmware.setTimer(4e6, () => lateBy.push(Infinity)).cancel();
  mote.runTo(6e9);
  expect(lateBy.map((ticks) => Math.abs(ticks) < 1)).toEqual([true, true, true]);
});

test('a stamp is converted as of its own moment, and not of when it is handled', () => {
  const { mote, forkTime, firmware } = onFork();
  const protocol = forkTime.wrap({ receive() {}, time: (at) => at, root: 0, synced: true, hop: 0 });
  mote.runTo(1e9);
  const [stamp, then] = [mote.firmware.now(), firmware.now()];
  mote.runTo(1.02e9);
  expect(protocol.time(stamp)).toBeCloseTo(then, 0);
});
