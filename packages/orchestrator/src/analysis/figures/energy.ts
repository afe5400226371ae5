import type { Reading } from '@floodlab/node-agent';
import { mean } from 'simple-statistics';
import { significant } from '../../base/numbers.ts';
import { parseMilliamps } from '../../base/units.ts';
import type { Plan } from '../../scenario/plan/plan.ts';
import type { NodeEnergy, Readings } from '../../events/events.ts';
import type { Energy } from '../../events/summary.ts';

/** What each radio draws between triggers after warm-up. Time in which a node is dead or paused is no saving, and is left out. */
export class EnergyMeter {
  private readonly latest: (Reading | undefined)[] = [];
  private readonly sums: { spanNs: number; onNs: number; sendNs: number }[];

  constructor(private readonly plan: Plan) {
    this.sums = plan.network.names.map(() => ({ spanNs: 0, onNs: 0, sendNs: 0 }));
  }

  /** The node has restarted or paused since the last trigger. */
  interrupt(node: number): void {
    this.latest[node] = undefined;
  }

  add(readings: Readings): void {
    for (let node = 0; node < readings.length; node++) {
      const [before, reading, sum] = [this.latest[node], readings[node], this.sums[node]!];
      this.latest[node] = reading;
      if (!before || !reading) continue;
      sum.spanNs += reading.atNs - before.atNs;
      sum.onNs += reading.onNs - before.onNs;
      sum.sendNs += reading.sendNs - before.sendNs;
    }
  }

  byNode(): NodeEnergy[] {
    const { send, listen, volts } = this.plan.scenario.radio.current!;
    const [sendMa, listenMa] = [parseMilliamps(send), parseMilliamps(listen)];
    return this.sums.flatMap(({ spanNs, onNs, sendNs }, node) => {
      if (spanNs === 0) return [];
      const mw = (volts * (sendMa * sendNs + listenMa * (onNs - sendNs))) / spanNs;
      return { node, mw: significant(mw), dutyCycle: fine(onNs / spanNs), sendShare: fine(sendNs / spanNs) };
    });
  }

  summarise(): Energy | null {
    const nodes = this.byNode();
    if (nodes.length === 0) return null;
    const worst = nodes.reduce((a, b) => (b.mw > a.mw ? b : a));
    return {
      meanMw: significant(mean(nodes.map(({ mw }) => mw))),
      maxMw: worst.mw,
      maxNode: this.plan.network.names[worst.node]!,
      dutyCycle: fine(mean(nodes.map(({ dutyCycle }) => dutyCycle))),
      maxDutyCycle: nodes.reduce((most, { dutyCycle }) => Math.max(most, dutyCycle), 0),
    };
  }
}

function fine(share: number): number {
  return share < 1e-4 ? significant(share) : Number(share.toFixed(7));
}
