import { floodlab } from './generated/messages.js';
import type { SharedPayload } from '../../firmware/firmware.ts';
import { type Packet, TIME } from './packet.ts';

const MAX_PAYLOAD_BYTES = 115;

/** If the packet does not fit a frame, which is rare, its last uplink entries are left out. */
export function encodePacket(packet: Partial<Packet>): Uint8Array {
  const bytes = floodlab.Sync.encode(packet).finish(true);
  return bytes.length <= MAX_PAYLOAD_BYTES ? bytes : encodePacket({ ...packet, uplinks: packet.uplinks!.slice(0, -1) });
}

/** Undefined for a frame of some other protocol. The packet may be shared with other nodes, and must not be changed. */
export function decodePacket(payload: Uint8Array | SharedPayload): Packet | undefined {
  return 'decoded' in payload
    ? ((payload.decoded ??= decodeAfresh(payload)) as Packet | undefined)
    : decodeAfresh(payload);
}

function decodeAfresh(payload: Uint8Array): Packet | undefined {
  let sync: floodlab.Sync;
  try {
    sync = floodlab.Sync.decode(payload);
  } catch {
    return undefined;
  }
  // Many strings of bytes are valid protobuf, but every packet with a time has a hop.
  if (Number(sync.kind) === TIME && sync.hop === null) return undefined;
  // protobufjs leaves out each field that is zero. The copy gives all packets one shape, which V8 reads faster.
  return {
    kind: sync.kind,
    root: sync.root,
    round: sync.round,
    index: sync.index,
    hop: sync.hop ?? 0,
    hardware: sync.hardware,
    logical: sync.logical,
    skew: sync.skew,
    synced: sync.synced,
    boot: sync.boot,
    distance: sync.distance,
    rootDistance: sync.rootDistance,
    lone: sync.lone,
    uplinks: sync.uplinks.map(({ node, stamp, offset }) => ({ node, stamp, offset })),
    epoch: sync.epoch,
    origin: sync.origin,
    standing: sync.standing,
  };
}
