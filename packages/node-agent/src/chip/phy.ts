// IEEE 802.15.4 at 2.4 GHz.
import type { Envelope } from '../messages.ts';
import type { TrueNs } from '../time.ts';

const BYTE_NS = 32_000;
export const PREAMBLE_NS = 5 * BYTE_NS;
export const TURNAROUND_NS = 192_000;
export const CCA_NS = 128_000;
export const BACKOFF_NS = 320_000;
export const MAX_FRAME_BYTES = 127;

export function airTimeNs(frameBytes: number): number {
  return (6 + frameBytes) * BYTE_NS;
}

export function gapAfterNs(frameBytes: number): number {
  return frameBytes <= 18 ? 192_000 : 640_000;
}

export function startOf(envelope: Envelope): TrueNs {
  return envelope.sfdNs - PREAMBLE_NS;
}

export function endOf(envelope: Envelope): TrueNs {
  return envelope.sfdNs - PREAMBLE_NS + airTimeNs(envelope.frame.length);
}

/** When the sender's radio turned round to send. From then on nothing stops the frame. */
export function commitOf(envelope: Envelope): TrueNs {
  return envelope.sfdNs - PREAMBLE_NS - TURNAROUND_NS;
}
