// What `explain` reads of a run folder.
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { TrueNs } from '@floodlab/node-agent';
import { InputError } from '../base/errors.ts';
import { parseDuration } from '../base/units.ts';
import { printable, quote } from '../base/words.ts';
import { csvCell } from '../results/csv.ts';
import { readJson, readLines } from '../results/read-files.ts';
import { summarySchema } from '../results/run-schemas.ts';
import { load } from '../scenario/files/load.ts';
import type { Plan } from '../scenario/plan/plan.ts';
import type { Summary } from '../results/summary.ts';
import { JUMP_FACTOR, leastJumpNs } from './jumps.ts';

/** Only the two cells after the time can be names, and so be quoted. */
const NAME = String.raw`("(?:[^"]|"")*"|[^",]*)`;
const PROBE = new RegExp(String.raw`^(\d+),${NAME},${NAME},\d*,([01]),(-?\d+(?:\.\d+)?(?:e\+\d+)?)$`);
const PROBE_HEADER = 'time_ns,node,root,hop,synced,logical_ns';
const MAX_ROW = 10_000;
const ERROR = /^(\d+),(\d+(?:\.\d+)?(?:e\+\d+)?)?,/;
const ERROR_HEADER = 'time_ns,global_ns,';

export interface SavedRun {
  folder: string;
  summary: Summary;
  plan: Plan;
  /** The last trigger, or 0 if the run ended before the first. */
  endNs: TrueNs;
}

/** A row of probes.csv. `root` is undefined for a node that has none. */
export interface SavedReading {
  atNs: TrueNs;
  node: number;
  root: number | undefined;
  synced: boolean;
  logicalNs: number;
}

type Offer = (atNs: TrueNs, errorNs: number) => void;

export async function openRun(folder: string): Promise<SavedRun> {
  const path = join(folder, 'summary.json');
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new InputError(`${printable(folder)} is not a folder`);
  }
  if (!existsSync(path)) {
    const reason = existsSync(join(folder, 'probes.csv'))
      ? 'the run is still going or was killed, so its scenario is not known'
      : 'explain takes the results of one run. For a run of a sweep, repeat it with floodlab run';
    throw new InputError(`${printable(folder)} has no summary.json: ${reason}`);
  }
  const summary = await readJson(path, summarySchema);
  const { plan } = await load(path).catch((error: unknown) => {
    throw error instanceof InputError ? new InputError(`the run cannot be replayed: ${error.message}`) : error;
  });
  const endNs = Math.round((summary.measuredS * 1e9) / plan.everyNs) * plan.everyNs;
  return { folder, summary, plan, endNs };
}

export async function readProbes({ folder, plan }: SavedRun, take: (reading: SavedReading) => void): Promise<void> {
  const addresses = new Map(plan.network.names.map((name, node) => [csvCell(name).replace(/\s*\n\s*/g, '\n'), node]));
  await readRows(join(folder, 'probes.csv'), PROBE_HEADER, PROBE, ([, time, name, root, synced, logical]) => {
    const node = addresses.get(name!);
    if (node === undefined) throw new Error(`the scenario has no node ${quote(name!)}`);
    take({ atNs: Number(time), node, root: addresses.get(root!), synced: synced === '1', logicalNs: Number(logical) });
  });
}

/** The trigger with the largest global error, or with that node's largest error, unless a jump of time dwarfs it. */
export async function worstMoment(run: SavedRun, node: number | undefined): Promise<TrueNs> {
  let worst = { atNs: run.endNs, errorNs: -1, warm: false };
  const offer = (atNs: TrueNs, errorNs: number): void => {
    // Warm-up counts only in a run that has nothing else.
    const warm = atNs >= run.plan.warmupNs;
    if (atNs <= run.endNs && (warm === worst.warm ? errorNs > worst.errorNs : warm)) worst = { atNs, errorNs, warm };
  };
  if (node !== undefined) await offerErrorsOf(run, node, offer);
  else await offerGlobalErrors(run, offer);
  const leastNs = Math.max(leastJumpNs(run.plan), JUMP_FACTOR * worst.errorNs);
  if ((run.summary.maxTimeStepUs ?? 0) * 1000 < leastNs) return worst.atNs;
  // Clocks jump while a protocol settles, so in the warm-up a jump counts only once an event could have made it.
  const fromNs = worst.warm ? Math.min(run.plan.warmupNs, firstDisruptionNs(run.plan)) : 0;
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
  await offerGlobalErrors(run, (atNs, errorNs) => {
    if (atNs >= run.plan.warmupNs && atNs <= run.endNs) triggers.push({ atNs, errorNs });
  });
  triggers.sort((a, b) => a.errorNs - b.errorNs);
  const chosenNs = choose(triggers.map(({ errorNs }) => errorNs));
  return (triggers.find(({ errorNs }) => errorNs >= chosenNs) ?? triggers.at(-1))?.atNs ?? run.endNs;
}

/** A row that has gone may have held the peak, so every trigger must be there. */
async function offerGlobalErrors({ folder, plan, endNs }: SavedRun, offer: Offer): Promise<void> {
  const path = join(folder, 'errors.csv');
  let atNs = 0;
  await readRows(path, ERROR_HEADER, ERROR, ([, time, global]) => {
    atNs += plan.everyNs;
    if (Number(time) !== atNs) throw new Error(`time_ns is ${time}, where the trigger at ${atNs} is due`);
    if (global !== undefined) offer(atNs, Number(global));
  });
  if (atNs < endNs) throw new InputError(`${path} is damaged: it ends at ${atNs / 1e9} s, before the run does`);
}

/** How far each reading is from the line through the two synced ones before it. */
async function offerJumps(run: SavedRun, only: number | undefined, offer: Offer): Promise<void> {
  const { everyNs } = run.plan;
  const tracks: (SavedReading & { gainNs: number })[] = [];
  await readProbes(run, (reading) => {
    const { atNs, node, logicalNs } = reading;
    if (only !== undefined && node !== only) return;
    const last = tracks[node];
    const gainNs = last?.synced && last.atNs === atNs - everyNs ? logicalNs - last.logicalNs - everyNs : Number.NaN;
    if (last && Math.abs(gainNs) > Math.abs(last.gainNs)) offer(atNs, Math.abs(gainNs - last.gainNs));
    tracks[node] = { ...reading, gainNs };
  });
}

/** Against its root, and just before it takes another root also against that one. */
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
  await readProbes(run, (reading) => {
    if (reading.atNs !== atNs) close();
    atNs = reading.atNs;
    trigger.set(reading.node, reading);
  });
  close();
}

async function readRows(path: string, header: string, row: RegExp, take: (cells: string[]) => void): Promise<void> {
  let [isFirst, open] = [true, ''];
  await readLines(path, false, (part) => {
    // A quoted name may hold a line break.
    const line = open + part;
    open = line.includes('"') && line.split('"').length % 2 === 0 && line.length < MAX_ROW ? `${line}\n` : '';
    if (open) return;
    if (isFirst) {
      isFirst = false;
      if (line.includes('\r')) throw new Error('its lines end in a carriage return alone');
      if (!line.startsWith(header)) throw new Error(`the header ${quote(line)} does not begin with ${header}`);
      return;
    }
    const cells = row.exec(line);
    if (!cells) throw new Error(`${quote(line)} is not a row that floodlab writes`);
    take(cells);
  });
  if (open) throw new InputError(`${path} is damaged: its last quotation mark is not closed`);
  if (isFirst) throw new InputError(`${path} is damaged: it is empty`);
}
