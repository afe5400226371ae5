import type { RunEvent } from '../../packages/orchestrator/src/events/events.ts';
import { runPlan } from '../../packages/orchestrator/src/run/run.ts';
import { makePlan } from '../../packages/orchestrator/src/scenario/plan/plan.ts';
import { normalise } from '../../packages/orchestrator/src/scenario/schema/schema.ts';

/** Runs a scenario inline, and keeps its whole stream of events. */
export async function emulate(scenario) {
  const plan = await makePlan(normalise(scenario, '.'));
  const events: RunEvent[] = [];
  let world!: World;
  const { summary, error } = await runPlan(plan, {
    prepare(session) {
      world = session.world;
      session.attach({ observe: (event) => void events.push(event) });
    },
  });
  if (error || !summary) throw error;
  const all = <Type extends RunEvent['type']>(type: Type) =>
    events.filter((event): event is Extract<RunEvent, { type: Type }> => event.type === type);
  return { summary, events, all, plan, world };
}

export function seeds(count) {
  return Array.from({ length: count }, (_, index) => index + 1);
}
