import type { TrueNs } from '../base/time.ts';
import { commitOf, endOf, startOf, type Transmission, TURNAROUND_NS } from '../hardware/phy.ts';
import { Air, LOCK_SINR, OWN, type Signal } from './air.ts';
import { fromDecibels, survival, toDecibels } from './bit-errors.ts';
import type { Link } from './link.ts';
import { type Arrival, expectArrival, type Fate, type Jammer, LinkTables, type Medium } from './medium.ts';
import { PhysicalLink, type PhysicalSetup } from './physical-link.ts';
import type { Track } from './propagation.ts';

interface Reception<T> extends Arrival<T> {
  signal: Signal;
  /** The frame arrives if its chance is above this. */
  draw: number;
}

/** The medium in which signal strength decides. docs/model.md describes it. */
export class PhysicalMedium<T extends Transmission> implements Medium<T> {
  readonly arrivals: Reception<T>[] = [];
  private readonly tables = new LinkTables<PhysicalLink>();
  private readonly air: Air;
  private readonly noiseMw: number;
  private readonly ccaMw: number;

  constructor(
    private readonly seed: number,
    private readonly address: number,
    private readonly radio: PhysicalSetup,
    private readonly tracks: ReadonlyMap<number, Track> = new Map(),
  ) {
    this.noiseMw = fromDecibels(radio.noiseDbm);
    this.ccaMw = fromDecibels(radio.ccaDbm);
    this.air = new Air(this.noiseMw);
  }

  setLinks(fromNs: TrueNs, links: readonly Link[]): void {
    const { radio, seed, address, tracks } = this;
    const before = this.tables.latest;
    const paths = new Map<number, PhysicalLink>();
    for (const link of links) {
      // A walk changes one link in many, and making a link's random streams is costly.
      const path = before?.get(link.from);
      paths.set(link.from, path?.link === link ? path : new PhysicalLink(link, radio, seed, address, tracks));
    }
    this.tables.set(fromNs, paths);
  }

  jam({ atNs, untilNs, powerDbm }: Jammer): void {
    this.air.jam({ startNs: atNs, endNs: untilNs, powerMw: fromDecibels(powerDbm) });
  }

  listen(on: boolean, nowNs: TrueNs): void {
    this.air.listen(on, nowNs);
  }

  admit(transmission: T, hostDelayNs?: number): TrueNs | undefined {
    const { sender, number, sfdNs } = transmission;
    const path = this.tables.linkFor(transmission);
    const powerMw = path?.powerAt(sfdNs);
    if (!path || !powerMw) return undefined;
    const { weak } = path;
    const snr = powerMw / this.noiseMw;
    const onlyInterferes = weak && snr <= LOCK_SINR;
    // A host's delay moves only the stamp. Jitter is not worth drawing for a frame that nobody stamps.
    const delayNs = hostDelayNs !== undefined ? 0 : onlyInterferes ? path.delayNs : path.model.delayNs(number);
    const startNs = startOf(transmission) + delayNs;
    const endNs = endOf(transmission) + delayNs;
    const signal = this.air.add(sender, startNs, endNs, powerMw);
    if (onlyInterferes) return undefined;
    const { model } = path;
    const draw = model.loses(number, sfdNs) ? 1 : model.bitErrorDraw(number);
    if (weak && draw >= survival(snr, endNs - startNs)) return undefined;
    const heldNs = hostDelayNs ?? 0;
    const stampNs = sfdNs + delayNs + heldNs + model.spikeNs(number);
    const dueNs = Math.max(endNs, stampNs);
    const rssi = Math.round(toDecibels(powerMw)) | 0;
    expectArrival(this.arrivals, { transmission, stampNs, dueNs, rssi, weak, signal, draw });
    return startNs + heldNs;
  }

  /** The radio is half-duplex: it hears nothing while it sends, or turns round before and after. */
  sending(transmission: Transmission): void {
    this.air.add(OWN, commitOf(transmission), endOf(transmission) + TURNAROUND_NS, 0);
  }

  isBusy(fromNs: TrueNs, toNs: TrueNs): boolean {
    return this.air.meanPowerMw(fromNs, toNs) >= this.ccaMw;
  }

  takeNext(): Fate {
    const { signal, draw } = this.arrivals.shift()!;
    if (signal.powerMw <= LOCK_SINR * this.noiseMw) return 'lost';
    if (draw < this.air.chanceOf(signal)) return 'received';
    return draw < this.air.chanceAloneOf(signal) ? 'collided' : 'lost';
  }

  forgetBefore(nowNs: TrueNs): void {
    // A spike or a pause can keep a frame waiting long after it has ended.
    let oldestNs = nowNs;
    for (const { signal } of this.arrivals) oldestNs = Math.min(oldestNs, signal.startNs);
    this.air.forgetBefore(oldestNs);
  }
}
