import { load } from '../scenario/files/load.ts';
import { applyOverride, type Override } from '../scenario/files/overrides.ts';
import { makePlan } from '../scenario/plan/plan.ts';
import type { ScenarioInput } from '../scenario/schema/scenario.ts';
import { normalise } from '../scenario/schema/schema.ts';

/** As `load`, but it also takes a program's own object. */
export async function loadSource(source: ScenarioInput | string, overrides: Override[] = []): ReturnType<typeof load> {
  if (typeof source === 'string') return load(source, overrides);
  const scenario = normalise(overrides.reduce<unknown>(applyOverride, source), '.');
  return { scenario, plan: await makePlan(scenario) };
}
