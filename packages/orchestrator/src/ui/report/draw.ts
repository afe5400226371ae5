import { join } from 'node:path';
import { InputError } from '../../base/errors.ts';
import { writeWhole } from '../../results/folder.ts';
import { readRun } from './read-run.ts';
import { reproducePage } from './reproduce-page.ts';
import { runPage } from './run-page.ts';
import { sweepPage } from './sweep-page.ts';
import { kindOfResults, readReproduce, readSweep } from '../../results/saved-results.ts';

export async function drawReport(folder: string): Promise<string> {
  const page = await pageOf(folder);
  const path = join(folder, 'report.html');
  writeWhole(path, page);
  return path;
}

async function pageOf(folder: string): Promise<string> {
  const kind = kindOfResults(folder);
  if (kind === 'run') return runPage(await readRun(folder));
  if (kind === 'sweep') return sweepPage(await readSweep(folder));
  if (kind === 'reproduce') return reproducePage(await readReproduce(folder));
  throw new InputError(`${folder} holds no results: it has no summary.json, errors.csv, sweep.json or reproduce.json`);
}
