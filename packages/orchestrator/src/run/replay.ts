import type { TrueNs } from '@floodlab/node-agent';
import { checkEvents, inOrder } from '../scenario/plan/check-events.ts';
import type { Plan } from '../scenario/plan/plan.ts';
import type { Scenario, ScenarioEvent } from '../scenario/schema/scenario.ts';
import { formatDuration } from '../base/units.ts';
import { type Fault, kindOf } from '../faults/faults.ts';
import type { Origin } from '../faults/kinds/kind.ts';
import type { Observer, RunEvent } from '../events/events.ts';

/** Keeps the faults as they happened, so that a run which somebody interfered with can be run again from a file. */
export class Replay implements Observer {
  private readonly events: ScenarioEvent[] = [];
  private readonly pauses = new Map<number, { atNs: TrueNs; event: ScenarioEvent }>();
  private improvised = false;
  private reachedNs: TrueNs = 0;

  constructor(private readonly plan: Plan) {}

  observe(event: RunEvent): void {
    if (event.type === 'fault') this.add(event.fault, event.atNs, event.origin);
    if (event.type === 'fault' || event.type === 'probe') this.reachedNs = event.atNs;
  }

  private add(fault: Fault, atNs: TrueNs, origin: Origin): void {
    this.improvised ||= origin !== 'scenario';
    const action = kindOf(fault).event?.write(fault, this.plan.network.names);
    const event = { at: formatDuration(atNs), ...action };
    if (action) this.events.push(event);
    if (origin !== 'outside' || !('nodes' in fault)) return;
    // Such a pause is of one node, and its length is known only now that it ends.
    const node = fault.nodes[0]!;
    const pause = fault.kind === 'resume' && this.pauses.get(node);
    if (pause) pause.event.for = formatDuration(Math.max(1e6, atNs - pause.atNs));
    if (fault.kind === 'pause') this.pauses.set(node, { atNs, event });
  }

  /** Of a run that was cut short, the later events are kept if they still can happen. */
  scenario(): Scenario {
    const { scenario, network, durationNs } = this.plan;
    if (!this.improvised) return scenario;
    const later = inOrder(scenario.events).filter(({ atNs }) => atNs > this.reachedNs);
    const events = [...this.events, ...later.map(({ event }) => event)];
    try {
      checkEvents(events, network, durationNs);
      return { ...scenario, events };
    } catch {
      return { ...scenario, events: this.events };
    }
  }
}
