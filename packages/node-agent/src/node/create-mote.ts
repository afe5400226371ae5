import type { Boot } from '../firmware/firmware.ts';
import { LinkMedium } from '../medium/link-medium.ts';
import type { Medium } from '../medium/medium.ts';
import { PhysicalMedium } from '../medium/physical-medium.ts';
import type { Envelope, MoteSetup } from './messages.ts';
import { Mote } from './mote.ts';

/** Gives a mote the radio model that its setup asks for. Every fleet makes its motes here. */
export function createMote(setup: MoteSetup, boot: Boot): Mote {
  const { seed, address, radio } = setup;
  const medium: Medium<Envelope> = radio.physical
    ? new PhysicalMedium(seed, address, radio.physical, new Map(radio.tracks?.map((track) => [track.node, track])))
    : new LinkMedium(seed, address, radio.sharedAir);
  for (const jammer of radio.jammers ?? []) medium.jam?.(jammer);
  medium.setLinks(0, setup.links);
  return new Mote(setup, medium, boot);
}
