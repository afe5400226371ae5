import type { TrueNs } from '@floodlab/node-agent';
import type { Change, Figure, Meter, Probe } from './figure.ts';
import { World } from '../../network/world.ts';
import { hasRivals, isServed } from '../../network/reach.ts';
import { listed, nodesCalled } from '../../base/words.ts';
import { shareOf } from '../../base/numbers.ts';
import * as z from 'zod';
import { percent } from '../../base/format.ts';

/** For this long after a fault, rival roots are the election at work. */
const ELECTION_PERIODS = 5;
/** No built-in protocol waits longer for a round before it stands for election. */
const SILENT_PERIODS = 8;
const WARNING_SHARE = 0.01;

export interface Values {
  /** Who leads at the end. */
  roots: string[];
  rivalRootsFraction: number | null;
  orphanedFraction: number | null;
}

const shareSchema = z.number().nullable().default(null);

/** Who leads, and what a small error can hide: parts with several roots, and nodes whose root is gone. */
export const roots: Figure<Values, { roots: number }> = {
  schema: { roots: z.array(z.string()), rivalRootsFraction: shareSchema, orphanedFraction: shareSchema },
  meter: ({ world, plan }) => new Roots(world, plan.periodNs),
  rules: {
    roots: {
      unit: 'count',
      bound: 'exactly',
      actual: (values) => values.roots.length,
      evidence: () => ({ fraction: 1 }),
      failure(values, _, run) {
        const { world } = run;
        const orphans = world.nodesThatAre('up').filter((node) => !isServed(world, run.reach(), node));
        if (values.roots.length === 0 || orphans.length === 0) return undefined;
        return `there is no reachable root for ${nodesCalled(orphans, world.network.names)}`;
      },
    },
  },
  rows: ({ roots: names, rivalRootsFraction: rivals, orphanedFraction: orphaned }) => [
    [names.length === 1 ? 'root' : 'roots', listed(names) || 'none'],
    ['rival roots', !!rivals && `at ${percent(rivals)} of triggers`],
    ['orphaned', !!orphaned && `${percent(orphaned)} of synced readings had no root in reach`],
  ],
};

class Roots implements Meter<Values> {
  private readonly triggers = { all: 0, rivals: 0, unprovoked: 0, afterLoss: 0 };
  private readonly readings = { synced: 0, orphaned: 0 };
  private faultNs: TrueNs = -Infinity;
  /** When a link last lost a whole burst, or a weak or one-way link mattered. */
  private lossNs: TrueNs = -Infinity;

  constructor(
    private readonly world: World,
    private readonly periodNs: number,
  ) {}

  values(): Values {
    const { world, triggers, readings } = this;
    return {
      roots: world.roots().map((node) => world.network.names[node]!),
      rivalRootsFraction: shareOf(triggers.rivals, triggers.all),
      orphanedFraction: shareOf(readings.orphaned, readings.synced),
    };
  }

  finish(): string | undefined {
    const { all, rivals, unprovoked, afterLoss } = this.triggers;
    if (unprovoked <= WARNING_SHARE * all) return undefined;
    const cause =
      afterLoss > unprovoked / 2
        ? 'Links lost rounds shortly before, so one may be too weak to carry them.'
        : 'No link had lost a round, so the protocol is the cause. In slow flooding, rounds reach distant nodes so ' +
          'unevenly that their wait for a root runs out.';
    return `Nodes that can reach each other had rival roots at ${percent(rivals / all)} of the triggers. ${cause}`;
  }

  after({ type, atNs }: Change): void {
    if (type === 'fault') this.faultNs = atNs;
  }

  measure({ atNs, reach, readings, sample }: Probe): void {
    const [{ partOf, overlapping }, rivals] = [reach, hasRivals(sample.roots, reach)];
    this.triggers.all++;
    if (rivals) this.triggers.rivals++;
    if (overlapping || readings.some((each) => each?.missed.length || each?.overheard?.length)) this.lossNs = atNs;
    if (rivals && atNs - this.faultNs > ELECTION_PERIODS * this.periodNs) {
      this.triggers.unprovoked++;
      if (atNs - this.lossNs <= SILENT_PERIODS * this.periodNs) this.triggers.afterLoss++;
    }
    for (let node = 0; node < readings.length; node++) {
      const reading = readings[node];
      if (!reading?.synced) continue;
      this.readings.synced++;
      if (reading.root in partOf && partOf[reading.root] !== partOf[node]) this.readings.orphaned++;
    }
  }
}
