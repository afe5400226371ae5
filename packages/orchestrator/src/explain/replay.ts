import type { TrueNs } from '@floodlab/node-agent';
import { InputError, messageOf } from '../base/errors.ts';
import { VERSION } from '../base/package-files.ts';
import { formatDuration } from '../base/units.ts';
import { printable } from '../base/words.ts';
import { NodeError } from '../engine/fleets/fleet.ts';
import type { Finding } from '../results/explanation.ts';
import { inputsOf } from '../scenario/files/inputs.ts';
import type { Plan } from '../scenario/plan/plan.ts';
import { Extremes } from './extremes.ts';
import { SLEPT_ON_ONE_CRYSTAL, sleptOnOneCrystal } from './one-crystal.ts';
import type { SavedRun } from './saved-run.ts';
import { MEMORY_PERIODS } from './suspect.ts';
import { type Span, History } from './history.ts';
import type { Observer, RunEvent } from '../events/events.ts';
import { World } from '../network/world.ts';
import { runPlan } from '../run/run.ts';

const SNAPSHOTS_PER_PERIOD = 6;
/** The span reaches as far back as this many readings allow, at some 20 bytes each, and at least `LEAST_PERIODS`. */
const MAX_READINGS = 1e6;
const LEAST_PERIODS = 2 * MEMORY_PERIODS;
const MAX_CHECKSUMS = 100_000;
/** A node can crash this many periods after the last reading that the others got to. */
export const CRASH_PERIODS = 2;

/** Runs the scenario again to a little past `atNs`. Throws unless every reading is the saved one. */
export async function replay(run: SavedRun, atNs: TrueNs): Promise<History> {
  const { everyNs, span } = spanAround(run, atNs);
  // Continue to the next saved trigger, so that no part of the span goes unchecked.
  const endNs = Math.ceil(span.toNs / run.plan.everyNs) * run.plan.everyNs;
  return observe(run, { ...run.plan, everyNs, durationNs: endNs }, (world) => new History(run.plan, span, world));
}

/** Runs all of it again, with the run's own triggers, to find where each figure had its worst value. */
export function survey(run: SavedRun): Promise<Extremes> {
  return observe(run, { ...run.plan, durationNs: run.endNs }, (world) => new Extremes(run.plan, world));
}

/** For a run that was cut short. Undefined if its protocol does not crash there, as after an interrupt. */
export async function findCrash(run: SavedRun): Promise<Finding | undefined> {
  const { plan, endNs } = run;
  const durationNs = Math.min(plan.durationNs, endNs + plan.everyNs + CRASH_PERIODS * plan.periodNs);
  const { error, checkedNs } = await runChecked(run, { ...plan, durationNs }, endNs);
  if (!(error instanceof NodeError)) return undefined;
  const node = plan.network.names[error.nodes[0]!]!;
  return { kind: 'crash', node, atNs: error.report?.reachedNs ?? checkedNs, message: error.message };
}

/** Replays all of `plan` to an observer, and returns that. */
async function observe<T extends Observer>(run: SavedRun, plan: Plan, observerOf: (world: World) => T): Promise<T> {
  let observer!: T;
  const { error, checkedNs } = await runChecked(run, plan, plan.durationNs, (world) => (observer = observerOf(world)));
  // A protocol that crashed the run crashes the replay too, but only after the last reading.
  if (checkedNs === plan.durationNs) return observer;
  throw new InputError(`this run cannot be explained, because its replay broke: ${messageOf(error)}`);
}

