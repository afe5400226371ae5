import {
  fromDecibels,
  type Leg,
  type Motion,
  type PathLoss,
  type PhysicalSetup,
  RandomStream,
} from '@floodlab/node-agent';
import { parseDbm, parseDecibels, parseDuration } from '../base/units.ts';
import { siteSeedOf } from '../input/topology/generators.ts';
import type { Settings } from '../settings/settings.ts';

/** At this SNR a little over half of all frames of 62 bytes arrive. */
const CONNECTING_SNR_DB = -1;
/** At this SNR, 3 in 10,000 do. */
const HOPELESS_SNR_DB = -3;
/** A sender this far under the noise raises it by 0.4 dB. */
const FLOOR_DB = 10;
/** Fading lifts a link by this many deviations 0.6% of the time. */
const FLOOR_SIGMAS = 2.5;
/** Shadowing is cut off here, so that there is a distance beyond which no pair is a link. */
const SHADOWING_SIGMAS = 4;
const MARGINAL_SIGMAS = 1;
const SILENT_SIGMAS = 5;

/** The physical model in numbers, and what they mean for a link. docs/model.md gives the rules. */
export class Physical {
  readonly setup: PhysicalSetup;
  readonly pathLoss: PathLoss | undefined;
  /** `links.attenuation`. */
  readonly usualDb: number;
  private readonly shadowingSigmaDb: number;
  private readonly noiseMw: number;
  private readonly busyMw: number;
  private readonly siteSeed: number;

  /** `ownPowersDbm` are by address, from `radio.overrides`. */
  constructor(
    { radio, links, seed, topology }: Settings,
    readonly ownPowersDbm: ReadonlyMap<number, number>,
  ) {
    const [powerDbm, noiseDbm, ccaDbm] = [parseDbm(radio.power!), parseDbm(radio.noise!), parseDbm(radio.cca!)];
    const [fadingDb, fadingEveryNs] = [parseDecibels(radio.fading!.sigma), parseDuration(radio.fading!.every)];
    const floorDbm = noiseDbm - Math.max(FLOOR_DB, FLOOR_SIGMAS * fadingDb);
    this.setup = { powerDbm, noiseDbm, ccaDbm, floorDbm, fadingDb, fadingEveryNs };
    this.pathLoss = radio.pathLoss && { at1mDb: parseDecibels(radio.pathLoss.at1m), exponent: radio.pathLoss.exponent };
    this.usualDb = parseDecibels(links.attenuation!);
    this.shadowingSigmaDb = parseDecibels(radio.shadowing!);
    this.noiseMw = fromDecibels(noiseDbm);
    this.busyMw = radio.csma === 'off' ? Infinity : fromDecibels(ccaDbm);
    this.siteSeed = siteSeedOf(topology, seed);
  }

  /** In metres: no pair that is further apart is above the floor. */
  get reachM(): number {
    const { at1mDb, exponent } = this.pathLoss!;
    const floorDb = Math.max(this.setup.powerDbm, ...new Set(this.ownPowersDbm.values())) - this.setup.floorDbm;
    return 10 ** ((floorDb + SHADOWING_SIGMAS * this.shadowingSigmaDb - at1mDb) / (10 * exponent));
  }

  powerDbmOf(sender: number): number {
    return this.ownPowersDbm.get(sender) ?? this.setup.powerDbm;
  }

  /** With more attenuation than this, the sender cannot even interfere, and gets no link. */
  floorDbOf(sender: number): number {
    return this.powerDbmOf(sender) - this.setup.floorDbm;
  }

  motionOf(shadowingDb: number, sender: Leg | undefined, receiver: Leg | undefined): Motion {
    const { at1mDb, exponent } = this.pathLoss!;
    return { at1mDb, exponent, shadowingDb, sender, receiver };
  }

  /** The same in both directions. */
  shadowingDb(a: number, b: number): number {
    if (this.shadowingSigmaDb === 0) return 0;
    const draw = new RandomStream(this.siteSeed, 'shadowing', Math.min(a, b), Math.max(a, b)).normal(0);
    return this.shadowingSigmaDb * Math.max(-SHADOWING_SIGMAS, Math.min(SHADOWING_SIGMAS, draw));
  }

  /** How far a link is above the least power that connects. `jamMw` is at its receiver. */
  marginDb(sender: number, attenuationDb: number, jamMw = 0): number {
    const noiseDbm = jamMw > 0 ? 10 * Math.log10(this.noiseMw + jamMw) : this.setup.noiseDbm;
    // Rounded, so that a link that is written to be exactly at the limit connects.
    return Math.round((this.powerDbmOf(sender) - attenuationDb - noiseDbm - CONNECTING_SNR_DB) * 1e9) / 1e9;
  }

  /** `jamMw` is at the receiver, and `senderJamMw` at the sender: above the CCA threshold, the sender cannot send. */
  gradeOf(sender: number, attenuationDb: number, jamMw = 0, senderJamMw = 0): { weak: boolean; marginal: boolean } {
    if (this.noiseMw + senderJamMw >= this.busyMw) return { weak: true, marginal: false };
    const weak = this.marginDb(sender, attenuationDb, jamMw) < 0;
    return { weak, marginal: weak && this.delivers(sender, attenuationDb, jamMw, MARGINAL_SIGMAS) };
  }

  /** Whether no frame gets through, even when the fading is at its best. */
  isSilent(sender: number, attenuationDb: number): boolean {
    return attenuationDb > this.floorDbOf(sender) || !this.delivers(sender, attenuationDb, 0, SILENT_SIGMAS);
  }

  private delivers(sender: number, attenuationDb: number, jamMw: number, sigmas: number): boolean {
    return (
      this.marginDb(sender, attenuationDb, jamMw) + sigmas * this.setup.fadingDb > HOPELESS_SNR_DB - CONNECTING_SNR_DB
    );
  }
}
