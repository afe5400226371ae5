import type { TrueNs } from '@floodlab/node-agent';
import type { Origin } from '../events/events.ts';
import { actionOf, checkEvents, type Fault, inOrder } from '../scenario/plan/faults.ts';
import type { Plan } from '../scenario/plan/plan.ts';
import type { Scenario, ScenarioEvent } from '../scenario/schema/scenario.ts';
import { formatDuration } from '../base/units.ts';

/** Keeps the faults as they happened, so that a run which somebody interfered with can be run again from a file. */
export class Replay {
  private readonly events: ScenarioEvent[] = [];
  private readonly pauses = new Map<number, { atNs: TrueNs; event: ScenarioEvent }>();
  private improvised = false;

  constructor(private readonly plan: Plan) {}

  add(fault: Fault, atNs: TrueNs, origin: Origin): void {
    this.improvised ||= origin !== 'scenario';
    const action = actionOf(fault, this.plan.network.names);
    const event = { at: formatDuration(atNs), ...action };
    if (action) this.events.push(event);
    if (origin !== 'outside' || !('nodes' in fault)) return;
    // Such a pause is of one node, and its length is known only now that it ends.
    const node = fault.nodes[0]!;
    const pause = fault.kind === 'resume' && this.pauses.get(node);
    if (pause) pause.event.for = formatDuration(Math.max(1e6, atNs - pause.atNs));
    if (fault.kind === 'pause') this.pauses.set(node, { atNs, event });
  }

  /** `reachedNs` is where a run that was cut short ended. Its later events are kept if they still can happen. */
  scenario(reachedNs: TrueNs): Scenario {
    const { scenario, network, durationNs } = this.plan;
    if (!this.improvised) return scenario;
    const later = inOrder(scenario.events).filter(({ atNs }) => atNs > reachedNs);
    const events = [...this.events, ...later.map(({ event }) => event)];
    try {
      checkEvents(events, network, durationNs);
      return { ...scenario, events };
    } catch {
      return { ...scenario, events: this.events };
    }
  }
}
