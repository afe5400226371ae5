import { KalmanFilter, type Observation } from './kalman.ts';

/** The candidates for wander, as the variance in ticks² that it adds to a period: a factor of 4 apart. */
const WANDERS = Array.from({ length: 12 }, (_, n) => 2e-4 * 4 ** n);
/** The forgetting factor of a filter's score, for each round. */
const MEMORY = 0.95;
/** A miss of more standard deviations than this is a jump in delay or frequency. */
const JUMP = 4.5;

/** Finds a link's wander without being told: a filter runs for each candidate, weighted by how well it has predicted. */
export class FilterBank {
  private filters: KalmanFilter[] = [];
  /** Each filter's discounted log-likelihood. */
  private readonly scores = WANDERS.map(() => 0);

  constructor(private readonly period: number) {}

  /** `skew` is that of the last two bursts alone, to start from. */
  update(observation: Observation, skew: number): { offset: number; skew: number } {
    const { scores, period } = this;
    const best = scores.indexOf(Math.max(...scores));
    let jumped = this.filters.length === 0;
    for (const [n, filter] of this.filters.entries()) {
      const { innovation, expected } = filter.update(observation);
      const miss = innovation ** 2 / expected;
      jumped ||= n === best && miss > JUMP ** 2;
      // The penalty is capped, so that one jump does not outweigh all earlier rounds.
      scores[n] = MEMORY * scores[n]! - (Math.log(expected) + Math.min(miss, JUMP ** 2)) / 2;
    }
    if (jumped)
      this.filters = WANDERS.map((wander) => new KalmanFilter(wander / period ** 3, observation, skew, period));
    return this.blend(observation.offset);
  }

  shift(by: number): void {
    for (const filter of this.filters) filter.offset += by;
  }

  private blend(near: number): { offset: number; skew: number } {
    const top = Math.max(...this.scores);
    let [total, offset, skew] = [0, 0, 0];
    for (const [n, filter] of this.filters.entries()) {
      const weight = Math.exp(this.scores[n]! - top);
      total += weight;
      offset += weight * (filter.offset - near);
      skew += weight * filter.skew;
    }
    return { offset: near + offset / total, skew: skew / total };
  }
}
