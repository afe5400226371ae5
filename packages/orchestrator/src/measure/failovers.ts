import { NOBODY, type TrueNs } from '@floodlab/node-agent';
import { mode } from 'simple-statistics';
import type { World } from '../run/world.ts';
import { errorWithin, type Readings } from './errors.ts';
import type { Reach } from './reach.ts';
import { larger, microseconds, rounded } from './spread.ts';
import type { Failover } from './summary.ts';

interface Episode {
  atNs: TrueNs;
  oldRoot: number;
  /** The nodes that were left without it. */
  members: number[];
  end?: { atNs: TrueNs; newRoot: number };
  maxErrorNs: number | null;
  timeStepNs: number | null;
}

/** Follows each part of the network that loses its root, until one period after all of it follows a root again. */
export class Failovers {
  private readonly episodes: Episode[] = [];
  private watched: Episode[] = [];

  constructor(
    private readonly world: World,
    private readonly periodNs: number,
  ) {}

  get pending(): boolean {
    return this.watched.some(({ end }) => !end);
  }

  afterFault(atNs: TrueNs, { parts }: Reach): void {
    const { rootOf } = this.world;
    for (const members of parts) {
      const followed = members.map((node) => rootOf[node]!).filter((root) => root !== NOBODY);
      if (followed.length === 0 || members.some((node) => rootOf[node] === node)) continue;
      if (this.watched.some((episode) => !episode.end && episode.members.includes(members[0]!))) continue;
      const episode = { atNs, oldRoot: mode(followed), members, maxErrorNs: null, timeStepNs: null };
      this.episodes.push(episode);
      this.watched.push(episode);
    }
  }

  /** Call after anything that may have changed who follows whom. */
  check(atNs: TrueNs, reach: Reach): void {
    const { rootOf } = this.world;
    const isUnited = (part: number[]): boolean => {
      const root = rootOf[part[0]!]!;
      return reach.partOf[root] === reach.partOf[part[0]!] && part.every((node) => rootOf[node] === root);
    };
    for (const episode of this.watched) {
      const first = episode.members.find((node) => reach.partOf[node] !== -1);
      // The first test is the cheap one, and nearly always settles it.
      if (episode.end || first === undefined || !isUnited(reach.parts[reach.partOf[first]!]!)) continue;
      if (partsOf(episode, reach).every(isUnited)) episode.end = { atNs, newRoot: rootOf[first]! };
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
    return this.episodes.map(({ atNs, oldRoot, end, maxErrorNs, timeStepNs }) => ({
      atS: rounded(atNs / 1e9),
      oldRoot: names[oldRoot] ?? String(oldRoot),
      newRoot: end ? names[end.newRoot]! : null,
      periods: end ? rounded((end.atNs - atNs) / this.periodNs) : null,
      maxErrorUs: microseconds(maxErrorNs),
      timeStepUs: microseconds(timeStepNs),
    }));
  }
}

function partsOf({ members }: Episode, { parts, partOf }: Reach): number[][] {
  return [...new Set(members.map((node) => partOf[node]!))].filter((part) => part !== -1).map((part) => parts[part]!);
}
