import type { Ticks } from '../base/time.ts';
import type { Protocol } from './firmware.ts';

/** A plain object that passes everything on to the protocol, with the hardware's stamps converted. */
export function delegating(protocol: Protocol, convert = (at: Ticks): Ticks => at): Protocol {
  return {
    receive: (payload, sender, sfd, rssi) => protocol.receive(payload, sender, convert(sfd), rssi),
    time: (at) => protocol.time(convert(at)),
    get pulse() {
      return protocol.pulse && ((captured: Ticks, time: number) => protocol.pulse!(convert(captured), time));
    },
    get root() {
      return protocol.root;
    },
    get synced() {
      return protocol.synced;
    },
    get hop() {
      return protocol.hop;
    },
    get parent() {
      return protocol.parent;
    },
    get delay() {
      return protocol.delay;
    },
    get minReplyDelay() {
      return protocol.minReplyDelay;
    },
    get suppressedFloodId() {
      return protocol.suppressedFloodId;
    },
  };
}
