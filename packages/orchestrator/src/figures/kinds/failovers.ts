import { NOBODY, type TrueNs } from '@floodlab/node-agent';
import { mode } from 'simple-statistics';
import type { World } from '../../network/world.ts';
import { errorWithin } from '../../events/clock-errors.ts';
import { isServed, mainRoots, type Reach } from '../../network/reach.ts';
import { larger, microseconds, rounded } from '../../base/numbers.ts';
import { type Change, type Figure, type Measure, type Meter, type Probe, type Run, WITH_BARS } from './figure.ts';
import { figure } from '../../base/format.ts';
import { parseDuration } from '../../base/units.ts';
import * as z from 'zod';

export interface Failover {
  atS: number;
  oldRoot: string;
  newRoot: string | null;
  outcome: 'elected' | 'returned' | 'died' | 'open';
  /** Null unless the orphans got a root again. */
  periods: number | null;
  /** How long they were without one, whatever the outcome. */
  waitedPeriods: number;
  maxErrorUs: number | null;
  timeStepUs: number | null;
}

export interface Values {
  failovers: Failover[];
}

/** Rapid flooding has elected a root by then. */
const ELECTION_PERIODS = 2.5;
const FAILOVER: Pick<Measure<Values>, 'shown' | 'needsFaults' | 'endless'> = {
  shown: ['mean', 'worst'],
  needsFaults: true,
  endless: 'no new root',
};

const measured = z.number().nullable();
const failoverSchema = z
  .object({
    atS: z.number(),
    oldRoot: z.string(),
    newRoot: z.string().nullable(),
    outcome: z.enum(['elected', 'returned', 'died', 'open']).optional(),
    periods: measured,
    waitedPeriods: z.number().optional(),
    maxErrorUs: measured,
    timeStepUs: measured,
  })
  .transform((given): Failover => {
    const inferred = given.newRoot === null ? 'open' : given.newRoot === given.oldRoot ? 'returned' : 'elected';
    return { ...given, outcome: given.outcome ?? inferred, waitedPeriods: given.waitedPeriods ?? given.periods ?? 0 };
  });

export const failovers: Figure<Values, { failoverWithin: number | string }> = {
  schema: { failovers: z.array(failoverSchema) },
  meter: (run) => new FailoverMeter(run),
  rules: {
    failoverWithin: {
      unit: 'periods',
      actual: (run) => (noFailover(run) ? null : longestWait(run)),
      evidence: (_, run) => ({ fraction: run.failovers.length > 0 ? 1 : 0, gap: noFailover(run) }),
      failure: (run, limit) => (hasOutcome(run, 'open') || longestWait(run) > limit ? noFailover(run) : undefined),
    },
  },
  measures: [
    {
      column: 'failover_periods',
      heading: 'Failover',
      short: 'failover',
      unit: 'periods',
      of: failoverPeriods,
      ...FAILOVER,
    },
    {
      column: 'failover_s',
      heading: 'Failover time',
      short: 'failover time',
      unit: 's',
      of(run) {
        const periods = failoverPeriods(run);
        return periods && rounded((periods * parseDuration(run.scenario.protocol.period)) / 1e9);
      },
      ...FAILOVER,
      plot: {
        title: 'Longest wait for a root (s)',
        note: `Left out where any seed got no new root. ${WITH_BARS}`,
        distribution: 'Distribution of the failover time',
      },
    },
  ],
  rows: (run) => [['failovers', run.failovers.length > 0 && describeFailovers(run.failovers)]],
};

/** How the parts that lost their root fared, such as "2 elected, the slowest in 1.8 periods; 1 unfinished". */
export function describeFailovers(all: Failover[]): string {
  const labels = {
    elected: 'elected',
    returned: 'where the same root was in reach again',
    died: 'whose nodes died',
    open: 'unfinished',
  };
  return Object.entries(labels)
    .flatMap(([outcome, label]) => {
      const those = all.filter((each) => each.outcome === outcome);
      if (those.length === 0) return [];
      const slowest = longestWait({ failovers: those });
      const time = `, ${those.length > 1 ? 'the slowest ' : ''}in ${figure(slowest, 'periods')}`;
      return `${those.length} ${label}${outcome === 'elected' ? time : ''}`;
    })
    .join('; ');
}

/** The longest that any part waited for a root, also where the wait ended in another way than an election. */
function longestWait(run: Values): number {
  return run.failovers.reduce((most, { waitedPeriods }) => Math.max(most, waitedPeriods), 0);
}

function hasOutcome(run: Values, outcome: Failover['outcome']): boolean {
  return run.failovers.some((each) => each.outcome === outcome);
}

function noFailover(run: Values): string | undefined {
  if (hasOutcome(run, 'open')) return 'a part was still without a root at the end';
  return hasOutcome(run, 'elected') ? undefined : 'no node took over from a root';
}

/** Null if a part still waits. A wait that ended too soon for an election is no fast failover, and is not measured. */
function failoverPeriods(run: Values): number | null | undefined {
  if (hasOutcome(run, 'open')) return null;
  return hasOutcome(run, 'elected') || longestWait(run) > ELECTION_PERIODS ? longestWait(run) : undefined;
}

