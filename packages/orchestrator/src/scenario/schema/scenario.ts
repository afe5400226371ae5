import type { ProtocolName } from '@floodlab/node-agent';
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

/** A scenario as a program may write it: only `topology` is needed, or `mobility` or `extends` in its place. */
export type ScenarioInput = Loose<Omit<Scenario, 'topology'>> & { $schema?: string; extends?: string } & (
    | { topology: Loose<Topology> }
    | { topology?: undefined; mobility: { file: string } }
    | { topology?: undefined; extends: string }
  );

/** A literal must be a protocol's name, in any case. A wider type, such as `string`, is left to be checked at run time. */
type Known<Name extends string | number> =
  {} extends Record<Name, true> ? Name : Lowercase<`${Name}`> extends ProtocolName ? Name : ProtocolName;

/** No plain type can take every `string` and yet refuse one literal, so the library's functions infer `Name`. */
export type CheckedInput<Name extends string | number> = ScenarioInput & {
  protocol?: { name?: Known<Name>; overrides?: { name?: Known<Name> }[] };
  events?: { protocol?: { name?: Known<Name> } }[];
};
