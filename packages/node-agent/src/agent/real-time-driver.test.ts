import { expect, onTestFinished, test, vi } from 'vitest';
import { createMote } from '../node/create-mote.ts';
import { RealTimeDriver } from './real-time-driver.ts';

const setup = {
  address: 0,
  seed: 1,
  incarnation: 1,
  bootNs: 2e9,
  crystal: { maxSkewPpm: 0, wanderPpm: 0, ramps: [] },
  radio: { csma: 'off', sharedAir: false, hostStamps: false },
  links: [],
  protocol: { name: '', module: '', settings: {}, paramsJson: '{}' },
};

test.for([
  ['before its power-on starts at tick 0', 1000, 0],
  ['3 s after its power-on starts then, and not in the past', 5000, 3e6],
] as const)('a node that is let go %s', ([, goMs, ticks]) => {
  vi.useFakeTimers({ now: goMs });
  onTestFinished(() => void vi.useRealTimers());
  const started: number[] = [];
  const mote = createMote(setup as never, (firmware) => {
    started.push(firmware.now());
    return { receive() {}, time: (at) => at, root: undefined, synced: false, hop: 0 };
  });
  mote.arm({ everyNs: 10e9, throughNs: 10e9 });
  const output = { publish: vi.fn(), failed: vi.fn() };
  const driver = new RealTimeDriver(mote, output, { epochMs: 0, speed: 1, endNs: 10e9, stallIsPause: false }, Date.now);
  vi.advanceTimersByTime(2000);
  driver.stop();
  expect(started).toEqual([ticks]);
});

test.for([
  ['was stopped', 0, true],
  ['waited for a processor', 3000, false],
] as const)('a process that %s for 3 s', ([, waitedMs, isPause]) => {
  vi.useFakeTimers({ now: 2000 });
  onTestFinished(() => void vi.useRealTimers());
  const mote = createMote(setup as never, () => ({ receive() {}, time: (at) => at, root: 0, synced: false, hop: 0 }));
  const output = { publish: vi.fn(), failed: vi.fn() };
  const go = { epochMs: 0, speed: 1, endNs: 10e9, everyNs: 10e9, stallIsPause: true };
  let runnableMs = 0;
  const driver = new RealTimeDriver(mote, output, go, Date.now, () => runnableMs);
  vi.advanceTimersByTime(1000);
  vi.setSystemTime(6000);
  runnableMs += waitedMs;
  vi.advanceTimersByTime(1000);
  driver.stop();
  expect(output.publish.mock.calls.some(([report]) => report.stalledUntilNs > 0)).toBe(isPause);
});
