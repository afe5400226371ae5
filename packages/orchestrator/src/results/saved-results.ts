// The one reader of saved results, for `report`, `explain` and `compare`.
// A killed run has no summary.json or other file that is written at the end, and its last rows may be cut.
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { TrueNs } from '@floodlab/node-agent';
import type * as z from 'zod';
import { InputError } from '../base/errors.ts';
import { validate } from '../base/fields.ts';
import { byUse, type PowerUse, USES } from '../base/power-uses.ts';
import { printable, quote } from '../base/words.ts';
import type { JournalEntry } from '../events/journal.ts';
import type { NodeErrorsFile, StabilityRow } from '../figures/by-node/node-errors.ts';
import { readJson, readLines, readNumbers } from './read-files.ts';
import type { NetworkFile } from './run-folder.ts';
import { entrySchema, logSummarySchema, networkSchema, nodeErrorsSchema, summarySchema } from './run-schemas.ts';
import type { SweepResult } from './studies.ts';
import { type ReproduceResult, reproduceSchema, sweepSchema } from './study-schemas.ts';
import type { SavedSummary } from './summary.ts';

/** A row of errors.csv. */
export type ErrorRow = Record<'time_ns' | 'live' | 'synced' | 'roots', number> &
  Record<'global_ns' | 'local_ns' | 'delay_estimate_ns' | 'delay_true_ns', number | null>;

/** A row of probes.csv. `root` is undefined for a node that has none. */
export interface SavedReading {
  atNs: TrueNs;
  node: number;
  root: number | undefined;
  synced: boolean;
  logicalNs: number;
}

export interface NodeEnergyRow {
  name: string;
  mw: number;
  dutyCycle: number;
  /** From power.csv, which folders of earlier releases lack. */
  useMw?: Record<PowerUse, number>;
  lifeDays?: number | null;
}

/** Which command's results a folder holds, if any. */
export function kindOfResults(folder: string): 'run' | 'sweep' | 'reproduce' | undefined {
  const shown = printable(folder);
  if (!existsSync(folder)) throw new InputError(`there is no folder ${shown}`);
  if (!statSync(folder).isDirectory())
    throw new InputError(`${shown} is a file. Name the folder that holds the results`);
  const has = (name: string): boolean => existsSync(join(folder, name));
  if (['summary.json', 'errors.csv', 'probes.csv'].some(has)) return 'run';
  if (has('sweep.json')) return 'sweep';
  if (has('reproduce.json')) return 'reproduce';
  if (!has('runs.csv')) return undefined;
  throw new InputError(`${shown} has no sweep.json: the sweep was killed or is still going. See runs.csv`);
}

export function readSweep(folder: string): Promise<SweepResult> {
  return readJson(join(folder, 'sweep.json'), sweepSchema);
}

export function readReproduce(folder: string): Promise<ReproduceResult> {
  return readJson(join(folder, 'reproduce.json'), reproduceSchema);
}

export async function readSummary(folder: string): Promise<SavedSummary | undefined> {
  const path = join(folder, 'summary.json');
  if (!existsSync(path)) return undefined;
  return readJson<SavedSummary>(path, (value) => (Object(value).log === undefined ? summarySchema : logSummarySchema));
}

export async function requireSummary(folder: string): Promise<SavedSummary> {
  const summary = await readSummary(folder);
  if (summary) return summary;
  throw new InputError(`${printable(folder)} has no summary.json: the run was killed or is still going`);
}

export function readNetwork(folder: string): Promise<NetworkFile | undefined> {
  return readIfThere(join(folder, 'network.json'), networkSchema);
}

export function readNodeErrors(folder: string): Promise<NodeErrorsFile | undefined> {
  return readIfThere(join(folder, 'node-errors.json'), nodeErrorsSchema);
}

