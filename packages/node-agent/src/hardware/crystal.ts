import { RandomStream } from '../base/random.ts';
import { NS_PER_S, type TrueNs } from '../base/time.ts';
import { atCutPpm, celsiusAt, FORK, type Ramp, ROOM_CELSIUS, tuningForkPpm } from './temperature.ts';

export interface CrystalSetup {
  maxSkewPpm: number;
  /** In place of a draw. */
  skewPpm?: number | undefined;
  /** Standard deviation of the frequency's step each second. */
  wanderPpm: number;
  ramps: Ramp[];
  /** Of the tuning fork that drives the sleep timer. Without one, the main crystal drives it and never stops. */
  maxForkSkewPpm?: number | undefined;
}

/** What sets one crystal apart from others. */
interface Traits {
  skewPpm: number;
  heatPpm(celsius: number): number;
  steps: RandomStream;
}

/** The 32 MHz AT-cut crystal. */
export function mainCrystal(seed: number, address: number, setup: CrystalSetup): Crystal {
  const slopePpm = -0.1 - 0.4 * new RandomStream(seed, 'temperature').uniform(address);
  return new Crystal(setup, {
    skewPpm: setup.skewPpm ?? (2 * new RandomStream(seed, 'skew').uniform(address) - 1) * setup.maxSkewPpm,
    heatPpm: (celsius) => atCutPpm(celsius, slopePpm),
    steps: new RandomStream(seed, 'wander', address),
  });
}

/** The 32.768 kHz tuning fork. Its curvature and turnover are drawn within a data sheet's tolerances. */
export function forkCrystal(seed: number, address: number, setup: CrystalSetup): Crystal {
  const random = new RandomStream(seed, 'fork');
  const within = (tolerance: number, part: number): number => (2 * random.uniform(address, part) - 1) * tolerance;
  const curvature = FORK.curvature + within(FORK.curvatureTolerance, 1);
  const turnover = ROOM_CELSIUS + within(FORK.turnoverTolerance, 2);
  return new Crystal(setup, {
    skewPpm: within(setup.maxForkSkewPpm ?? 0, 0),
    heatPpm: (celsius) => tuningForkPpm(celsius, curvature, turnover),
    steps: new RandomStream(seed, 'forkWander', address),
  });
}

// The frequency is constant for each second of true time. A second's row holds how far the crystal is ahead of true
// time at its start, the frequency's error, and the part of that which is random walk.
const LEAD_NS = 0;
const ERROR_PPM = 1;
const WALK_PPM = 2;
const ROW = 3;

const SECONDS_KEPT = 32;

/** The phase is a function of true time alone: it does not matter when or how often it is read. */
export class Crystal {
  readonly ramps: Ramp[];
  private readonly wanderPpm: number;
  private rows = new Float64Array(ROW * 4 * SECONDS_KEPT);
  /** The rows are those from `firstSecond` to before `endSecond`. */
  private firstSecond = 0;
  private endSecond = 0;

  constructor(
    setup: CrystalSetup,
    private readonly traits: Traits,
  ) {
    this.wanderPpm = setup.wanderPpm;
    this.ramps = [...setup.ramps];
  }

  /** How far the crystal has run ahead of true time since the start of the run. */
  leadNs(atNs: TrueNs): number {
    const second = Math.floor(atNs / NS_PER_S);
    if (second < this.firstSecond || second >= this.endSecond) this.computeThrough(second);
    const row = ROW * (second - this.firstSecond);
    return this.rows[row + LEAD_NS]! + (atNs - second * NS_PER_S) * this.rows[row + ERROR_PPM]! * 1e-6;
  }

  addRamp(ramp: Ramp): void {
    this.ramps.push(ramp);
    this.endSecond = Math.min(this.endSecond, Math.max(this.firstSecond, Math.ceil(ramp.atNs / NS_PER_S)));
  }

  /** Frees the past, bar a margin for late frames. Anything older is worked out again if it is asked for. */
  forgetBefore(atNs: TrueNs): void {
    const second = Math.floor(atNs / NS_PER_S);
    while (second - this.firstSecond > 2 * SECONDS_KEPT) {
      this.computeThrough(this.firstSecond + SECONDS_KEPT);
      this.rows.copyWithin(0, ROW * SECONDS_KEPT, ROW * (this.endSecond - this.firstSecond));
      this.firstSecond += SECONDS_KEPT;
    }
  }

  private computeThrough(throughSecond: number): void {
    if (throughSecond < this.firstSecond || this.endSecond === this.firstSecond) this.firstSecond = this.endSecond = 0;
    const length = ROW * (throughSecond + 1 - this.firstSecond);
    if (length > this.rows.length) {
      const grown = new Float64Array(Math.ceil(1.25 * length));
      grown.set(this.rows);
      this.rows = grown;
    }
    const { rows } = this;
    const { skewPpm, steps } = this.traits;
    for (; this.endSecond <= throughSecond; this.endSecond++) {
      const second = this.endSecond;
      const row = ROW * (second - this.firstSecond);
      const before = row - ROW;
      const walkPpm = second === 0 ? 0 : rows[before + WALK_PPM]! + this.wanderPpm * steps.normal(second);
      rows[row + LEAD_NS] = second === 0 ? 0 : rows[before + LEAD_NS]! + rows[before + ERROR_PPM]! * 1e3;
      rows[row + ERROR_PPM] = skewPpm + walkPpm + this.heatPpm(second);
      rows[row + WALK_PPM] = walkPpm;
    }
  }

  private heatPpm(second: number): number {
    return this.ramps.length > 0 ? this.traits.heatPpm(celsiusAt(this.ramps, second * NS_PER_S)) : 0;
  }
}
