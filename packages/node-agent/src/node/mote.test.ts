import { describe, expect, test } from 'vitest';
import { testMote } from '../../../../test/support/harness.ts';

const MS = 1e6;

describe('receiving', () => {
  test('stamps a frame at its SFD, one link delay after the sender did', () => {
    const mote = testMote({ link: { delayNs: 20_000 } });
    mote.incoming(2, MS);
    mote.runTo(10 * MS);
    expect(mote.received).toEqual([{ sender: 2, stamp: 1000 + 160 + 20 }]);
  });

  test('loses both of two frames that overlap', () => {
    const mote = testMote();
    mote.incoming(2, MS);
    mote.incoming(3, 2 * MS);
    mote.runTo(10 * MS);
    expect(mote.received).toEqual([]);
    expect(mote.counts).toMatchObject({ collided: 2, lost: 0, received: 0 });
  });

  test('is deaf while it sends, and hears again afterwards', () => {
    const mote = testMote();
    // 127 bytes are on the air until about 4.5 ms.
    mote.send(127);
    mote.incoming(2, MS);
    mote.incoming(3, 6 * MS);
    mote.runTo(10 * MS);
    expect(mote.received).toMatchObject([{ sender: 3 }]);
    expect(mote.counts.collided).toBe(1);
  });

  test('is deaf while its radio turns round to send', () => {
    const mote = testMote();
    mote.incoming(2, MS);
    // The frame ends at 2.6 ms, within the 192 µs of turnaround.
    mote.runTo(2.5 * MS);
    mote.send();
    mote.runTo(10 * MS);
    expect(mote.sent[0].startNs).toBeGreaterThan(2.6 * MS);
    expect(mote.counts).toMatchObject({ collided: 1, received: 0 });
  });
});

test.for([
  [191, 0],
  [193, 1],
])('a frame that starts %i µs after the end of its own is heard %i times', ([afterUs, times]) => {
  const mote = testMote();
  mote.send();
  mote.runTo(MS);
  mote.incoming(2, mote.sent[0].endNs + 1000 * afterUs);
  mote.runTo(10 * MS);
  expect(mote.received).toHaveLength(times);
});

describe('sending', () => {
  test.for([25, 125])('is muted for the whole count of its own ticks at %i °C', (celsius) => {
    const mote = testMote({ skewPpm: 1000 });
    mote.firmware.mute(60e6);
    mote.send();
    mote.heat(1e9, celsius);
    mote.runTo(70e9);
    // The driver, the turnaround and the preamble come on top.
    expect(mote.sent[0].stamp - 60e6).toSatisfy((ticks) => ticks >= 351 && ticks <= 385);
  });

  test('stamps a frame at its SFD, 160 µs after its start', () => {
    const mote = testMote();
    mote.send();
    mote.runTo(10 * MS);
    const [{ startNs, stamp }] = mote.sent;
    expect(stamp).toBe(Math.floor(startNs / 1000) + 160);
  });

  // IEEE 802.15.4: SIFS up to aMaxSIFSFrameSize, and LIFS above it.
  test.for([
    [18, 192],
    [19, 640],
  ])('after a frame of %i bytes leaves a gap of %i µs', ([bytes, gapUs]) => {
    const mote = testMote();
    mote.send(bytes);
    mote.send();
    mote.runTo(10 * MS);
    const idleUs = (mote.sent[1].startNs - mote.sent[0].endNs) / 1000;
    // The turnaround may come on top, and up to 32 µs in the driver.
    expect(idleUs).toBeGreaterThanOrEqual(gapUs);
    expect(idleUs).toBeLessThan(gapUs + 192 + 32);
  });

  test.for([
    ['frames that it can decode', 0],
    ['frames too damaged to decode', 1],
  ] as const)('gives up each frame in turn while the air is full of %s', ([, loss]) => {
    const mote = testMote({ csma: 'unslotted', link: { loss } });
    // Five backoffs and assessments take at most 38 ms, and 25 frames of 4.256 ms fill 106 ms.
    for (let n = 0; n < 25; n++) mote.incoming(2, MS + n * 4_256_000, 127);
    mote.runTo(MS);
    const outcomes: boolean[] = [];
    for (let n = 0; n < 2; n++) mote.send(44, (sent) => outcomes.push(sent));
    mote.runTo(200 * MS);
    expect(outcomes).toEqual([false, false]);
    expect(mote.sent).toEqual([]);
    expect(mote.counts.channelBusy).toBe(2);
  });

  test('holds a frame back for the longer of two mutes, and listens meanwhile', () => {
    const mote = testMote();
    mote.firmware.mute(100_000);
    mote.firmware.mute(10_000);
    mote.send();
    mote.incoming(2, 50 * MS);
    mote.runTo(200 * MS);
    expect(Math.abs(mote.sent[0].startNs - 100 * MS)).toBeLessThan(3 * MS);
    expect(mote.received).toHaveLength(1);
  });
});

describe('timers', () => {
  test('count from 0 at power-on, however far the crystal has drifted by then', () => {
    expect(testMote({ bootNs: 100e9, skewPpm: 50 }).firmware.now()).toBe(0);
  });

  test('fire in order of time, and in the order set on a tie, unless cancelled', () => {
    const { firmware, runTo } = testMote();
    const fired: string[] = [];
    const set = (name, at) => firmware.setTimer(at, () => fired.push(`${name} ${firmware.now()}`));
    set('a', 200);
    set('b', 100);
    set('c', 200);
    set('d', 150).cancel();
    runTo(MS);
    expect(fired).toEqual(['b 100', 'a 200', 'c 200']);
  });

  test('fire on their tick when the temperature changes after they were set', () => {
    const { firmware, runTo, heat } = testMote();
    const fired: number[] = [];
    firmware.setTimer(60e6, () => fired.push(firmware.now()));
    runTo(1e9);
    // At 125 °C every crystal is over 50 ppm fast.
    heat(2e9, 125);
    runTo(61e9);
    expect(fired).toEqual([60e6]);
    expect(firmware.now()).toBeGreaterThan(61e6 + 50 * 59);
  });
});

describe('a pause', () => {
  test('misses the frames that come meanwhile, while the timer runs on', () => {
    const mote = testMote();
    mote.pause(MS, 20 * MS);
    mote.incoming(2, 10 * MS);
    mote.incoming(3, 30 * MS);
    mote.runTo(50 * MS);
    expect(mote.received).toEqual([{ sender: 3, stamp: 30_160 }]);
  });

  test('makes a timer fire late', () => {
    const { firmware, runTo, pause } = testMote();
    const fired: number[] = [];
    firmware.setTimer(5000, () => fired.push(firmware.now()));
    pause(MS, 20 * MS);
    runTo(50 * MS);
    expect(fired).toEqual([20_000]);
  });
});

test.for([
  [192_000, 1],
  [191_000, 0],
])('a receiver that starts %i ns before a frame hears %i', ([leadNs, heard]) => {
  const mote = testMote();
  const { firmware, runTo, received } = mote;
  firmware.listen(false);
  mote.incoming(2, 10e6);
  runTo(10e6 - leadNs);
  firmware.listen(true);
  runTo(20e6);
  expect(received).toHaveLength(heard);
});
