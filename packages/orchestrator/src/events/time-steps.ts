import type { Reading, TrueNs } from '@floodlab/node-agent';
import { larger } from '../base/numbers.ts';

interface Track {
  atNs: TrueNs;
  logicalNs: number;
  /** Logical time for each unit of true time, between the latest two triggers that were read in a row. */
  rate: number | undefined;
  /** The node has been paused since, so its next reading shows drift and not a step. */
  paused: boolean;
  /** The largest step since the last trigger. */
  stepNs: number | null;
}

/**
 * Finds jumps in a node's time: how far each reading is from the line through those before it. Steps count from the
 * node's first synced reading on, since a node that jumps may call itself unsynced as it does.
 */
export class TimeSteps {
  private readonly tracks: (Track | undefined)[] = [];

  constructor(private readonly everyNs: number) {}

  /** A trigger's reading. Returns the node's largest step since the trigger before. */
  atTrigger(node: number, reading: Reading | undefined): number | null {
    if (reading) this.add(node, reading);
    const track = this.tracks[node];
    if (!track) return null;
    const { stepNs } = track;
    track.stepNs = null;
    return stepNs;
  }

  /** A reading from the first or last instant of a pause. With these, no step can hide beside one. */
  atPause(node: number, reading: Reading, begins: boolean): void {
    this.add(node, reading);
    const track = this.tracks[node];
    if (track) track.paused = begins;
  }

  /** A restarted node has a new clock, even if no trigger saw it dead. */
  forget(node: number): void {
    this.tracks[node] = undefined;
  }

  private add(node: number, { atNs, logicalNs, synced }: Reading): void {
    const track = this.tracks[node];
    if (!track) {
      if (synced) this.tracks[node] = { atNs, logicalNs, rate: undefined, paused: false, stepNs: null };
      return;
    }
    const [elapsedNs, gainedNs] = [atNs - track.atNs, logicalNs - track.logicalNs];
    if (!track.paused && elapsedNs <= this.everyNs) {
      if (track.rate !== undefined) track.stepNs = larger(track.stepNs, Math.abs(gainedNs - track.rate * elapsedNs));
      if (elapsedNs === this.everyNs) track.rate = gainedNs / elapsedNs;
    }
    track.atNs = atNs;
    track.logicalNs = logicalNs;
    track.paused = false;
  }
}
