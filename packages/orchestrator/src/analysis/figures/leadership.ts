import type { TrueNs } from '@floodlab/node-agent';
import type { Reach } from '../../events/reach.ts';
import type { Readings } from '../../events/events.ts';

/** For this long after a fault, rival roots are the election at work. */
const ELECTION_PERIODS = 5;
/** No built-in protocol waits longer for a round before it stands for election. */
const SILENT_PERIODS = 8;
const WARNING_SHARE = 0.01;

export function hasRivals(roots: number[], { partOf }: Reach): boolean {
  return new Set(roots.map((root) => partOf[root])).size < roots.length;
}

/** Counts what a small error can hide: parts with several roots, and nodes whose root is gone. */
export class Leadership {
  private readonly triggers = { all: 0, rivals: 0, unprovoked: 0, afterLoss: 0 };
  private readonly readings = { synced: 0, orphaned: 0 };
  private faultNs: TrueNs = -Infinity;
  /** When a link last lost a whole burst, or a weak or one-way link mattered. */
  private lossNs: TrueNs = -Infinity;

  constructor(private readonly periodNs: number) {}

  get rivalRootsFraction(): number | null {
    return share(this.triggers.rivals, this.triggers.all);
  }

  get orphanedFraction(): number | null {
    return share(this.readings.orphaned, this.readings.synced);
  }

  get warning(): string | undefined {
    const { all, rivals, unprovoked, afterLoss } = this.triggers;
    if (unprovoked <= WARNING_SHARE * all) return undefined;
    const cause =
      afterLoss > unprovoked / 2
        ? 'Links lost rounds shortly before, so one may be too weak to carry them.'
        : 'No link had lost a round, so the protocol is the cause. In slow flooding, rounds reach distant nodes so ' +
          'unevenly that their wait for a root runs out.';
    return `Nodes that can reach each other had rival roots at ${Math.round((100 * rivals) / all)}% of the triggers. ${cause}`;
  }

  afterFault(atNs: TrueNs): void {
    this.faultNs = atNs;
  }

  add(atNs: TrueNs, { partOf, overlapping }: Reach, readings: Readings, rivals: boolean): void {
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

function share(count: number, all: number): number | null {
  return all > 0 ? count / all : null;
}
