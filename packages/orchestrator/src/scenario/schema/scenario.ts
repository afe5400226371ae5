import type { Action } from '../../faults/faults.ts';
import type { Topology } from '../../input/topology/generators.ts';
import type { Expect } from '../../figures/figures.ts';
import type { Settings } from '../../settings/settings.ts';

export interface ScenarioEvent extends Action {
  at: string;
}

export type ChaosFault = 'kill' | 'pause' | 'partition' | 'links' | 'temperature';

/** A scenario with its defaults filled in and its paths made absolute. */
export interface Scenario extends Settings {
  events: ScenarioEvent[];
  chaos?: { every: string; faults: ChaosFault[] };
  expect: Expect;
}

type Loose<T> = T extends string
  ? string | number
  : T extends (infer Item)[]
    ? Loose<Item>[]
    : T extends object
      ? { [Key in keyof T]?: Loose<T[Key]> }
      : T;

/** A scenario as a program may write it: only `topology` is needed, or `mobility` in its place. */
export type ScenarioInput = Loose<Omit<Scenario, 'topology'>> &
  ({ topology: Loose<Topology> } | { topology?: undefined; mobility: { file: string } });
