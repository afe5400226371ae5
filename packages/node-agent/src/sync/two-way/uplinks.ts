import type { Ticks } from '../../base/time.ts';
import type { NeighbourTable } from '../packet/neighbours.ts';
import { type Packet, UPLINKS_PER_PACKET, type Uplink } from '../packet/packet.ts';
import type { LinkState } from './link-state.ts';

const STAMP_MASK = 2 ** 28 - 1;
const FRACTIONS = 256;
const OFFSET_RANGE = 2 ** 32 / FRACTIONS;
const BURSTS_REMEMBERED = 4;

/** The two-way exchange within the flood: each node tells its neighbours at what offset it heard their last burst. */
export class Uplinks {
  /** This node's latest send stamps. An entry is used only if it names one of them. */
  private readonly sent: Ticks[] = [];
  private waiting: LinkState[] = [];
  private round = -1;
  private root = -1;

  constructor(
    private readonly address: number,
    private readonly burst: number,
  ) {}

  /** Fills an outgoing packet with as many entries as wait and fit. */
  fill(packet: Packet, sfd: Ticks, neighbours: NeighbourTable<LinkState>, offsetOf: (link: LinkState) => number): void {
    if (packet.round !== this.round || packet.root !== this.root) this.startBurst(packet, sfd, neighbours.active(sfd));
    if (this.sent.push(sfd) > BURSTS_REMEMBERED * this.burst) this.sent.shift();
    for (let room = UPLINKS_PER_PACKET; room > 0 && this.waiting.length > 0; room--) {
      const neighbour = this.waiting.shift()!;
      neighbour.reportedAt = sfd;
      neighbour.reportedBursts = neighbour.pages.bursts;
      packet.uplinks.push(entryOf(neighbour.address, neighbour.pages.last.hardware, offsetOf(neighbour)));
    }
  }

  /** The packet's entry for this node, if it has one. */
  find(packet: Packet): Uplink | undefined {
    return packet.uplinks.find(({ node }) => node === this.address);
  }

  pair(entry: Uplink, down: number): Exchange | undefined {
    return pairOf(entry, down, this.sent);
  }

  /** Children come first, then whoever has waited longest. */
  private startBurst({ round, root, hop }: Packet, sfd: Ticks, neighbours: LinkState[]): void {
    const priority = ({ reportedAt, pages }: LinkState): number => reportedAt - (pages.last.hop > hop ? sfd : 0);
    this.round = round;
    this.root = root;
    this.waiting = neighbours
      .filter(({ reportedBursts, pages }) => reportedBursts !== pages.bursts)
      .sort((a, b) => priority(a) - priority(b));
  }
}

/** down + up, and when the uplink was sent. */
export interface Exchange {
  downPlusUp: number;
  sentAt: Ticks;
}

/** Tells `node` that its packet with the send stamp `hardware` was heard at this offset. */
export function entryOf(node: number, hardware: Ticks, offset: number): Uplink {
  return { node, stamp: hardware & STAMP_MASK, offset: Math.round(offset * FRACTIONS) >>> 0 };
}

/** Undefined if the entry is of none of the send stamps in `sent`. */
export function pairOf(entry: Uplink, down: number, sent: readonly Ticks[]): Exchange | undefined {
  const sentAt = sent.findLast((stamp) => (stamp & STAMP_MASK) === entry.stamp);
  if (sentAt === undefined) return undefined;
  // The two timers' offset cancels in the sum, so the entry needs only the low bits of `up`.
  const sum = down + entry.offset / FRACTIONS;
  return { downPlusUp: sum - OFFSET_RANGE * Math.round(sum / OFFSET_RANGE), sentAt };
}
