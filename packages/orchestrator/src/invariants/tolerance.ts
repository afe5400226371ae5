import { celsiusAt, NS_PER_TICK, type Ramp, steepestForkPpm, type TrueNs } from '@floodlab/node-agent';
import { parseDuration } from '../base/units.ts';
import type { Readings } from '../events/events.ts';
import type { NetworkLink } from '../network/link-table.ts';
import { World } from '../network/world.ts';
import type { BasePlan } from '../network/base-plan.ts';
import { countBelow } from '../base/numbers.ts';

const SIGMAS = 6;
/** How long a protocol may take to adapt to a change: twice the table of a regression. */
const RECENT_PERIODS = 16;
/** No main crystal of the model changes by more between −40 and 125 °C. */
const PPM_PER_DEGREE = 2;
/** Clocks that differ by more than this share of a period, beyond the tolerance, do not keep one time. */
const SAME_TIME_PERIODS = 0.001;
const TEMPERATURE_SAMPLES_A_PERIOD = 3;

/**
 * How far apart physics lets two clocks of one network time get, under recent conditions:
 *
 *     measure.convergedBelow + 2u + T × (2u / period + 6 × wander × √T + what heat can have changed two rates by)
 *
 * One hop can be wrong by its delay, 6 times its jitter, its largest spike and 2 ticks. u is that of the worst link, times
 * twice the network's depth, or times the number of nodes less one if that is less. T is one period, plus the time since the
 * clocks last agreed. A jump of the external clock adds four times its size. The difference between a node's two crystals
 * is not allowed for, since a protocol can measure it.
 */
export class Tolerance {
  private readonly floorNs: number;
  private readonly hops: number;
  /** The error that the worst link could add to a stamp, and until when it was that bad. The last entry still holds. */
  private readonly hopErrors: { ns: number; untilNs: TrueNs }[];
  private readonly jumpsNs = new RunningSum();
  /** The most that heat can have changed a main crystal's rate by, and the same for either crystal. */
  private readonly mainPpm = new RunningSum();
  private readonly eitherPpm = new RunningSum();
  /** Some node's time depends on its tuning fork. */
  private usesFork: boolean;
  /** The nodes that a temperature event has named. */
  private readonly heated = new Map<number, { ramps: Ramp[]; celsius: number }>();
  private referenceAheadNs = 0;
  private nowNs: TrueNs = 0;

  constructor(
    private readonly plan: BasePlan,
    private readonly world: World,
  ) {
    const { hops, links } = plan.network;
    const depth = hops.reduce((most, each) => (each === Infinity ? hops.length : Math.max(most, each)), 0);
    this.floorNs = parseDuration(plan.scenario.measure.convergedBelow);
    this.usesFork = plan.crystal.maxForkSkewPpm !== undefined && Boolean(plan.scenario.protocol.sleep);
    this.hops = Math.min(2 * depth, hops.length - 1);
    this.hopErrors = [{ ns: worstHopNs(links), untilNs: Infinity }];
  }

  /** Call at each trigger. */
  probe(atNs: TrueNs, readings: Readings): void {
    // A user's protocol may sleep without `protocol.sleep`.
    this.usesFork ||= readings.some((reading) => reading !== undefined && reading.downNs > 0);
    this.advance(atNs);
  }

  /** Call once the world has taken in a fault on these nodes. It finds there what the fault has done. */
  afterFault(atNs: TrueNs, nodes: readonly number[]): void {
    const { links, ramps, referenceAheadNs } = this.world;
    this.advance(atNs);
    const ns = worstHopNs(links);
    this.hopErrors.at(-1)!.untilNs = atNs;
    while (this.hopErrors.length > 0 && this.hopErrors.at(-1)!.ns <= ns) this.hopErrors.pop();
    this.hopErrors.push({ ns, untilNs: Infinity });
    this.jumpsNs.add(atNs, Math.abs(referenceAheadNs - this.referenceAheadNs));
    this.referenceAheadNs = referenceAheadNs;
    for (const node of nodes) {
      const [ramp, before = []] = [ramps[node]!.at(-1), this.heated.get(node)?.ramps];
      if (ramp === before.at(-1)) continue;
      const celsius = celsiusAt(before, atNs);
      this.heated.set(node, { ramps: [{ atNs, overNs: 0, celsius }, ramp!], celsius });
    }
  }