/** Every trigger must be there, since a missing row may have held the peak. Returns the time of the last. */
export async function readErrors(
  folder: string,
  summary: SavedSummary | undefined,
  take: (row: ErrorRow, worstNode: string | undefined) => void,
): Promise<TrueNs> {
  const path = join(folder, 'errors.csv');
  const needed = ['time_ns', 'live', 'synced', 'roots'] as const;
  const optional = ['global_ns', 'local_ns', 'delay_estimate_ns', 'delay_true_ns'] as const;
  let [lastNs, everyNs] = [0, 0];
  await readNumbers(path, !summary, { needed, optional }, (row, text) => {
    everyNs ||= row.time_ns;
    if (everyNs <= 0) throw new Error('time_ns is not above 0');
    lastNs += everyNs;
    if (row.time_ns !== lastNs) throw new Error(`time_ns is ${row.time_ns}, where the trigger at ${lastNs} is due`);
    if (Math.min(row.global_ns ?? 0, row.local_ns ?? 0) < 0) throw new Error('an error is negative');
    take(row, text('worst_node') || undefined);
  });
  if (!summary || lastNs / 1e9 === summary.measuredS) return lastNs;
  throw new InputError(
    `${path} is damaged: it ends at ${lastNs / 1e9} s, and summary.json says that the run got to ${summary.measuredS} s`,
  );
}

export function readProbes(folder: string, names: string[], take: (reading: SavedReading) => void): Promise<void> {
  const addresses = new Map<string | undefined, number>(names.map((name, node) => [name, node]));
  const columns = { needed: ['time_ns', 'synced', 'logical_ns'], texts: ['node', 'root'] } as const;
  return readNumbers(join(folder, 'probes.csv'), false, columns, (row, text) => {
    const [node, root] = [addresses.get(text('node')), addresses.get(text('root'))];
    if (node === undefined) throw new Error(`the scenario has no node ${quote(text('node')!)}`);
    take({ atNs: row.time_ns, node, root, synced: row.synced === 1, logicalNs: row.logical_ns });
  });
}

/** The faults and changes of root in events.jsonl. */
export function readJournal(folder: string, mayBeCut: boolean, take: (entry: JournalEntry) => void): Promise<void> {
  return readLines(join(folder, 'events.jsonl'), mayBeCut, (line) => {
    const entry = validate(entrySchema, JSON.parse(line));
    if (entry) take(entry);
  });
}

export async function readStability(folder: string): Promise<StabilityRow[] | undefined> {
  const path = join(folder, 'stability.csv');
  if (!existsSync(path)) return undefined;
  const rows: StabilityRow[] = [];
  await readNumbers(path, false, { needed: ['tau_s', 'mtie_us'], optional: ['tdev_us'] }, (row) => {
    if (row.tau_s <= (rows.at(-1)?.tauS ?? 0)) throw new Error(`tau_s is ${row.tau_s}, and must rise from above 0`);
    if (Math.min(row.mtie_us, row.tdev_us ?? 0) < 0) throw new Error('a figure is negative');
    rows.push({ tauS: row.tau_s, mtieUs: row.mtie_us, tdevUs: row.tdev_us });
  });
  return rows;
}

export async function readEnergy(folder: string): Promise<NodeEnergyRow[] | undefined> {
  const path = join(folder, 'energy.csv');
  if (!existsSync(path)) return undefined;
  const rows: NodeEnergyRow[] = [];
  await readNumbers(path, false, { needed: ['mw', 'duty_cycle'], texts: ['node'] }, (row, text) => {
    if (row.mw < 0 || row.duty_cycle < 0 || row.duty_cycle > 1) throw new Error('a figure is out of range');
    rows.push({ name: text('node')!, mw: row.mw, dutyCycle: row.duty_cycle });
  });
  await addPowerUses(join(folder, 'power.csv'), rows);
  return rows;
}

async function addPowerUses(path: string, rows: NodeEnergyRow[]): Promise<void> {
  if (!existsSync(path)) return;
  const byName = new Map(rows.map((row) => [row.name, row]));
  const columns = {
    needed: USES.map((use) => `${use}_mw` as const),
    optional: ['life_days'],
    texts: ['node'],
  } as const;
  await readNumbers(path, false, columns, (cells, text) => {
    const row = byName.get(text('node')!);
    if (!row) throw new Error(`energy.csv has no node ${quote(text('node')!)}`);
    if (Object.values(cells).some((value) => (value ?? 0) < 0)) throw new Error('a figure is negative');
    row.useMw = byUse((use) => cells[`${use}_mw`]);
    row.lifeDays = cells.life_days;
  });
  const lacking = rows.find(({ useMw }) => !useMw);
  if (lacking) throw new InputError(`${path} is damaged: it lacks node ${quote(lacking.name)}`);
}

async function readIfThere<T>(path: string, schema: z.ZodType<T>): Promise<T | undefined> {
  return existsSync(path) ? readJson(path, schema) : undefined;
}
