import type { Scenario } from '../scenario/schema/scenario.ts';
import type { BrokenRun, Estimate, Tally } from '../results/studies.ts';
import { estimate } from './statistics.ts';
import type { RunFigures, RunOutcome } from './executor/executor.ts';
import type { PeriodRow } from '../results/study-schemas.ts';

export type SeededRun = RunOutcome & { seed: number };
type Figure = (figures: RunFigures) => number | null;

/** One scenario over several seeds: a row of a table. */
export class Series {
  /** In the order of `seeds`, so that no figure depends on which run ended first. */
  readonly outcomes: (RunOutcome | undefined)[] = [];

  constructor(
    readonly label: string,
    readonly scenario: Scenario,
    readonly seeds: readonly number[],
  ) {}

  /** Those that have ended, each with its seed. */
  get runs(): SeededRun[] {
    return this.outcomes.flatMap((outcome, index) => (outcome ? { ...outcome, seed: this.seeds[index]! } : []));
  }

  get finished(): RunFigures[] {
    return this.outcomes.flatMap((outcome) => outcome?.figures ?? []);
  }

  get failures(): BrokenRun[] {
    return this.runs.flatMap(({ seed, error }) => (error === undefined ? [] : { run: this.nameOf(seed), error }));
  }

  nameOf(seed: number): string {
    return [this.label, `seed ${seed}`].filter(Boolean).join(', ');
  }

  tally(): Tally {
    const { finished } = this;
    return {
      planned: this.seeds.length,
      finished: finished.length,
      failed: this.failures.length,
      unconverged: finished.filter((run) => run.convergedAfterPeriods === null).length,
    };
  }

  /** The figures that every table has. */
  headline(): Omit<PeriodRow, 'protocol' | 'periodS' | 'runs'> {
    return {
      meanGlobalErrorUs: this.mean((run) => run.globalErrorUs.mean),
      meanLocalErrorUs: this.mean((run) => run.localErrorUs.mean),
      syncedFraction: this.least((run) => run.syncedFraction),
      broadcastsPerNodeHour: this.mean((run) => run.broadcastsPerNodeHour),
    };
  }

  mean(figure: Figure): Estimate {
    return estimate(this.values(figure));
  }

  least(figure: Figure): number | null {
    return this.extreme(figure, Math.min);
  }

  most(figure: Figure): number | null {
    return this.extreme(figure, Math.max);
  }

  private extreme(figure: Figure, pick: (a: number, b: number) => number): number | null {
    const values = this.values(figure);
    return values.length > 0 ? values.reduce((a, b) => pick(a, b)) : null;
  }

  /** Empty if any run lacks the figure: that run went badly, so leaving it out would bias the result. */
  private values(figure: Figure): number[] {
    const values = this.finished.map(figure);
    return values.every((value) => value !== null) ? values : [];
  }
}

export function seedsFrom(first: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => (first + index) % 2 ** 32);
}
