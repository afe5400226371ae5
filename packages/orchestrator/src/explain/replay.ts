import type { TrueNs } from '@floodlab/node-agent';
import { InputError, messageOf } from '../base/errors.ts';
import { VERSION } from '../base/package-files.ts';
import { formatDuration } from '../base/units.ts';
import { printable } from '../base/words.ts';
import { NodeError } from '../engine/fleets/fleet.ts';
import { chooseMode } from '../engine/fleets/mode.ts';
import { Session } from '../engine/session.ts';
import type { Finding } from '../results/explanation.ts';
import { inputsOf } from '../scenario/files/inputs.ts';
import type { Plan } from '../scenario/plan/plan.ts';
import { Extremes } from './extremes.ts';
import { readProbes, type SavedRun } from './saved-run.ts';
import { MEMORY_PERIODS } from './suspect.ts';
import { type Span, Trace } from './trace.ts';

const SNAPSHOTS_PER_PERIOD = 6;
/** The span reaches as far back as this many readings allow, at some 20 bytes each, and at least `LEAST_PERIODS`. */
const MAX_READINGS = 1e6;
const LEAST_PERIODS = 2 * MEMORY_PERIODS;
const MAX_CHECKSUMS = 100_000;
/** A node can crash this many periods after the last reading that the others got to. */
const CRASH_PERIODS = 2;

/** Runs the scenario again to a little past `atNs`. Throws unless every reading is the saved one. */
export async function replay(run: SavedRun, atNs: TrueNs): Promise<Trace> {
  const { everyNs, span } = spanAround(run, atNs);
  // As far as a trigger of the run, so that no part of the span goes unchecked.
  const endNs = Math.ceil(span.toNs / run.plan.everyNs) * run.plan.everyNs;
  const session = inlineSession({ ...run.plan, everyNs, durationNs: endNs });
  const trace = new Trace(run.plan, span, session.world);
  session.attach(trace);
  await runThrough(run, session, endNs);
  return trace;
}

/** Runs all of it again, with the run's own triggers, to find where each figure had its worst value. */
export async function survey(run: SavedRun): Promise<Extremes> {
  const session = inlineSession({ ...run.plan, durationNs: run.endNs });
  const extremes = new Extremes(run.plan, session.world);
  session.attach(extremes);
  await runThrough(run, session, run.endNs);
  return extremes;
}

/** For a run that was cut short. Undefined if its protocol does not crash there, as after an interrupt. */
export async function findCrash(run: SavedRun): Promise<Finding | undefined> {
  const { plan, endNs } = run;
  const durationNs = Math.min(plan.durationNs, endNs + plan.everyNs + CRASH_PERIODS * plan.periodNs);
  const { error, checkedNs } = await runChecked(run, inlineSession({ ...plan, durationNs }), endNs);
  if (!(error instanceof NodeError)) return undefined;
  const node = plan.network.names[error.nodes[0]!]!;
  return { kind: 'crash', node, atNs: error.report?.reachedNs ?? checkedNs, message: error.message };
}

function inlineSession(plan: Plan): Session {
  return new Session(plan, chooseMode({ fleet: 'inline' }, plan));
}

async function runThrough(run: SavedRun, session: Session, endNs: TrueNs): Promise<void> {
  const { error, checkedNs } = await runChecked(run, session, endNs);
  // A protocol that crashed the run crashes the replay too, but only after the last reading.
  if (checkedNs !== endNs) {
    throw new InputError(`this run cannot be explained, because its replay broke: ${messageOf(error)}`);
  }
}

/** Throws if a reading up to `endNs` is not the saved one. */
async function runChecked(
  run: SavedRun,
  session: Session,
  endNs: TrueNs,
): Promise<{ error: unknown; checkedNs: TrueNs }> {
  const [saved, replayed] = [new Checksums(run), new Checksums(run)];
  await readProbes(run, (reading) => {
    if (reading.atNs <= endNs) saved.add(reading.atNs, reading.node, reading.logicalNs);
  });
  let checkedNs = 0;
  const stop = new AbortController();
  session.attach({
    observe(event) {
      if (event.type !== 'probe' || stop.signal.aborted || event.atNs > endNs || event.atNs % run.plan.everyNs !== 0)
        return;
      for (const [node, reading] of event.readings.entries()) {
        if (reading) replayed.add(event.atNs, node, reading.logicalNs);
      }
      checkedNs = event.atNs;
      if (replayed.differsAt(saved, event.atNs, event.atNs === endNs)) stop.abort();
    },
  });
  const { error } = await session.run(stop.signal);
  if (stop.signal.aborted) {
    throw new InputError(
      `this run cannot be explained, because its replay does not match: by ${formatDuration(checkedNs)} the readings ` +
        `differ from those in probes.csv. ${whyDifferent(run)}`,
    );
  }
  return { error, checkedNs };
}

/** The replay's triggers divide the run's, so that the two can be compared. */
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
  if (summary.host.time === 'real') return `It ran in real time, where the host's timing plays a part. ${again}`;
  if (summary.version !== VERSION) {
    return `It was made by floodlab ${printable(summary.version)}, and this is ${VERSION}. ${again}`;
  }
  if (!summary.startedAt) return `It was made by an earlier release, whose model or protocols differ. ${again}`;
  if (unkept) return `The folder has no copy of ${printable(unkept[1])}, which may have changed since. ${again}`;
  return `Its files were changed, another build of floodlab made it, or its protocol does not repeat itself. ${again}`;
}

/** Hashes of the readings, each of one trigger or in a long run of several. */
class Checksums {
  private readonly sums = new Uint32Array(MAX_CHECKSUMS + 1);
  private readonly widthNs: number;

  constructor({ plan, endNs }: SavedRun) {
    this.widthNs = plan.everyNs * Math.max(1, Math.ceil(endNs / plan.everyNs / MAX_CHECKSUMS));
  }

  add(atNs: TrueNs, node: number, logicalNs: number): void {
    const place = Math.ceil(atNs / this.widthNs);
    for (const word of [node + 1, logicalNs % 2 ** 32, logicalNs / 2 ** 32]) {
      // FNV's prime.
      this.sums[place] = Math.imul(this.sums[place]! ^ word, 16_777_619);
    }
  }

  /** Compares the hash that holds `atNs`, if that is complete or `isLast`. */
  differsAt(other: Checksums, atNs: TrueNs, isLast: boolean): boolean {
    const place = Math.ceil(atNs / this.widthNs);
    return (isLast || atNs % this.widthNs === 0) && this.sums[place] !== other.sums[place];
  }
}
