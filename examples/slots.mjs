// An application that acts in slots of network time, on top of RDC-RMTS. Each node sends in a slot of its own. A
// neighbour would catch that frame only within `params.guard` microseconds of when its own clock expects it.
const SLOT = 250_000;
/** They repeat every 7.25 s, and so fall on all parts of the period. */
const SLOTS = 29;
/** No packet of the built-in protocols starts with this byte. */
const DATA = 0xff;

export default function create(firmware, toolkit) {
  const guard = firmware.settings.params.guard ?? 26;
  const sync = toolkit.builtIn('rdc-rmts');
  let missedUntil = 0;

  function awaitSlot() {
    const now = firmware.now();
    const sinceSlot = (sync.time(now) + (SLOTS - (firmware.address % SLOTS)) * SLOT) % (SLOTS * SLOT);
    const wait = SLOTS * SLOT - sinceSlot;
    // A timer can fire a moment before its slot, which must not make the node send twice.
    firmware.setTimer(now + (wait < SLOT ? wait + SLOTS * SLOT : wait), () => {
      if (sync.synced) firmware.send({ payload: frameAt });
      awaitSlot();
    });
  }

  // The frame says where in network time it left, so that the wait for a clear channel is not taken for an error.
  function frameAt(sfd) {
    const frame = new DataView(new ArrayBuffer(9));
    frame.setUint8(0, DATA);
    frame.setFloat64(1, sync.time(sfd));
    return new Uint8Array(frame.buffer);
  }

  function receive(payload, sender, sfd, rssi) {
    if (payload[0] !== DATA) return sync.receive(payload, sender, sfd, rssi);
    if (!sync.synced) return;
    const offBy = Math.abs(sync.time(sfd) - new DataView(payload.buffer, payload.byteOffset).getFloat64(1));
    firmware.record('slot_offset_us', offBy);
    // A node that has missed a slot says for a period that it is not synced, so that expect.syncedFraction sees it.
    if (offBy > guard) missedUntil = firmware.now() + firmware.settings.period;
  }

  awaitSlot();
  return Object.create(sync, {
    receive: { value: receive },
    synced: { get: () => sync.synced && firmware.now() >= missedUntil },
  });
}
