// When a sleeping node listens for nodes that it has lost or never met. Searches go by the slot's number, so all the
// nodes on one network time search together, and a round that one of them finds reaches the others at once.

/** In ticks. */
export const LEAST_MARGIN = 100_000;
const SHORT_SEARCH_EVERY = 4;
const FULL_SEARCH_EVERY = 8;
/** Full searches back off, to one in about this share of the time that they have gone on for. */
const BACK_OFF = 1 / 16;

/**
 * A short search covers the start of a slot, where the other side of a partition has its rounds too. Every second one
 * has twice the margin, every fourth four times, and so on, so that sides whose clocks have drifted far apart still meet.
 * Returns the margin in ticks, or undefined if the slot has no search.
 */
export function shortSearchMargin(slot: number): number | undefined {
  if (slot % SHORT_SEARCH_EVERY !== 0) return undefined;
  const count = slot / SHORT_SEARCH_EVERY;
  return LEAST_MARGIN * Math.max(1, count & -count);
}

/** A full search takes the whole slot, since the rounds of another network time can come at any moment. */
export function hasFullSearch(slot: number, slotsOfSearching: number): boolean {
  const every = 2 ** Math.floor(Math.log2(Math.max(FULL_SEARCH_EVERY, BACK_OFF * slotsOfSearching)));
  return slot % every === 0;
}
