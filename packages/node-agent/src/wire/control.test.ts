import protobuf from 'protobufjs/minimal.js';
import { expect, test } from 'vitest';
import { emptyReport, type MoteSetup } from '../node/messages.ts';
import { fromAgent, toAgent } from './control.ts';

function carried(codec, message) {
  return codec.decode(protobuf.Reader.create(codec.encode(message)).bytes());
}

const link = {
  from: 0,
  delayNs: 0,
  jitterNs: 0,
  distribution: 'normal' as const,
  loss: 0,
  spikeProbability: 0,
  spikeMaxNs: 0,
  outageNs: 0,
  attenuationDb: 0,
  weak: false,
};
const waits = { period: 0, forwardMin: 0, forwardMax: 0, spread: 0, priorDelay: 0 };
const flags = { election: false, externalClock: false, float32: false, sleep: false };
const mote: MoteSetup = {
  address: 0,
  seed: 0,
  incarnation: 0,
  hasRunBefore: false,
  bootNs: 0,
  crystal: { maxSkewPpm: 0, wanderPpm: 0, ramps: [{ atNs: 0, overNs: 0, celsius: 0 }] },
  radio: { csma: 'off', sharedAir: false, hostStamps: false, jammers: [], tracks: [] },
  links: [link],
  stamping: { link, everyNs: 0 },
  referenceAheadNs: 0,
  protocol: {
    name: '',
    module: '',
    wasm: Buffer.from([0]),
    scripts: [],
    settings: { root: 0, burst: 0, window: 0, ...waits, ...flags },
    paramsJson: '',
    isMixed: false,
  },
};

test('a setup arrives as plain data, with its zeros and without what was absent', () => {
  expect(carried(toAgent, { setup: { mote } }).setup).toStrictEqual({ mote });
});

test('an exact skew of 0 stays apart from none', () => {
  const crystal = { ...mote.crystal, skewPpm: 0 };
  expect(carried(toAgent, { setup: { mote: { ...mote, crystal } } }).setup.mote.crystal).toStrictEqual(crystal);
});

test('a report arrives as plain data', () => {
  const report = { ...emptyReport(), roots: [{ atNs: 0, root: 0 }] };
  expect(carried(fromAgent, { report }).report).toStrictEqual(report);
});
