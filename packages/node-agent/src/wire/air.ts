import type { Envelope, Trigger } from '../node/messages.ts';
import { floodlab } from './generated/messages.js';
import { plain } from './plain.ts';

export interface Datagram {
  envelopes?: Envelope[];
  trigger?: Trigger;
  beacon?: { sender: number; atNs?: number };
  run: number;
}

export function encodeDatagram(datagram: Datagram): Uint8Array {
  return floodlab.Datagram.encode(datagram).finish(true);
}

/** Undefined for anything but a whole datagram of this run. */
export function decodeDatagram(bytes: Uint8Array, run: number): Datagram | undefined {
  try {
    const datagram = plain<Datagram>(floodlab.Datagram.decode(bytes));
    return datagram.run === run ? datagram : undefined;
  } catch {
    return undefined;
  }
}
