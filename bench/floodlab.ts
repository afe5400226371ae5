import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { execa } from 'execa';
import type { Summary } from '../packages/orchestrator/src/results/summary.ts';

export interface Options<Found> {
  /** The folder of another build, to run in place of this one. */
  build?: string;
  oneCore?: boolean;
  /** Its warnings are expected, and are not shown. */
  quiet?: boolean;
  /** Called every second with the command's pid. */
  watch?: (pid: number) => void;
  /** Reads the results before they are removed. */
  inspect?: (folder: string) => Found;
}

export interface Result<Json, Found> {
  json: Json;
  wallS: number;
  /** The kernel's own high-water mark for the command's process, so no peak falls between samples. */
  peakMb: number;
  found: Found | undefined;
}

const WRITE_PEAK = `process.on('exit', () =>
  require('node:fs').writeFileSync(__dirname + '/peak-kb', String(process.resourceUsage().maxRSS)));`;

/** Runs the built command as a user would, result files and all. */
export async function floodlab<Json = Summary, Found = undefined>(
  args: string[],
  { build = '.', oneCore, quiet, watch, inspect }: Options<Found> = {},
): Promise<Result<Json, Found>> {
  const home = mkdtempSync(join(tmpdir(), 'floodlab-bench-'));
  const [hook, folder] = [join(home, 'peak.cjs'), join(home, 'results')];
  writeFileSync(hook, WRITE_PEAK);
  const node = [process.execPath, '--require', hook, join(build, 'dist/cli.js'), ...args, '--json', '--out', folder];
  const [program, ...words] = oneCore ? ['taskset', '--cpu-list', firstCore(), ...node] : node;
  const child = execa(program!, words, { stderr: quiet ? 'pipe' : 'inherit' });
  const watcher = setInterval(() => child.pid && watch?.(child.pid), 1000);
  try {
    const { stdout, durationMs } = await child;
    const peakMb = Number(readFileSync(join(home, 'peak-kb'), 'utf8')) / 1024;
    return { json: JSON.parse(stdout), wallS: durationMs / 1000, peakMb, found: inspect?.(folder) };
  } finally {
    clearInterval(watcher);
    rmSync(home, { recursive: true, force: true });
  }
}

/** In a container, core 0 may not be ours. */
function firstCore(): string {
  return /Cpus_allowed_list:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))![1]!;
}
