// resume.json: what a study was, so that only the same study goes on in its folder.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import * as z from 'zod';
import { InputError, messageOf } from '../base/errors.ts';
import { printable } from '../base/words.ts';
import { writeWhole } from './folder.ts';

const MAX_CHANGES_SHOWN = 8;
const LOCK_FILE = 'running.lock';

const texts = z.array(z.string());
const schema = z.object({
  format: z.literal(1),
  command: z.string(),
  version: z.string(),
  given: z
    .object({
      source: z.string(),
      vary: texts,
      set: texts,
      seed: z.string(),
      seeds: z.int().positive(),
      runs: z.int().positive(),
      quick: z.boolean(),
    })
    .partial(),
  settings: z.record(z.string(), z.string()),
});

/** `given` has the arguments that define the study. `settings` has everything that affects its figures, by name. */
export type ResumeFile = z.infer<typeof schema>;

export function readResumeFile(folder: string, command: string): ResumeFile {
  const path = join(folder, 'resume.json');
  if (!existsSync(path)) throw new InputError(`${folder} holds no study to resume: there is no ${path}`);
  let study: ResumeFile;
  try {
    study = schema.parse(JSON.parse(readFileSync(path, 'utf8').replace(/^\ufeff/, '')));
  } catch (error) {
    const reason = error instanceof z.ZodError ? 'it is damaged, or from another version' : printable(messageOf(error));
    throw new InputError(`${path} cannot be read: ${reason}`);
  }
  if (study.command === command) return study;
  throw new InputError(`${folder} is from floodlab ${printable(study.command)}, and not from floodlab ${command}`);
}

/** Throws unless the folder is of this very study. */
export function checkUnchanged(folder: string, study: ResumeFile): void {
  const earlier = readResumeFile(folder, study.command);
  const [was, is] = [earlier, study].map(
    ({ version, settings }) => new Map([["floodlab's version", version], ...Object.entries(settings)]),
  ) as [Map<string, string>, Map<string, string>];
  const changes = [...new Set([...was.keys(), ...is.keys()])]
    .filter((key) => was.get(key) !== is.get(key))
    .map((key) => `  ${printable(`${key}: was ${was.get(key) ?? 'not set'}, is ${is.get(key) ?? 'not set'}`)}`);
  if (changes.length === 0) return;
  const more = changes.splice(MAX_CHANGES_SHOWN).length;
  if (more > 0) changes.push(`  and ${more} more`);
  const inputs = join(folder, 'inputs');
  if (existsSync(inputs)) changes.push(`Its input files, as they were at the start, are in ${inputs}`);
  throw new InputError([`${folder} cannot be resumed, since the study has changed:`, ...changes].join('\n'));
}

const held = new Set<string>();

/** Keeps a second command out of a folder that is being written. Returns the way to release it. */
export function lockFolder(folder: string): () => void {
  const path = join(folder, LOCK_FILE);
  const holder = existsSync(path) ? readFileSync(path, 'utf8') : '';
  const [, pid, host] = /^([1-9]\d*) (.*)\n$/.exec(holder) ?? [];
  // A restarted container gives its command the same id as before.
  const isHeld = Number(pid) === process.pid ? held.has(path) : host === hostname() && isAlive(Number(pid));
  if (isHeld) throw new InputError(`${folder} is in use by process ${pid}. If that is not floodlab, remove ${path}`);
  writeWhole(path, `${process.pid} ${hostname()}\n`);
  held.add(path);
  return () => {
    held.delete(path);
    rmSync(path, { force: true });
  };
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return Object(error).code === 'EPERM';
  }
}
