import type { Reading } from '@floodlab/node-agent';
import { mean } from 'simple-statistics';
import { significant } from '../../base/numbers.ts';
import { parseMilliamps } from '../../base/units.ts';
import type { NodeEnergy } from '../../events/events.ts';
import { type Change, type Figure, type Meter, type Probe, type Run, whileSynced, WITH_BARS } from './figure.ts';
import { figure, percent } from '../../base/format.ts';
import { listed } from '../../base/words.ts';
import { byUse, type PowerUse, USES } from '../../base/power-uses.ts';
import { doubtAboutLife, lifeDaysAt, whileBatteriesServe } from './battery.ts';
import * as z from 'zod';

/** After warm-up, without sensors or computing. */
export interface Energy {
  meanMw: number;
  maxMw: number;
  maxNode: string;
  /** The mean share of time on. */
  dutyCycle: number;
  /** That of the node that is on the most. Null in folders of earlier releases. */
  maxDutyCycle: number | null;
  /** Until the first battery is empty, whose it is, and where that node's power goes. Null without `battery`. */
  lifeDays: number | null;
  firstEmpty: string | null;
  firstEmptyMw: Record<PowerUse, number> | null;
  /** Why a battery may be empty sooner than that. */
  lifeDoubt: string | null;
}

type Limits = Record<'maxDutyCycle' | 'maxNodeDutyCycle' | 'batteryLife', string>;
type Times = Record<'spanNs' | 'onNs' | 'sendNs' | 'missNs' | 'searchNs' | 'downNs', number>;

const number = z.number();

export const energy: Figure<{ energy: Energy | null }, Limits> = {
  schema: {
    energy: z
      .object({
        meanMw: number,
        maxMw: number,
        maxNode: z.string(),
        dutyCycle: number,
        maxDutyCycle: number.nullable().default(null),
        lifeDays: number.nullable().default(null),
        firstEmpty: z.string().nullable().default(null),
        firstEmptyMw: z
          .object(byUse(() => number))
          .nullable()
          .default(null),
        lifeDoubt: z.string().nullable().default(null),
      })
      .nullable()
      .default(null),
  },
  meter: (run) => new EnergyMeter(run),
  // A radio that is never on saves the most, so only the time in which nodes were synced is evidence.
  rules: {
    maxDutyCycle: { unit: 'share', actual: (run) => run.energy?.dutyCycle ?? null, evidence: whileSynced },
    maxNodeDutyCycle: { unit: 'share', actual: (run) => run.energy?.maxDutyCycle ?? null, evidence: whileSynced },
    batteryLife: {
      unit: 'days',
      bound: 'least',
      actual: (run) => run.energy?.lifeDays ?? null,
      evidence: (run, { energy }) => whileBatteriesServe(run, energy?.lifeDoubt ?? undefined),
      needs: ({ battery }) => (battery ? undefined : 'needs a battery, such as battery: { capacity: 2500mAh }'),
    },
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
      plot: { title: 'Power (mW)', note: `The mean over the nodes, without sensors or computing. ${WITH_BARS}` },
    },
    {
      column: 'max_radio_mw',
      heading: 'Most radio power',
      short: 'worst node mW',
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
    {
      column: 'life_days',
      heading: 'Battery life',
      short: 'life days',
      needsBattery: true,
      moreIsBetter: true,
      unit: 'days',
      of: (run) => run.scenario.battery && (run.energy?.lifeDays ?? null),
      shown: ['mean', 'worst'],
      plot: { title: 'Life (days)', note: `Until the first battery is empty. ${WITH_BARS}` },
    },
  ],
  rows: ({ energy }) => [
    ['radio', energy !== null && describeEnergy(energy)],
    ['battery', energy !== null && describeLife(energy)],
  ],
};

function describeLife({ lifeDays, firstEmpty }: Energy): string | false {
  return firstEmpty !== null && `${figure(lifeDays, 'days')} until the first is empty, at node ${listed([firstEmpty])}`;
}

function describeEnergy({ meanMw, maxMw, maxNode, dutyCycle }: Energy): string {
  return `mean ${figure(meanMw, 'mW')}, most ${figure(maxMw, 'mW')} at node ${listed([maxNode])}; on ${percent(dutyCycle)} of the time`;
}

