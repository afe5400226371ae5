import { MAX_FRAME_BYTES } from './phy.ts';

/** Data frame, PAN 0xABCD, to everyone. The sequence number and the source go in the gaps. */
const HEADER = Uint8Array.of(0x41, 0x88, 0, 0xcd, 0xab, 0xff, 0xff, 0, 0, /* "not 6LoWPAN": */ 0x3f);
const CHECKSUM_BYTES = 2;
const MAX_PAYLOAD_BYTES = MAX_FRAME_BYTES - HEADER.length - CHECKSUM_BYTES;

const CRC_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0x8408 : crc >>> 1;
  return crc;
});
/** The same for a byte that has another after it, so that the checksum can take two bytes in each step. */
const CRC_PAIR_TABLE = CRC_TABLE.map((crc) => (crc >>> 8) ^ CRC_TABLE[crc & 0xff]!);

export function buildFrame(source: number, sequence: number, payload: Uint8Array): Uint8Array {
  if (!(payload instanceof Uint8Array) && !Array.isArray(payload))
    throw new Error('payload() must return a Uint8Array');
  if (payload.length > MAX_PAYLOAD_BYTES) {
    throw new Error(`a payload of ${payload.length} bytes does not fit a frame, which holds ${MAX_PAYLOAD_BYTES}`);
  }
  const end = HEADER.length + payload.length;
  // Pooled: a Uint8Array with a buffer of its own costs ten times as much to make. Every byte is written below.
  const frame = Buffer.allocUnsafe(end + CHECKSUM_BYTES);
  frame.set(HEADER);
  frame[2] = sequence % 256;
  frame[7] = source & 0xff;
  frame[8] = source >>> 8;
  frame.set(payload, HEADER.length);
  const crc = checksum(frame, end);
  frame[end] = crc & 0xff;
  frame[end + 1] = crc >>> 8;
  return frame;
}

export function payloadOf(frame: Uint8Array): Uint8Array {
  return frame.subarray(HEADER.length, frame.length - CHECKSUM_BYTES);
}

/** A copy for a user's protocol, which could otherwise read other nodes' frames from the shared buffer pool. */
export function payloadCopyOf(frame: Uint8Array): Uint8Array {
  const payload = payloadOf(frame);
  const copy = Buffer.alloc(payload.length);
  copy.set(payload);
  return copy;
}

export function checksum(bytes: Uint8Array, length: number): number {
  let crc = 0;
  let index = 0;
  for (; index + 1 < length; index += 2)
    crc = CRC_PAIR_TABLE[(crc ^ bytes[index]!) & 0xff]! ^ CRC_TABLE[(crc >>> 8) ^ bytes[index + 1]!]!;
  return index < length ? (crc >>> 8) ^ CRC_TABLE[(crc ^ bytes[index]!) & 0xff]! : crc;
}
