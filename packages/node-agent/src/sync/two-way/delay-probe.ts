import type { Ticks } from '../../base/time.ts';
import type { Firmware } from '../../firmware/firmware.ts';
import { encodePacket } from '../packet/codec.ts';
import { afterForwardWait, ECHO, type Heard, PROBE, type Uplink } from '../packet/packet.ts';
import { entryOf, type Exchange, pairOf } from './uplinks.ts';

/** Each probe and echo is sent this many times, since one packet may be lost or stamped late. */
const COPIES = 3;
/** In ticks: how long to wait for the other copies of a probe. */
const COPIES_WAIT = 15_000;

/**
 * A two-way exchange outside the flood. From the downlink alone, a longer delay and a faster crystal look the same,
 * and the flood's own uplink is a period old. This gets a fresh one.
 */
export class DelayProbe {
  private sent: Ticks[] = [];
  /** By the neighbour that asked: the least late of its copies. */
  private readonly owed = new Map<number, Heard>();

  constructor(private readonly firmware: Firmware) {}

  ask(parent: number): void {
    this.sent = [];
    const payload = (sfd: Ticks): Uint8Array => {
      this.sent.push(sfd);
      return encodePacket({ kind: PROBE, hardware: sfd, uplinks: [{ node: parent, stamp: 0, offset: 0 }] });
    };
    afterForwardWait(this.firmware, 0, () => this.sendCopies(payload));
  }

  /** Answers a probe. For an echo of this node's probe, returns its entry. */
  receive(heard: Heard): Uplink | undefined {
    const { packet, sender } = heard;
    const [entry] = packet.uplinks;
    if (entry?.node !== this.firmware.address) return undefined;
    if (packet.kind === ECHO) return entry;
    const earlier = this.owed.get(sender);
    if (!earlier || offsetOf(heard) < offsetOf(earlier)) this.owed.set(sender, heard);
    if (!earlier) this.answer(sender);
    return undefined;
  }

  pair(entry: Uplink, down: number): Exchange | undefined {
    return pairOf(entry, down, this.sent);
  }

  private answer(asker: number): void {
    afterForwardWait(this.firmware, COPIES_WAIT, () => {
      const best = this.owed.get(asker)!;
      this.owed.delete(asker);
      const uplinks = [entryOf(asker, best.packet.hardware, offsetOf(best))];
      this.sendCopies(() => encodePacket({ kind: ECHO, uplinks }));
    });
  }

  private sendCopies(payload: (sfd: Ticks) => Uint8Array): void {
    for (let copy = 0; copy < COPIES; copy++) this.firmware.send({ payload });
  }
}

function offsetOf({ packet, sfd }: Heard): number {
  return sfd - packet.hardware;
}