/** Throws if a reading up to `endNs` is not the saved one. */
async function runChecked(
  run: SavedRun,
  plan: Plan,
  endNs: TrueNs,
  observerOf?: (world: World) => Observer,
): Promise<{ error: unknown; checkedNs: TrueNs }> {
  const [saved, replayed] = [new Checksums(run), new Checksums(run)];
  await run.readings(({ atNs, node, logicalNs }) => {
    if (atNs <= endNs) saved.add(atNs, node, logicalNs);
  });
  let checkedNs = 0;
  let isOutdated = false;
  const stop = new AbortController();
  const check = (event: RunEvent): void => {
    if (event.type !== 'probe' || stop.signal.aborted || event.atNs > endNs || event.atNs % run.plan.everyNs !== 0)
      return;
    for (const [node, reading] of event.readings.entries()) {
      if (reading) replayed.add(event.atNs, node, reading.logicalNs);
    }
    checkedNs = event.atNs;
    isOutdated ||= sleptOnOneCrystal(run, event);
    if (replayed.differsAt(saved, event.atNs, event.atNs === endNs)) stop.abort();
  };
  const { error } = await runPlan(plan, {
    unmeasured: true,
    signal: stop.signal,
    prepare(session) {
      if (observerOf) session.attach(observerOf(session.world));
      session.attach({ observe: check });
    },
  });
  if (stop.signal.aborted && isOutdated) throw new InputError(SLEPT_ON_ONE_CRYSTAL);
  if (stop.signal.aborted && run.isReenactment) {
    throw new InputError(
      `this run cannot be explained, because its protocol does not repeat itself: two re-enactments differ by ${formatDuration(checkedNs)}`,
    );
  }
  if (stop.signal.aborted) {
    throw new InputError(
      `this run cannot be explained, because its replay does not match: by ${formatDuration(checkedNs)} the readings ` +
        `differ from those in probes.csv. ${whyDifferent(run)}`,
    );
  }
  return { error, checkedNs };
}

/** The replay's interval between triggers divides the run's, so that each saved reading is taken again. */
function spanAround({ plan, endNs }: SavedRun, askedNs: TrueNs): { everyNs: number; span: Span } {
  const wantedNs = plan.periodNs / SNAPSHOTS_PER_PERIOD;
  const fewest = Math.ceil(plan.everyNs / wantedNs);
  const divisors = Array.from({ length: 1000 }, (_, more) => fewest + more);
  const everyNs = plan.everyNs / (divisors.find((each) => plan.everyNs % each === 0) ?? 1);
  const atNs = Math.min(endNs, Math.max(1, Math.round(askedNs / everyNs)) * everyNs);
  const stepNs = everyNs * Math.max(1, Math.floor(wantedNs / everyNs));
  const most = Math.max(MAX_READINGS / plan.network.names.length, (LEAST_PERIODS * plan.periodNs) / stepNs);
  const before = Math.floor(Math.min(most, (atNs - everyNs) / stepNs));
  const after = Math.floor(Math.min(MEMORY_PERIODS * plan.periodNs, endNs - atNs) / stepNs);
  return { everyNs, span: { fromNs: atNs - before * stepNs, focusNs: atNs, toNs: atNs + after * stepNs, stepNs } };
}

function whyDifferent({ summary }: SavedRun): string {
  const again = 'Run its replay.yaml, and explain that run.';
  const unkept = Object.entries(inputsOf(summary.scenario)).find(([key]) => !summary.inputs[key]);
  if (summary.version !== VERSION) {
    return `It was made by floodlab ${printable(summary.version)}, and this is ${VERSION}. ${again}`;
  }
  if (!summary.startedAt) return `It was made by an earlier release, whose model or protocols differ. ${again}`;
  if (unkept) return `The folder has no copy of ${printable(unkept[1])}, which may have changed since. ${again}`;
  return `Its files were changed, another build of floodlab made it, or its protocol does not repeat itself. ${again}`;
}

/** Hashes of the readings. Each covers one trigger, or several if the run is long. */
class Checksums {
  private readonly sums = new Uint32Array(MAX_CHECKSUMS + 1);
  private readonly widthNs: number;

  constructor({ plan, endNs }: SavedRun) {
    this.widthNs = plan.everyNs * Math.max(1, Math.ceil(endNs / plan.everyNs / MAX_CHECKSUMS));
  }

  add(atNs: TrueNs, node: number, logicalNs: number): void {
    const index = Math.ceil(atNs / this.widthNs);
    for (const word of [node + 1, logicalNs % 2 ** 32, logicalNs / 2 ** 32]) {
      // FNV's prime.
      this.sums[index] = Math.imul(this.sums[index]! ^ word, 16_777_619);
    }
  }

  /** Compares the hash that holds `atNs`, if that is complete or `isLast`. */
  differsAt(other: Checksums, atNs: TrueNs, isLast: boolean): boolean {
    const index = Math.ceil(atNs / this.widthNs);
    return (isLast || atNs % this.widthNs === 0) && this.sums[index] !== other.sums[index];
  }
}
