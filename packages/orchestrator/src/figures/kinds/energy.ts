import type { Reading } from '@floodlab/node-agent';
import { mean } from 'simple-statistics';
import { significant } from '../../base/numbers.ts';
import { parseMilliamps } from '../../base/units.ts';
import type { NodeEnergy } from '../../events/events.ts';
import { type Change, type Figure, type Meter, type Probe, type Run, whileSynced, WITH_BARS } from './figure.ts';
import { figure, percent } from '../../base/format.ts';
import { listed } from '../../base/words.ts';
import { z } from 'zod';

/** Of the radio alone, after warm-up. */
export interface Energy {
  meanMw: number;
  maxMw: number;
  maxNode: string;
  /** The mean share of time on. */
  dutyCycle: number;
  /** That of the node that is on the most. Null in folders of earlier releases. */
  maxDutyCycle: number | null;
}

const number = z.number();

export const energy: Figure<{ energy: Energy | null }, { maxDutyCycle: string; maxNodeDutyCycle: string }> = {
  schema: {
    energy: z
      .object({
        meanMw: number,
        maxMw: number,
        maxNode: z.string(),
        dutyCycle: number,
        maxDutyCycle: number.nullable().default(null),
      })
      .nullable()
      .default(null),
  },
  meter: (run) => new EnergyMeter(run),
  // A radio that is never on saves the most, so only the time in which nodes were synced is evidence.
  rules: {
    maxDutyCycle: { unit: 'share', actual: (run) => run.energy?.dutyCycle ?? null, evidence: whileSynced },
    maxNodeDutyCycle: { unit: 'share', actual: (run) => run.energy?.maxDutyCycle ?? null, evidence: whileSynced },
  },
  measures: [
    {
      column: 'radio_mw',
      heading: 'Mean radio power',
      short: 'radio mW',
      needsSleep: true,
      unit: 'mW',
      of: (run) => run.energy?.meanMw,
      shown: ['mean'],
      plot: { title: 'Power (mW)', note: `Of the radio alone, as the mean over the nodes. ${WITH_BARS}` },
    },
    {
      column: 'max_radio_mw',
      heading: 'Most radio power',
      short: 'most mW',
      needsSleep: true,
      unit: 'mW',
      of: (run) => run.energy?.maxMw,
      shown: ['worst'],
    },
    {
      column: 'duty_cycle',
      heading: 'Duty cycle',
      short: 'on',
      needsSleep: true,
      unit: 'share',
      of: (run) => run.energy?.dutyCycle,
      shown: ['mean'],
    },
  ],
  rows: (run) => [['radio', run.energy !== null && describeEnergy(run.energy)]],
};

function describeEnergy({ meanMw, maxMw, maxNode, dutyCycle }: Energy): string {
  return `mean ${figure(meanMw, 'mW')}, most ${figure(maxMw, 'mW')} at node ${listed([maxNode])}; on ${percent(dutyCycle)} of the time`;
}

/** What each radio draws between triggers after warm-up. Time in which a node is dead or paused is no saving, and is left out. */
class EnergyMeter implements Meter<{ energy: Energy | null }> {
  private readonly latest: (Reading | undefined)[] = [];
  private readonly sums: { spanNs: number; onNs: number; sendNs: number }[];

  constructor(private readonly run: Run) {
    this.sums = run.plan.network.names.map(() => ({ spanNs: 0, onNs: 0, sendNs: 0 }));
  }

  after(change: Change): void {
    if (change.type === 'boot' || change.type === 'pause-reading') this.latest[change.node] = undefined;
  }

  finish(): undefined {
    this.run.emit({ type: 'energy', nodes: this.byNode() });
  }

  measure({ readings }: Probe): void {
    for (let node = 0; node < readings.length; node++) {
      const [before, reading, sum] = [this.latest[node], readings[node], this.sums[node]!];
      this.latest[node] = reading;
      if (!before || !reading) continue;
      sum.spanNs += reading.atNs - before.atNs;
      sum.onNs += reading.onNs - before.onNs;
      sum.sendNs += reading.sendNs - before.sendNs;
    }
  }

  private byNode(): NodeEnergy[] {
    const { send, listen, volts } = this.run.plan.scenario.radio.current!;
    const [sendMa, listenMa] = [parseMilliamps(send), parseMilliamps(listen)];
    return this.sums.flatMap(({ spanNs, onNs, sendNs }, node) => {
      if (spanNs === 0) return [];
      const mw = (volts * (sendMa * sendNs + listenMa * (onNs - sendNs))) / spanNs;
      return { node, mw: significant(mw), dutyCycle: fine(onNs / spanNs), sendShare: fine(sendNs / spanNs) };
    });
  }

  values(): { energy: Energy | null } {
    return { energy: this.summarise() };
  }

  private summarise(): Energy | null {
    const nodes = this.byNode();
    if (nodes.length === 0) return null;
    const worst = nodes.reduce((a, b) => (b.mw > a.mw ? b : a));
    return {
      meanMw: significant(mean(nodes.map(({ mw }) => mw))),
      maxMw: worst.mw,
      maxNode: this.run.plan.network.names[worst.node]!,
      dutyCycle: fine(mean(nodes.map(({ dutyCycle }) => dutyCycle))),
      maxDutyCycle: nodes.reduce((most, { dutyCycle }) => Math.max(most, dutyCycle), 0),
    };
  }
}

function fine(share: number): number {
  return share < 1e-4 ? significant(share) : Number(share.toFixed(7));
}
