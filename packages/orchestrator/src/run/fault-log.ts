import type { TrueNs } from '@floodlab/node-agent';
import { checkEvents, inOrder } from '../scenario/plan/check-events.ts';
import type { Plan } from '../scenario/plan/plan.ts';
import type { Scenario, ScenarioEvent } from '../scenario/schema/scenario.ts';
import { formatDuration } from '../base/units.ts';
import { type Fault, kindOf } from '../faults/faults.ts';
import type { Origin } from '../faults/kinds/kind.ts';
import type { Observer, RunEvent } from '../events/events.ts';

/** Keeps the faults as they happened, so that a run with live or outside faults can be repeated from a file. */
export class FaultLog implements Observer {
  private readonly events: ScenarioEvent[] = [];
  private readonly pauses = new Map<number, { atNs: TrueNs; event: ScenarioEvent }>();
  private hasUnplanned = false;
  private reachedNs: TrueNs = 0;

  constructor(private readonly plan: Plan) {}

  observe(event: RunEvent): void {
    if (event.type === 'fault') this.add(event.fault, event.atNs, event.origin);
    if (event.type === 'fault' || event.type === 'probe') this.reachedNs = event.atNs;
  }

  private add(fault: Fault, atNs: TrueNs, origin: Origin): void {
    this.hasUnplanned ||= origin !== 'scenario';
    const action = kindOf(fault).event?.write(fault, this.plan.network.names);
    const event = { at: formatDuration(atNs), ...action };
    if (action) this.events.push(event);
    if (origin !== 'outside' || !('nodes' in fault)) return;
    // A pause from outside (SIGSTOP) affects one node, and its length is known only when it ends.
    const node = fault.nodes[0]!;
    const pause = fault.kind === 'resume' && this.pauses.get(node);
    if (pause) pause.event.for = formatDuration(Math.max(1e6, atNs - pause.atNs));
    if (fault.kind === 'pause') this.pauses.set(node, { atNs, event });
  }

  /** The scenario with those faults as its events. If the run was cut short, later events stay if they are still valid. */
  scenario(): Scenario {
    const { scenario, network, durationNs } = this.plan;
    if (!this.hasUnplanned) return scenario;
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
