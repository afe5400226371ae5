// stability.csv, node-errors.json and energy.csv. A run that was killed has none, nor has a folder of version 0.1.0.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { csvRow } from './csv.ts';
import { writeWhole } from './folder.ts';
import { readJson, readNumbers } from './read-files.ts';
import type { NodeErrorsFile, StabilityRow } from '../figures/by-node/node-errors.ts';

const STABILITY = 'stability.csv';
const NODE_ERRORS = 'node-errors.json';

export interface NodeEnergyRow {
  name: string;
  mw: number;
  dutyCycle: number;
}

const nodeErrorsSchema: z.ZodType<NodeErrorsFile> = z
  .object({
    everyS: z.number().positive(),
    triggersPerValue: z.int().positive(),
    nodes: z.array(z.object({ name: z.string(), errorsUs: z.array(z.number().nonnegative().nullable()) })).min(1),
  })
  .refine(
    ({ nodes }) => nodes.every(({ errorsUs }) => errorsUs.length === nodes[0]!.errorsUs.length),
    'the nodes do not all have the same number of errors',
  );

export function writeNodeFiles(folder: string, stability: StabilityRow[], errors: NodeErrorsFile): void {
  const rows = stability.map(({ tauS, mtieUs, tdevUs }) => csvRow([tauS, mtieUs, tdevUs]));
  writeWhole(join(folder, STABILITY), `tau_s,mtie_us,tdev_us\n${rows.join('')}`);
  writeWhole(join(folder, NODE_ERRORS), `${JSON.stringify(errors)}\n`);
}

export async function readNodeErrors(folder: string): Promise<NodeErrorsFile | undefined> {
  const path = join(folder, NODE_ERRORS);
  return existsSync(path) ? readJson(path, nodeErrorsSchema) : undefined;
}

export async function readStability(folder: string): Promise<StabilityRow[] | undefined> {
  const path = join(folder, STABILITY);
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
  return rows;
}
