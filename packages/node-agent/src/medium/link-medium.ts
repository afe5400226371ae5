import { commitOf, endOf, startOf, type Transmission, TURNAROUND_NS } from '../hardware/phy.ts';
import type { TrueNs } from '../base/time.ts';
import { type Link, LinkModel } from './link.ts';
import {
  type Arrival,
  expectArrival,
  type Fate,
  insert,
  LinkTables,
  LONGEST_SIGNAL_NS,
  type Medium,
} from './medium.ts';

/** A stretch of time for which something fills the air at this node. */
interface Signal {
  startNs: TrueNs;
  endNs: TrueNs;
  own: boolean;
  collided: boolean;
}

interface Reception<T> extends Arrival<T> {
  signal: Signal;
  lost: boolean;
}

/** In real time a frame may come late, and must still collide with what was on the air. */
const SIGNALS_KEPT = 32;

/** The medium of a link table: a link exists or not, and frames that overlap are both lost. */
export class LinkMedium<T extends Transmission> implements Medium<T> {
  private readonly tables = new LinkTables<LinkModel>();
  /** By start. */
  private readonly signals: Signal[] = [];
  readonly arrivals: Reception<T>[] = [];

  constructor(
    private readonly seed: number,
    private readonly address: number,
    private readonly sharedAir: boolean,
  ) {}

  setLinks(fromNs: TrueNs, links: readonly Link[]): void {
    this.tables.set(fromNs, new Map(links.map((link) => [link.from, new LinkModel(link, this.seed, this.address)])));
  }

  admit(transmission: T, hostDelayNs?: number): TrueNs | undefined {
    const link = this.tables.linkFor(transmission);
    if (!link) {
      if (this.sharedAir) this.occupy(startOf(transmission), endOf(transmission), false);
      return undefined;
    }
    // A host's delay moves only the stamp. Were it to move the frame, datagrams that are read together would collide.
    const [delayNs, heldNs] = hostDelayNs === undefined ? [link.delayNs(transmission.number), 0] : [0, hostDelayNs];
    // A lost frame is one too damaged to decode. It still fills the air.
    const signal = this.occupy(startOf(transmission) + delayNs, endOf(transmission) + delayNs, false);
    const stampNs = transmission.sfdNs + delayNs + heldNs + link.spikeNs(transmission.number);
    const dueNs = Math.max(signal.endNs, stampNs);
    const lost = link.loses(transmission.number, transmission.sfdNs);
    expectArrival(this.arrivals, { transmission, signal, lost, stampNs, dueNs });
    return signal.startNs + heldNs;
  }

  /** The radio is half-duplex: it hears nothing while it sends, or turns round before and after. */
  sending(transmission: Transmission): void {
    this.occupy(commitOf(transmission), endOf(transmission) + TURNAROUND_NS, true);
  }

  isBusy(fromNs: TrueNs, toNs: TrueNs): boolean {
    for (let index = this.signals.length - 1; index >= 0; index--) {
      const signal = this.signals[index]!;
      if (signal.startNs < fromNs - LONGEST_SIGNAL_NS) break;
      if (!signal.own && signal.startNs < toNs && signal.endNs > fromNs) return true;
    }
    return false;
  }

  takeNext(): Fate {
    const { signal, lost } = this.arrivals.shift()!;
    return signal.collided ? 'collided' : lost ? 'lost' : 'received';
  }

  forgetBefore(nowNs: TrueNs): void {
    const { signals } = this;
    while (signals.length > 2 * SIGNALS_KEPT && signals[SIGNALS_KEPT]!.startNs < nowNs - 2 * LONGEST_SIGNAL_NS) {
      signals.splice(0, SIGNALS_KEPT);
    }
  }

  private occupy(startNs: TrueNs, endNs: TrueNs, own: boolean): Signal {
    const { signals } = this;
    const signal = { startNs, endNs, own, collided: false };
    let insertAt = signals.length;
    for (let index = insertAt - 1; index >= 0; index--) {
      const other = signals[index]!;
      if (other.startNs < startNs - LONGEST_SIGNAL_NS) break;
      if (other.startNs > startNs) insertAt = index;
      if (other.startNs < endNs && other.endNs > startNs) other.collided = signal.collided = true;
    }
    insert(signals, insertAt, signal);
    return signal;
  }
}
