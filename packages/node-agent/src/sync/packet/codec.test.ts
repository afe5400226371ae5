// The bytes are worked out by hand from proto/sync.proto: a tag is 8 × the field's number + its wire type.
import { expect, test } from 'vitest';
import { decodePacket, encodePacket } from './codec.ts';
import { floodlab } from './generated/messages.js';

const FIELDS = [
  ['kind', 4, '08 04'],
  ['root', 2, '10 02'],
  ['round', 300, '18 ac 02'],
  ['index', 3, '20 03'],
  ['hop', 5, '28 05'],
  ['hardware', 1, '31 00 00 00 00 00 00 f0 3f'],
  ['logical', 2.5, '39 00 00 00 00 00 00 04 40'],
  ['skew', -0.5, '41 00 00 00 00 00 00 e0 bf'],
  ['synced', true, '48 01'],
  ['boot', 128, '50 80 01'],
  ['distance', 16_383, '58 ff 7f'],
  ['rootDistance', 6, '60 06'],
  ['lone', true, '68 01'],
  ['uplinks', [{ node: 7, stamp: 8, offset: 0xf1020304 }], '72 09 08 07 10 08 1d 04 03 02 f1'],
  ['epoch', 9, '78 09'],
  ['origin', 10, '80 01 0a'],
  ['standing', 1, '88 01 01'],
] as const;
const PACKET = Object.fromEntries(FIELDS.map(([name, value]) => [name, value]));
const HEX = FIELDS.map(([, , hex]) => hex.replaceAll(' ', '')).join('');

const hexOf = (packet) => Buffer.from(encodePacket(packet)).toString('hex');

test('writes and reads every field of the schema', () => {
  expect(Object.keys(PACKET).sort()).toEqual(Object.keys(floodlab.Sync.prototype).sort());
  expect(hexOf(PACKET)).toBe(HEX);
  expect(decodePacket(Buffer.from(HEX, 'hex'))).toStrictEqual(PACKET);
});

test('leaves out each zero except a hop of 0, and reads what is left out as zero', () => {
  const zeros = decodePacket(encodePacket({ hop: 0 }));
  expect(Object.keys(zeros)).toEqual(Object.keys(PACKET));
  expect(zeros).toMatchObject({ root: 0, hop: 0, skew: 0, synced: false, uplinks: [] });
  expect(hexOf(zeros)).toBe('2800');
});

test('drops the uplink entries that do not fit 115 bytes', () => {
  // The other fields take 59 bytes and an entry 11, so five fit.
  const uplinks = [1, 2, 3, 4, 5, 6, 7].map((node) => ({ node, stamp: 1, offset: 1 }));
  expect(decodePacket(encodePacket({ ...PACKET, uplinks })).uplinks).toEqual(uplinks.slice(0, 5));
});

test('refuses a packet that ends inside a field', () => {
  expect(decodePacket(Uint8Array.of(0x31, 0, 0))).toBeUndefined();
  // Valid protobuf, with a round and nothing else.
  expect(decodePacket(Uint8Array.of(0x18, 5))).toBeUndefined();
});