/** What each node draws between triggers after warm-up. Time in which a node is dead or paused is no saving, and is left out. */
class EnergyMeter implements Meter<{ energy: Energy | null }> {
  private readonly latest: (Reading | undefined)[] = [];
  private readonly sums: Times[];

  constructor(private readonly run: Run) {
    this.sums = run.plan.network.names.map(() => ({
      spanNs: 0,
      onNs: 0,
      sendNs: 0,
      missNs: 0,
      searchNs: 0,
      downNs: 0,
    }));
  }

  after(change: Change): void {
    if (change.type === 'boot' || change.type === 'pause-reading') this.latest[change.node] = undefined;
  }

  finish(): string | undefined {
    this.run.emit({ type: 'energy', nodes: this.byNode() });
    const doubt = doubtAboutLife(this.run, this.sums);
    return doubt && `The battery life is in doubt, since ${doubt}.`;
  }

  measure({ readings }: Probe): void {
    for (let node = 0; node < readings.length; node++) {
      const [before, reading, sum] = [this.latest[node], readings[node], this.sums[node]!];
      this.latest[node] = reading;
      if (!before || !reading) continue;
      sum.spanNs += reading.atNs - before.atNs;
      sum.onNs += reading.onNs - before.onNs;
      sum.sendNs += reading.sendNs - before.sendNs;
      sum.missNs += reading.missNs - before.missNs;
      sum.searchNs += reading.searchNs - before.searchNs;
      sum.downNs += reading.downNs - before.downNs;
    }
  }

  private byNode(): NodeEnergy[] {
    const { scenario, batteryNodes } = this.run.plan;
    const { send, listen, idle, sleep, volts } = scenario.radio.current!;
    const currents = { send, round: listen, miss: listen, search: listen, idle: idle!, sleep: sleep! };
    const milliamps = byUse((use) => parseMilliamps(currents[use]));
    const onBattery = new Set(batteryNodes);
    return this.sums.flatMap((times, node) => {
      const { spanNs, onNs, sendNs } = times;
      if (spanNs === 0) return [];
      const ns = nsByUse(times);
      const charge = USES.reduce((sum, use) => sum + milliamps[use] * ns[use], 0);
      const lifeDays = onBattery.has(node) ? lifeDaysAt(charge / spanNs, scenario.battery!) : Infinity;
      return {
        node,
        mw: significant((volts * charge) / spanNs),
        dutyCycle: fine(onNs / spanNs),
        sendShare: fine(sendNs / spanNs),
        useMw: byUse((use) => significant((volts * milliamps[use] * Math.max(0, ns[use])) / spanNs)),
        lifeDays: Number.isFinite(lifeDays) ? significant(lifeDays) : null,
      };
    });
  }

  values(): { energy: Energy | null } {
    return { energy: this.summarise() };
  }

  private summarise(): Energy | null {
    const nodes = this.byNode();
    if (nodes.length === 0) return null;
    const worst = nodes.reduce((a, b) => (b.mw > a.mw ? b : a));
    const [first] = nodes.filter(({ lifeDays }) => lifeDays !== null).sort((a, b) => a.lifeDays! - b.lifeDays!);
    return {
      meanMw: significant(mean(nodes.map(({ mw }) => mw))),
      maxMw: worst.mw,
      maxNode: this.run.plan.network.names[worst.node]!,
      dutyCycle: fine(mean(nodes.map(({ dutyCycle }) => dutyCycle))),
      maxDutyCycle: nodes.reduce((most, { dutyCycle }) => Math.max(most, dutyCycle), 0),
      lifeDays: first?.lifeDays ?? null,
      firstEmpty: first ? this.run.plan.network.names[first.node]! : null,
      firstEmptyMw: first?.useMw ?? null,
      lifeDoubt: doubtAboutLife(this.run, this.sums) ?? null,
    };
  }
}

/** A frame counts in full as soon as it is committed, so a trigger in the middle of one can put a part just below 0. */
function nsByUse({ spanNs, onNs, sendNs, missNs, searchNs, downNs }: Times): Record<PowerUse, number> {
  const round = onNs - sendNs - missNs - searchNs;
  return { send: sendNs, round, miss: missNs, search: searchNs, idle: spanNs - onNs - downNs, sleep: downNs };
}

function fine(share: number): number {
  return share < 1e-4 ? significant(share) : Number(share.toFixed(7));
}
