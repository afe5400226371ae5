// The tags keep the three kinds of time from being passed for one another. Arithmetic still works.

/** Nanoseconds from the start of the run. Only the physics and the measurement know it. */
export type TrueNs = number & { readonly clock?: 'true' };

/** A node's own count of 1 µs ticks since power-on: the paper's H. */
export type Ticks = number & { readonly clock?: 'hardware' };

/** A node's idea of network time, in ticks with their fraction: the paper's L. */
export type LogicalTicks = number & { readonly clock?: 'logical' };

export const NS_PER_TICK = 1000;
export const NS_PER_S = 1e9;

/**
 * A zero that V8 stores as a double. Tick counts outgrow its small integers after 36 minutes, and a field that had held
 * only those would then make it compile all the code that reads that field anew.
 */
export const DOUBLE_ZERO = -0;
