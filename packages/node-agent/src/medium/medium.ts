import type { TrueNs } from '../base/time.ts';
import { airTimeNs, commitOf, MAX_FRAME_BYTES, type Transmission, TURNAROUND_NS } from '../hardware/phy.ts';
import type { Link } from './link.ts';

/** A frame on its way to this node's radio. */
export interface Arrival<T> {
  transmission: T;
  /** When the timer captures it. */
  stampNs: TrueNs;
  /** When the frame has ended and been stamped. */
  dueNs: TrueNs;
  /** In whole dBm, if the model knows of signal strength. */
  rssi?: number;
  /** It comes over a link that does not count as connecting. */
  weak?: boolean;
}

/** Noise on top of the radio's own. */
export interface Jammer {
  atNs: TrueNs;
  untilNs: TrueNs;
  powerDbm: number;
}

export type Fate = 'received' | 'lost' | 'collided';

/**
 * The radio channel as one node meets it: which frames it hears, when, and whether they survive.
 * A radio model implements this, and `createMote` hands it to the mote. `T` is passed through untouched.
 */
export interface Medium<T extends Transmission> {
  /** By due time, then sender. */
  readonly arrivals: readonly Arrival<T>[];
  /** The links that end at this node, for frames sent from `fromNs` on. */
  setLinks(fromNs: TrueNs, links: readonly Link[]): void;
  jam?(jammer: Jammer): void;
  /** The receiver is switched on or off. */
  listen?(on: boolean, nowNs: TrueNs): void;
  /** Another node sends. Returns when the frame starts here, or undefined if this node cannot decode it. */
  admit(transmission: T, hostDelayNs?: number): TrueNs | undefined;
  /** This node sends. */
  sending(transmission: Transmission): void;
  /** Clear-channel assessment. */
  isBusy(fromNs: TrueNs, toNs: TrueNs): boolean;
  /** Removes the first arrival, once it is due, and says what became of it. */
  takeNext(): Fate;
  forgetBefore(nowNs: TrueNs): void;
}

export const LONGEST_SIGNAL_NS = airTimeNs(MAX_FRAME_BYTES) + 2 * TURNAROUND_NS;

/** Inserts an arrival in order of due time. */
export function expectArrival<A extends Arrival<Transmission>>(arrivals: A[], arrival: A): void {
  let index = arrivals.length;
  while (index > 0 && comesAfter(arrivals[index - 1]!, arrival)) index--;
  insert(arrivals, index, arrival);
}

function comesAfter(a: Arrival<Transmission>, b: Arrival<Transmission>): boolean {
  return (
    (a.dueNs - b.dueNs ||
      a.transmission.sender - b.transmission.sender ||
      a.transmission.number - b.transmission.number) > 0
  );
}

export function insert<T>(list: T[], index: number, item: T): void {
  if (index === list.length) list.push(item);
  else list.splice(index, 0, item);
}

const TABLES_KEPT = 8;

/** The links that end at a node, by sender. A frame goes by the table that held when it was sent. */
export class LinkTables<Model> {
  /** Oldest first. */
  private readonly tables: { fromNs: TrueNs; links: Map<number, Model> }[] = [];

  get latest(): Map<number, Model> | undefined {
    return this.tables.at(-1)?.links;
  }

  set(fromNs: TrueNs, links: Map<number, Model>): void {
    if (this.tables.at(-1)?.fromNs === fromNs) this.tables.pop();
    if (this.tables.push({ fromNs, links }) > TABLES_KEPT) this.tables.shift();
  }

  linkFor(transmission: Transmission): Model | undefined {
    let index = this.tables.length - 1;
    while (index > 0 && this.tables[index]!.fromNs > commitOf(transmission)) index--;
    return this.tables[index]?.links.get(transmission.sender);
  }
}
