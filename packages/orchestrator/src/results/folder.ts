import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  ftruncateSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { InputError, messageOf, RunError } from '../base/errors.ts';

const STUDY_FILES = ['sweep.json', 'sweep.csv', 'runs.csv', 'reproduce.json', 'fuzz.json'];
/** What a study needs in order to go on. */
const RESUME_FILES = ['resume.json', 'outcomes.jsonl'];

/** A folder with any of these holds results. */
const RESULT_FILES = [
  'probes.csv',
  'events.jsonl',
  'errors.csv',
  'host.csv',
  'summary.json',
  'network.json',
  'stability.csv',
  'node-errors.json',
  'replay.yaml',
  'report.html',
  'air.pcap',
  'log.jsonl',
  'records.csv',
  ...STUDY_FILES,
  'compare.json',
  ...RESUME_FILES,
];

/** Makes the folder for a set of results: `out`, or else a new one under runs/. Never one that holds earlier results. */
export function claimFolder(out: string | undefined, label: string): string {
  const taken = out !== undefined && RESULT_FILES.find((file) => existsSync(join(out, file)));
  if (taken) {
    const advice = `Name another folder${existsSync(join(out, 'resume.json')) ? ', or go on with --resume' : ''}`;
    throw new InputError(`${out} already holds results (${taken}), which are never overwritten. ${advice}`);
  }
  try {
    mkdirSync(out ?? 'runs', { recursive: true });
    accessSync(out ?? 'runs', constants.W_OK);
    return out ?? newFolder(label);
  } catch (error) {
    throw new InputError(`results cannot be written to ${out ?? 'runs'}: ${messageOf(error)}`);
  }
}

/** After a start-up that failed, so that the next try can have the folder. It held none of these files before. */
export function releaseFolder(folder: string): void {
  for (const file of RESULT_FILES) rmSync(join(folder, file), { force: true });
}

/** Before a study goes on: its tables are made anew from the outcomes that it kept. */
export function reopenFolder(folder: string): void {
  for (const file of [...STUDY_FILES, 'report.html'])
    writing(folder, () => rmSync(join(folder, file), { force: true }));
}

function newFolder(label: string): string {
  const stamp = new Date().toISOString().slice(0, 19).replace('T', '_').replaceAll(':', '');
  const name = `${stamp}_${label.replace(/[^\p{L}\p{N}._-]+/gu, '-').slice(0, 60)}`;
  for (let attempt = 1; ; attempt++) {
    const folder = join('runs', attempt === 1 ? name : `${name}_${attempt}`);
    try {
      mkdirSync(folder);
      return folder;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
  }
}

/** A new file that is written as the run goes. Writes go straight to the system, so even SIGKILL loses none. */
export class GrowingFile {
  private descriptor: number | undefined;
  private bytes = 0;

  constructor(
    private readonly path: string,
    header: string | Uint8Array = '',
  ) {
    this.descriptor = writing(path, () => openSync(path, 'wx'));
    this.write(header);
  }

  write(data: string | Uint8Array): void {
    const { descriptor } = this;
    if (descriptor === undefined) return;
    try {
      writing(this.path, () => writeFileSync(descriptor, data));
      this.bytes += Buffer.byteLength(data);
    } catch (error) {
      // A cut row would read as another number.
      ftruncateSync(descriptor, this.bytes);
      this.close();
      if (this.bytes === 0) rmSync(this.path);
      throw error;
    }
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}

/** All or nothing: a full disk leaves neither a cut file nor an empty one, and keeps what was there. */
export function writeWhole(path: string, text: string): void {
  const draft = `${path}.${process.pid}.tmp`;
  try {
    writing(path, () => {
      writeFileSync(draft, text);
      renameSync(draft, path);
    });
  } finally {
    rmSync(draft, { force: true });
  }
}

export function writeJson(path: string, value: unknown): void {
  writeWhole(path, `${JSON.stringify(value, null, 2)}\n`);
}

export function writing<T>(path: string, write: () => T): T {
  try {
    return write();
  } catch (error) {
    throw new RunError(`${path} cannot be written: ${messageOf(error)}`);
  }
}