interface Episode {
  atNs: TrueNs;
  oldRoot: number;
  /** The nodes that were left without it. */
  orphans: number[];
  /** How long they have waited for a root. Time in which all of them were down does not count. */
  waitedNs: number;
  end?: { atNs: TrueNs; newRoot: number };
  maxErrorNs: number | null;
  timeStepNs: number | null;
}

/** Follows each part of the network that loses its root, until one period after all of it follows a root again. */
class FailoverMeter implements Meter<Values> {
  private readonly episodes: Episode[] = [];
  private watched: Episode[] = [];
  private countedNs: TrueNs = 0;

  /** By address: the main root of its part before the latest fault. */
  private rootsBefore: (number | undefined)[] = [];
  private readonly world: World;
  private readonly periodNs: number;

  constructor(private readonly run: Run) {
    this.world = run.world;
    this.periodNs = run.plan.periodNs;
  }

  before({ type, atNs }: Change): void {
    this.advance(atNs);
    if (type !== 'fault') return;
    const reach = this.run.reach();
    const byPart = new Map(mainRoots(this.world, reach).map((root) => [reach.partOf[root], root]));
    this.rootsBefore = reach.partOf.map((part) => byPart.get(part));
  }

  after({ type, atNs }: Change): void {
    if (type === 'fault') this.begin(atNs, this.run.reach());
    if (this.watched.some(({ end }) => !end)) this.check(atNs, this.run.reach());
  }

  private advance(atNs: TrueNs): void {
    for (const episode of this.watched) {
      const waiting = !episode.end && episode.orphans.some((node) => this.world.state(node) === 'up');
      if (waiting) episode.waitedNs += atNs - this.countedNs;
    }
    this.countedNs = atNs;
  }

  private begin(atNs: TrueNs, { parts, partOf }: Reach): void {
    const { rootOf } = this.world;
    const waiting = new Set(this.watched.flatMap(({ end, orphans }) => (end ? [] : orphans)));
    for (const [part, orphans] of parts.entries()) {
      const followed = orphans.map((node) => rootOf[node]!).filter((root) => root !== NOBODY && root in rootOf);
      if (followed.length === 0 || orphans.some((node) => waiting.has(node))) continue;
      // Another node may be leading for a moment, and that must not hide the loss of the main root.
      const oldRoot = [mode(followed), this.rootsBefore[orphans[0]!]].find(
        (root) => root !== undefined && partOf[root] !== part,
      );
      if (oldRoot === undefined) continue;
      const episode = { atNs, oldRoot, orphans, waitedNs: 0, maxErrorNs: null, timeStepNs: null };
      this.episodes.push(episode);
      this.watched.push(episode);
    }
  }

  private check(atNs: TrueNs, reach: Reach): void {
    const { world } = this;
    const isUnited = (part: number[]): boolean =>
      isServed(world, reach, part[0]!) && part.every((node) => world.rootOf[node] === world.rootOf[part[0]!]);
    for (const episode of this.watched) {
      const first = episode.orphans.find((node) => reach.partOf[node] !== -1);
      // Looking at the first orphan's part alone is cheap, and nearly always shows that the wait goes on.
      if (episode.end || first === undefined || !isUnited(reach.parts[reach.partOf[first]!]!)) continue;
      if (partsOf(episode, reach).every(isUnited)) episode.end = { atNs, newRoot: world.rootOf[first]! };
    }
  }

  trigger({ atNs, reach, readings, stepsNs }: Probe): void {
    this.advance(atNs);
    for (const episode of this.watched) {
      for (const part of partsOf(episode, reach)) {
        episode.maxErrorNs = larger(episode.maxErrorNs, errorWithin(part, readings));
        for (const node of part) episode.timeStepNs = larger(episode.timeStepNs, stepsNs[node]!);
      }
    }
    this.watched = this.watched.filter(({ end }) => !end || atNs < end.atNs + this.periodNs);
  }

  values(): Values {
    return { failovers: this.list() };
  }

  private list(): Failover[] {
    const { names } = this.world.network;
    return this.episodes.map((episode) => {
      const { atNs, oldRoot, end, waitedNs, maxErrorNs, timeStepNs } = episode;
      const waitedPeriods = rounded(waitedNs / this.periodNs);
      return {
        atS: rounded(atNs / 1e9),
        oldRoot: names[oldRoot]!,
        newRoot: end ? names[end.newRoot]! : null,
        outcome: this.outcomeOf(episode),
        periods: end ? waitedPeriods : null,
        waitedPeriods,
        maxErrorUs: microseconds(maxErrorNs),
        timeStepUs: microseconds(timeStepNs),
      };
    });
  }

  private outcomeOf({ end, oldRoot, orphans }: Episode): Failover['outcome'] {
    if (end) return end.newRoot === oldRoot ? 'returned' : 'elected';
    return orphans.every((node) => this.world.state(node) === 'dead') ? 'died' : 'open';
  }
}

function partsOf({ orphans }: Episode, { parts, partOf }: Reach): number[][] {
  return [...new Set(orphans.map((node) => partOf[node]!))].filter((part) => part !== -1).map((part) => parts[part]!);
}
