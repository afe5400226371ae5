import type { LogicalTicks, Ticks } from '../../base/time.ts';
import type { Firmware } from '../../firmware/firmware.ts';

// proto/sync.proto documents these fields.

export const TIME = 0;
export const ASK = 1;
export const WAIT = 2;
export const PROBE = 3;
export const ECHO = 4;

export const SHARED = 0;
export const SOLITARY = 1;
export const TENTATIVE = 2;

export const UNKNOWN_DISTANCE = 16383;

/** An entry takes at most 15 of the 115 bytes, and the other fields nearly always under 55. */
export const UPLINKS_PER_PACKET = 4;

export interface Uplink {
  node: number;
  stamp: number;
  offset: number;
}

export interface Packet {
  kind: number;
  root: number;
  round: number;
  index: number;
  hop: number;
  hardware: Ticks;
  logical: LogicalTicks;
  skew: number;
  synced: boolean;
  boot: number;
  distance: number;
  rootDistance: number;
  lone: boolean;
  uplinks: Uplink[];
  epoch: number;
  origin: number;
  standing: number;
}

/** A packet as it was received. */
export interface Heard {
  packet: Packet;
  sender: number;
  sfd: Ticks;
}

/** Calls `send` after `ticks` and a random forwarding wait, so that neighbours do not all reply at once. */
export function afterForwardWait(firmware: Firmware, ticks: number, send: () => void): void {
  const { forwardMin, forwardMax } = firmware.settings;
  firmware.setTimer(firmware.now() + ticks + forwardMin + firmware.random() * (forwardMax - forwardMin), send);
}