  /** The most that a crystal which keeps time can be off by at room temperature. */
  get maxSkewPpm(): number {
    const { maxSkewPpm, maxForkSkewPpm = 0 } = this.plan.crystal;
    return this.usesFork ? Math.max(maxSkewPpm, maxForkSkewPpm) : maxSkewPpm;
  }

  /** For clocks that are being kept together now. */
  get closeNs(): number {
    return this.driftNs(this.nowNs);
  }

  /** Clocks that are further apart than this are not just imprecise. */
  get sameTimeNs(): number {
    return this.since(this.nowNs) + SAME_TIME_PERIODS * this.plan.periodNs;
  }

  /** For clocks that were last together at `togetherNs`, and may have had to follow a jump of the external clock. */
  since(togetherNs: TrueNs): number {
    if (togetherNs === -Infinity) return Infinity;
    // A node that takes a jump for a change of rate overshoots, and steps back.
    return this.driftNs(togetherNs) + 4 * this.jumpsNs.since(togetherNs - RECENT_PERIODS * this.plan.periodNs);
  }

  private driftNs(togetherNs: TrueNs): number {
    const { periodNs, crystal } = this.plan;
    const recentNs = togetherNs - RECENT_PERIODS * periodNs;
    const pathNs = 2 * this.hops * this.hopErrors.find(({ untilNs }) => untilNs > recentNs)!.ns;
    const freeNs = this.nowNs - togetherNs + periodNs;
    const heatPpm = 2 * (this.usesFork ? this.eitherPpm : this.mainPpm).since(recentNs);
    const ppm = SIGMAS * crystal.wanderPpm * Math.sqrt(freeNs / 1e9) + heatPpm;
    return this.floorNs + pathNs + (pathNs / periodNs + ppm / 1e6) * freeNs;
  }

  private advance(atNs: TrueNs): void {
    const stepNs = this.plan.periodNs / TEMPERATURE_SAMPLES_A_PERIOD;
    while (this.heated.size > 0 && this.nowNs < atNs) this.sampleTemperatures(Math.min(atNs, this.nowNs + stepNs));
    this.nowNs = atNs;
  }

  /** A steady temperature is only a steady rate, which a protocol learns. So it is the changes that count. */
  private sampleTemperatures(atNs: TrueNs): void {
    let [mainPpm, forkPpm] = [0, 0];
    for (const node of this.heated.values()) {
      const celsius = celsiusAt(node.ramps, atNs);
      const degrees = Math.abs(celsius - node.celsius);
      mainPpm = Math.max(mainPpm, PPM_PER_DEGREE * degrees);
      // A parabola's mean slope between two points is its slope halfway.
      forkPpm = Math.max(forkPpm, steepestForkPpm((celsius + node.celsius) / 2) * degrees);
      node.celsius = celsius;
    }
    if (mainPpm > 0) {
      this.mainPpm.add(atNs, mainPpm);
      this.eitherPpm.add(atNs, Math.max(mainPpm, forkPpm));
    }
    this.nowNs = atNs;
  }
}

function worstHopNs(links: readonly NetworkLink[]): number {
  return links.reduce((most, { delayNs, jitterNs, spikeProbability, spikeMaxNs }) => {
    return Math.max(most, delayNs + SIGMAS * jitterNs + (spikeProbability > 0 ? spikeMaxNs : 0) + 2 * NS_PER_TICK);
  }, 0);
}

/** Amounts that are added in order of time. */
class RunningSum {
  private readonly timesNs: TrueNs[] = [];
  /** The sum of the first n amounts. */
  private readonly sums = [0];

  add(atNs: TrueNs, amount: number): void {
    this.timesNs.push(atNs);
    this.sums.push(this.sums.at(-1)! + amount);
  }

  since(fromNs: TrueNs): number {
    return this.sums.at(-1)! - this.sums[countBelow(this.timesNs, fromNs)]!;
  }
}
