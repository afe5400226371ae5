import type { RunEvent } from '../../packages/orchestrator/src/events/events.ts';
import { chooseMode } from '../../packages/orchestrator/src/engine/fleets/mode.ts';
import { Session } from '../../packages/orchestrator/src/engine/session.ts';
import { makePlan } from '../../packages/orchestrator/src/scenario/plan/plan.ts';
import { normalise } from '../../packages/orchestrator/src/scenario/schema/schema.ts';
import { measure } from '../../packages/orchestrator/src/run/measure.ts';

/** Runs a scenario inline, and keeps its whole stream of events. */
export async function emulate(scenario) {
  const plan = await makePlan(normalise(scenario, '.'));
  const session = new Session(plan, chooseMode({ fleet: 'inline' }, plan));
  const events: RunEvent[] = [];
  session.attach({ observe: (event) => void events.push(event) });
  const { summary, error } = await measure(session);
  if (error || !summary) throw error;
  const all = <Type extends RunEvent['type']>(type: Type) =>
    events.filter((event): event is Extract<RunEvent, { type: Type }> => event.type === type);
  return { summary, events, all, plan, world: session.world };
}

export function seeds(count) {
  return Array.from({ length: count }, (_, index) => index + 1);
}
