import { NOBODY, type TrueNs } from '@floodlab/node-agent';
import { mode } from 'simple-statistics';
import type { World } from '../../events/world.ts';
import { errorWithin } from './errors.ts';
import { isServed, mainRoots, type Reach } from '../../events/reach.ts';
import type { Failover } from '../../events/summary.ts';
import { larger, microseconds, rounded } from '../../base/numbers.ts';
import type { Readings } from '../../events/events.ts';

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
export class Failovers {
  private readonly episodes: Episode[] = [];
  private watched: Episode[] = [];
  private countedNs: TrueNs = 0;

  constructor(
    private readonly world: World,
    private readonly periodNs: number,
  ) {}

  get pending(): boolean {
    return this.watched.some(({ end }) => !end);
  }

  /** Call before the world takes in an event at `atNs`. */
  advance(atNs: TrueNs): void {
    for (const episode of this.watched) {
      const waiting = !episode.end && episode.orphans.some((node) => this.world.state(node) === 'up');
      if (waiting) episode.waitedNs += atNs - this.countedNs;
    }
    this.countedNs = atNs;
  }

  /** Call before the world takes in a fault. By address: the main root of the node's part, if it has one. */
  rootsBefore(reach: Reach): (number | undefined)[] {
    const byPart = new Map(mainRoots(this.world, reach).map((root) => [reach.partOf[root], root]));
    return reach.partOf.map((part) => byPart.get(part));
  }

  afterFault(atNs: TrueNs, { parts, partOf }: Reach, before: (number | undefined)[]): void {
    const { rootOf } = this.world;
    const waiting = new Set(this.watched.flatMap(({ end, orphans }) => (end ? [] : orphans)));
    for (const [part, orphans] of parts.entries()) {
      const followed = orphans.map((node) => rootOf[node]!).filter((root) => root !== NOBODY && root in rootOf);
      if (followed.length === 0 || orphans.some((node) => waiting.has(node))) continue;
      // Another node may be leading for a moment, and that must not hide the loss of the main root.
      const oldRoot = [mode(followed), before[orphans[0]!]].find((root) => root !== undefined && partOf[root] !== part);
      if (oldRoot === undefined) continue;
      const episode = { atNs, oldRoot, orphans, waitedNs: 0, maxErrorNs: null, timeStepNs: null };
      this.episodes.push(episode);
      this.watched.push(episode);
    }
  }

  /** Call after anything that may have changed who follows whom. */
  check(atNs: TrueNs, reach: Reach): void {
    const { world } = this;
    const isUnited = (part: number[]): boolean =>
      isServed(world, reach, part[0]!) && part.every((node) => world.rootOf[node] === world.rootOf[part[0]!]);
    for (const episode of this.watched) {
      const first = episode.orphans.find((node) => reach.partOf[node] !== -1);
      // The first test is the cheap one, and nearly always settles it.
      if (episode.end || first === undefined || !isUnited(reach.parts[reach.partOf[first]!]!)) continue;
      if (partsOf(episode, reach).every(isUnited)) episode.end = { atNs, newRoot: world.rootOf[first]! };
    }
  }

  measure(atNs: TrueNs, reach: Reach, readings: Readings, stepsNs: (number | null)[]): void {
    for (const episode of this.watched) {
      for (const part of partsOf(episode, reach)) {
        episode.maxErrorNs = larger(episode.maxErrorNs, errorWithin(part, readings));
        for (const node of part) episode.timeStepNs = larger(episode.timeStepNs, stepsNs[node]!);
      }
    }
    this.watched = this.watched.filter(({ end }) => !end || atNs < end.atNs + this.periodNs);
  }

  list(): Failover[] {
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
