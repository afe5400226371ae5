import { statfsSync } from 'node:fs';
import { type Plan, readingsOf } from '../scenario/plan/plan.ts';
import { megabytes } from '../base/format.ts';

/** A row of probes.csv, with short names. */
const BYTES_PER_READING = 40;

export function diskWarnings(plan: Plan, folder: string): string[] {
  const { bavail, bsize, blocks } = statfsSync(folder);
  const [needed, free] = [readingsOf(plan) * BYTES_PER_READING, bavail * bsize];
  // Some file systems give no size at all.
  if (needed <= free || blocks === 0) return [];
  return [
    `probes.csv will need about ${megabytes(needed)}, and the disk has ${megabytes(free)} free. Raise measure.every, or use another disk.`,
  ];
}
