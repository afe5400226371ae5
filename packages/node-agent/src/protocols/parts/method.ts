import type { Ticks } from '../../time.ts';
import type { Heard, Packet } from './packet.ts';

/** How a protocol turns packets into a clock. Flooding and election are done for it. */
export interface Method {
  /** Sets the clock from the last packet heard of a new round. */
  correct(heard: Heard): void;
  /** Called first for every packet, whatever its round. `leading` is true at a root. */
  overhear?(heard: Heard, leading: boolean): void;
  /** Network time has jumped: forget what was measured against it. */
  restart?(): void;
  /** Adds to a packet as it goes out. */
  decorate?(packet: Packet, sfd: Ticks): void;
  /** False while the node should pass no time on. */
  readonly maySend?: boolean;
  /** False while a synced node's clock is still too rough for it to take over as root. */
  readonly settled?: boolean;
  readonly delay?: number | undefined;
}
