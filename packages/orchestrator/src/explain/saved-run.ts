// Opens a saved run, and finds the moment in it that is worth explaining.
import { join } from 'node:path';
import type { TrueNs } from '@floodlab/node-agent';
import { InputError } from '../base/errors.ts';
import { parseDuration } from '../base/units.ts';
import { printable } from '../base/words.ts';
import { load, NOT_EMULATED } from '../scenario/files/load.ts';
import { type Override, parseOverride } from '../scenario/files/overrides.ts';
import type { Plan } from '../scenario/plan/plan.ts';
import type { Summary } from '../results/summary.ts';
import { JUMP_FACTOR, leastJumpNs } from './jumps.ts';
import { kindOfResults, readErrors, readProbes, requireSummary, type SavedReading } from '../results/saved-results.ts';

export interface SavedRun {
  summary: Summary;
  plan: Plan;
  /** The last trigger, or 0 if the run ended before the first. */
  endNs: TrueNs;
  /** It stands in for a real-time run, and has no folder. */
  isReenactment?: true;
  /** Hands over every reading, in order of time. */
  readings(take: (reading: SavedReading) => void): Promise<void>;
  /** Hands over the global error of every trigger that has one. */
  globalErrors(offer: Offer): Promise<void>;
}

type Offer = (atNs: TrueNs, errorNs: number) => void;

export interface ErrorAt {
  atNs: TrueNs;
  errorNs: number;
}

export async function openRun(folder: string): Promise<SavedRun> {
  if (kindOfResults(folder) !== 'run') {
    const advice = 'explain takes the results of one run. For a run of a sweep, repeat it with floodlab run';
    throw new InputError(`${printable(folder)} has no summary.json: ${advice}`);
  }
  const summary = await requireSummary(folder);
  if (summary.host === null) throw new InputError(`${printable(folder)} ${NOT_EMULATED} or explain`);
  const { plan } = await load(join(folder, 'summary.json'), asItRan(summary)).catch((error: unknown) => {
    throw error instanceof InputError ? new InputError(`the run cannot be replayed: ${error.message}`) : error;
  });
  return {
    summary,
    plan,
    endNs: lastTriggerNs(summary, plan),
    readings: (take) => readProbes(folder, plan.network.names, take),
    async globalErrors(offer) {
      await readErrors(folder, summary, (row) => row.global_ns !== null && offer(row.time_ns, row.global_ns));
    },
  };
}

/** The releases without `clock.sleepTimer` had an FTSP that took every sample. */
function asItRan({ scenario }: Summary): Override[] {
  const tookEverySample = scenario.protocol.name === 'ftsp' && scenario.clock.sleepTimer === undefined;
  return tookEverySample ? [parseOverride('protocol.params.throwoutLimit=0')] : [];
}

export function lastTriggerNs({ measuredS }: Summary, { everyNs }: Plan): TrueNs {
  return Math.round((measuredS * 1e9) / everyNs) * everyNs;
}

/** The global error, or that node's error, at every trigger that has one. */
export async function errorsOf(run: SavedRun, node: number | undefined): Promise<ErrorAt[]> {
  const errors: ErrorAt[] = [];
  const offer: Offer = (atNs, errorNs) => void errors.push({ atNs, errorNs });
  await (node === undefined ? run.globalErrors(offer) : offerErrorsOf(run, node, offer));
  return errors;
}

/** The trigger with the largest global error, or with that node's largest error, unless a jump of time dwarfs it. */
export async function worstMoment(run: SavedRun, node: number | undefined): Promise<TrueNs> {
  let worst = { atNs: run.endNs, errorNs: -1, isWarmedUp: false };
  const offer = (atNs: TrueNs, errorNs: number): void => {
    // Warm-up counts only in a run that has nothing else.
    const isWarmedUp = atNs >= run.plan.warmupNs;
    if (atNs <= run.endNs && (isWarmedUp === worst.isWarmedUp ? errorNs > worst.errorNs : isWarmedUp))
      worst = { atNs, errorNs, isWarmedUp };
  };
  if (node !== undefined) await offerErrorsOf(run, node, offer);
  else await run.globalErrors(offer);
  const leastNs = Math.max(leastJumpNs(run.plan), JUMP_FACTOR * worst.errorNs);
  if ((run.summary.maxTimeStepUs ?? 0) * 1000 < leastNs) return worst.atNs;
  // Clocks jump while a protocol settles, so in the warm-up a jump counts only once an event could have made it.
  const fromNs = worst.isWarmedUp ? Math.min(run.plan.warmupNs, firstDisruptionNs(run.plan)) : 0;
  let jump = { atNs: worst.atNs, ns: leastNs };
  await offerJumps(run, node, (atNs, ns) => {
    if (atNs >= fromNs && atNs <= run.endNs && ns > jump.ns) jump = { atNs, ns };
  });
  return jump.atNs;
}

function firstDisruptionNs({ scenario }: Plan): TrueNs {
  return scenario.events.reduce((firstNs, { at, kill, restart, heal, connect, stepReference }) => {
    const canJump = (kill ?? restart ?? heal ?? connect ?? stepReference) !== undefined;
    return canJump ? Math.min(firstNs, parseDuration(at)) : firstNs;
  }, Infinity);
}

/** The trigger after warm-up whose global error is the one that `choose` takes from them all. It gets them in rising order. */
export async function typicalMoment(run: SavedRun, choose: (errorsNs: number[]) => number): Promise<TrueNs> {
  const triggers: { atNs: TrueNs; errorNs: number }[] = [];
  await run.globalErrors((atNs, errorNs) => {
    if (atNs >= run.plan.warmupNs && atNs <= run.endNs) triggers.push({ atNs, errorNs });
  });
  triggers.sort((a, b) => a.errorNs - b.errorNs);
  const chosenNs = choose(triggers.map(({ errorNs }) => errorNs));
  return (triggers.find(({ errorNs }) => errorNs >= chosenNs) ?? triggers.at(-1))?.atNs ?? run.endNs;
}

/** How far each reading is from the line through the two synced ones before it. */
async function offerJumps(run: SavedRun, only: number | undefined, offer: Offer): Promise<void> {
  const { everyNs } = run.plan;
  const tracks: (SavedReading & { gainNs: number })[] = [];
  await run.readings((reading) => {
    const { atNs, node, logicalNs } = reading;
    if (only !== undefined && node !== only) return;
    const last = tracks[node];
    const gainNs = last?.synced && last.atNs === atNs - everyNs ? logicalNs - last.logicalNs - everyNs : Number.NaN;
    if (last && Math.abs(gainNs) > Math.abs(last.gainNs)) offer(atNs, Math.abs(gainNs - last.gainNs));
    tracks[node] = { ...reading, gainNs };
  });
}

/** The node's errors against its root. At the trigger before it changes root, also its error against the new one. */
async function offerErrorsOf(run: SavedRun, node: number, offer: Offer): Promise<void> {
  type Trigger = Map<number | undefined, SavedReading>;
  let [before, trigger, atNs]: [Trigger, Trigger, TrueNs] = [new Map(), new Map(), 0];
  const close = (): void => {
    for (const readings of [before, trigger]) {
      const [own, root] = [readings.get(node), readings.get(trigger.get(node)?.root)];
      if (own?.synced && root?.synced) offer(own.atNs, Math.abs(own.logicalNs - root.logicalNs));
    }
    [before, trigger] = [trigger, new Map()];
  };
  await run.readings((reading) => {
    if (reading.atNs !== atNs) close();
    atNs = reading.atNs;
    trigger.set(reading.node, reading);
  });
  close();
}
