// outcomes.jsonl: a line for each finished run, as ["run","checksum",figures].
import { createHash } from 'node:crypto';
import { closeSync, ftruncateSync, openSync, readSync, writeFileSync } from 'node:fs';
import { writing } from './folder.ts';

const CHUNK_BYTES = 2 ** 20;
const LINE = /^\["(\w+)","(\w+)",(.*)\]$/s;

export class OutcomeLog {
  private readonly descriptor: number;
  /** Where each run's line is in the file. The lines stay on disk, since a long fuzz has gigabytes of them. */
  private readonly ranges = new Map<string, [start: number, bytes: number]>();

  /** A line that was cut or damaged counts as a run that is still to do. */
  constructor(private readonly path: string) {
    this.descriptor = writing(path, () => openSync(path, 'a+'));
    let start = 0;
    let rest: Buffer = Buffer.alloc(0);
    for (let chunk: Buffer; (chunk = this.read(start + rest.length, CHUNK_BYTES)).length > 0; ) {
      rest = Buffer.concat([rest, chunk]);
      for (let end: number; (end = rest.indexOf('\n')) >= 0; rest = rest.subarray(end + 1)) {
        const [, run = '', sum, json = ''] = LINE.exec(rest.toString('utf8', 0, end)) ?? [];
        if (sum === checksum(run, json)) this.ranges.set(run, [start, end]);
        start += end + 1;
      }
    }
    if (rest.length > 0) writing(path, () => ftruncateSync(this.descriptor, start));
  }

  /** How many runs it held when it was opened. */
  get size(): number {
    return this.ranges.size;
  }

  get(run: string): string | undefined {
    const range = this.ranges.get(run);
    return range && LINE.exec(this.read(...range).toString())?.[3];
  }

  add(run: string, json: string): void {
    writing(this.path, () => writeFileSync(this.descriptor, `["${run}","${checksum(run, json)}",${json}]\n`));
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private read(start: number, bytes: number): Buffer {
    const buffer = Buffer.allocUnsafe(bytes);
    return buffer.subarray(0, readSync(this.descriptor, buffer, 0, bytes, start));
  }
}

function checksum(run: string, json: string): string {
  return createHash('sha256').update(run).update(json).digest('hex').slice(0, 8);
}
