export const MAX_PROCESSES = 1000;
export const MAX_NODES = 30_000;
/** Each direction counts. This allows 30,000 nodes with 33 neighbours each. */
export const MAX_LINKS = 1_000_000;
export const MAX_EVENTS = 100_000;
/** In a movement file, and in a run that repeats one. */
export const MAX_WAYPOINTS = 1_000_000;
/** Of a waypoint or a move, in metres along each axis. */
export const FARTHEST_M = 1e9;
/** Rows of probes.csv. 30,000 nodes for 30 days give three quarters of this. */
export const MAX_READINGS = 1e10;
/** The size of an input file after unzipping. */
export const MAX_INPUT_BYTES = 64 * 2 ** 20;
/** Keeps a delay and its spike within the 16.78 s after which the timer wraps and a capture is ambiguous. */
export const MAX_DELAY_NS = 1e9;

/** In °C: the range of the crystal's temperature curve. */
export const COLDEST = -40;
export const HOTTEST = 125;
/** How many of a scenario's mistakes are listed at once. */
export const MAX_MISTAKES = 20;
